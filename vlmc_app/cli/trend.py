"""`vlmc trend`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, show
from vlmc_app.cli.progress import step
from vlmc_core.checks.study import USUAL_START
from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.timeline.result import trend


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files or folders, read as one corpus")
    add("--by", required=True, metavar="FIELD", help="a field of numbers, dates or ages; order is the documents' own")
    add("--depth", type=int, metavar="D", help="the longest context (default: 3, or less for short documents)")
    add(
        "--start",
        choices=("drop", "pad"),
        default=USUAL_START,
        help="pad also scores each document's first symbols (default: pad short documents)",
    )
    add = parser.add_argument_group("the test").add_argument
    add(
        "--unit",
        metavar="FIELD",
        help="keep together the texts of one value, such as author or child/session (default: their source)",
    )
    add("--strata", metavar="FIELD", help="shuffle only within each value of this field, such as genre")
    add("--permutations", type=int, default=PERMUTATIONS, metavar="N", help=f"shuffles (default: {PERMUTATIONS})")
    add("--seed", type=int, default=0, help="of the shuffles (default: 0)")
    add_output_options(parser)
    add_html_report(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    corpus = read_corpus(arguments.paths, arguments)
    options = {name: getattr(arguments, name) for name in ("unit", "strata", "depth", "start", "permutations", "seed")}
    with executor_of(arguments) as executor:
        result = trend(corpus, arguments.by, executor=executor, progress=step("Testing"), **options)
    write_report(arguments, result.to_report)
    show(result, arguments, [] if arguments.json else [f"{each.sentence} {each.note}" for each in result.findings])
