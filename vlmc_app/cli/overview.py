"""`vlmc overview`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, read_corpus
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, show_and_report
from vlmc_app.cli.output import add_output_options
from vlmc_app.cli.progress import step
from vlmc_core.variation.result import overview


def _names(given: str) -> list[str]:
    return [name.strip() for name in given.split(",") if name.strip()]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files or folders, read as one corpus")
    add("--levels", type=_names, metavar="LIST", help="such as words,letters (default: all that suit the texts)")
    add("--fields", type=_names, metavar="LIST", help="test and allow for only these (default: all but identifiers)")
    add = parser.add_argument_group("the test").add_argument
    add("--unit", metavar="FIELD", help="who or what a text comes from, such as child/session (default: look for it)")
    add("--permutations", type=int, metavar="N", help="shuffles (default: 999, or more for over 10 fields)")
    add("--seed", type=int, default=0, help="of the shuffles (default: 0)")
    add_output_options(parser)
    add_html_report(parser)
    add_stream_option(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    options = {name: getattr(arguments, name) for name in ("levels", "fields", "unit", "permutations", "seed")}
    with executor_of(arguments) as executor:
        corpus = read_corpus(arguments.paths, arguments, executor)
        result = overview(corpus, executor=executor, progress=step("Testing"), **options)
    show_and_report(result, arguments)
