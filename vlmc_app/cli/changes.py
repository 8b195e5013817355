"""`vlmc changes`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, show
from vlmc_app.cli.progress import step
from vlmc_core.timeline.changes.result import USUAL_MOST, change_points


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="the sequence; several documents are read one after another")
    add("--depth", type=int, metavar="D", help="the longest context (default: chosen from the length)")
    add("--most", type=int, default=USUAL_MOST, metavar="L", help=f"the most changes to find (default: {USUAL_MOST})")
    add("--beta", type=float, help="the prior probability that a node is a leaf (default: 1 - 2^(1 - |A|))")
    add(
        "--step",
        type=int,
        metavar="N",
        help="first locate changes to within N symbols (default: 1, for up to 6,000 symbols)",
    )
    add_output_options(parser)
    add_html_report(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    corpus = read_corpus(arguments.paths, arguments)
    result = change_points(
        corpus,
        arguments.depth,
        arguments.most,
        beta=arguments.beta,
        step=arguments.step,
        progress=step("Looking for changes"),
    )
    write_report(arguments, result.to_report)
    numbers = ", ".join(f"{number}: {chance:.4f}" for number, chance in enumerate(result.posterior))
    show(result, arguments, [f"Depth {result.depth}. The probability of each number of changes: {numbers}."])
