"""`vlmc trend`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, read_corpus
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, show
from vlmc_app.cli.progress import step
from vlmc_core.checks.study import USUAL_START
from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.timeline.result import trend
from vlmc_core.timeline.wording import changing_patterns


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files or folders, read as one corpus")
    add(
        "--by",
        required=True,
        metavar="FIELD",
        help="a field of numbers, dates or ages, or 'order' for the documents' order",
    )
    add("--depth", type=int, metavar="D", help="the longest context (default: 3, or less for short documents)")
    add(
        "--start",
        choices=("drop", "pad"),
        default=USUAL_START,
        help="drop leaves out each document's first symbols, and pad counts them (default: pad if documents are short)",
    )
    add = parser.add_argument_group("the test").add_argument
    add(
        "--unit",
        metavar="FIELD",
        help="count each value of this field once, such as author or child/session (default: the texts' source)",
    )
    add("--strata", metavar="FIELD", help="look for change only within each value of this field, such as genre")
    add(
        "--permutations",
        type=int,
        default=PERMUTATIONS,
        metavar="N",
        help=f"how many times to shuffle (default: {PERMUTATIONS})",
    )
    add("--seed", type=int, default=0, help="the random seed of the shuffles (default: 0)")
    add_output_options(parser)
    add_html_report(parser)
    add_stream_option(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    options = {name: getattr(arguments, name) for name in ("unit", "strata", "depth", "start", "permutations", "seed")}
    with executor_of(arguments) as executor:
        corpus = read_corpus(arguments.paths, arguments, executor)
        result = trend(corpus, arguments.by, executor=executor, progress=step("Testing"), **options)
    write_report(arguments, result.to_report)
    if arguments.json:
        return show(result, arguments)
    caption, changing = changing_patterns(result)
    findings = [f"{each.sentence} {each.note}" for each in result.findings]
    return show(result, arguments, [*findings, "", caption], changing.to_dict("list") if len(changing) else {})
