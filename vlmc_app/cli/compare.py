"""`vlmc compare`."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, read_corpora
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_fit_options, add_html_report, write_report
from vlmc_app.cli.output import add_output_options, figure_path, show, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_core.checks.study import USUAL_START
from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.comparison.run import Comparison, compare, comparison_depth
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.disk import write_bytes
from vlmc_core.errors import InputError, TooDeep
from vlmc_core.escape import printable
from vlmc_core.joint.model import METHODS, JointModel
from vlmc_core.joint.slope import slope_penalty
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.reading.read import list_files
from vlmc_core.reading.streaming import total_bytes
from vlmc_core.tables import to_csv

_OPTIONS = ("penalty", "method", "permutations", "seed", "start", "blocks", "unit", "strata")
# Streams so large, and those that are asked for, keep the default depth of `fit_joint`, as the first release had it.
_FULL_DEPTH_FROM = 500 * 2**20
_MAX_ROWS = 15  # of each table on a terminal, where more would scroll the verdict away


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file or a folder for each group")
    add_fit_options(parser, start=USUAL_START)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="bic",
        help="how the joint tree is chosen; sparse suits letters, tags and words",
    )
    parser.add_argument("--slope", action="store_true", help="choose the penalty by the slope heuristic")
    parser.add_argument(
        "--slope-figure", metavar="FILE", type=figure_path, help="the same as --slope, and also draw its plot"
    )
    test = parser.add_argument_group("the test")
    test.add_argument(
        "--permutations",
        type=int,
        default=PERMUTATIONS,
        metavar="N",
        help=f"how many times to shuffle the documents (default: {PERMUTATIONS}; 0 skips the test)",
    )
    test.add_argument("--seed", type=int, default=0, help="the random seed of the shuffles and resamples (default: 0)")
    test.add_argument(
        "--unit",
        metavar="FIELD",
        help="count each value of this field once, such as author or child/session (default: the texts' source)",
    )
    test.add_argument(
        "--strata", metavar="FIELD", help="compare only within each value of this field; year:5 gives five ranges"
    )
    test.add_argument("--blocks", type=int, metavar="N", help="with too few documents, cut each group into N blocks")
    add_output_options(parser)
    parser.add_argument("--keyness-csv", metavar="FILE", help="also write each symbol's rates, log ratio and p-value")
    add_html_report(parser)
    add_stream_option(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    by_slope = arguments.slope or arguments.slope_figure
    if by_slope and (arguments.penalty is not None or arguments.method != "bic"):
        raise InputError("--slope chooses the penalty of the bic method. Leave out --penalty and --method, or --slope.")
    with executor_of(arguments) as executor:
        corpora = read_corpora(arguments.paths, arguments, executor)
        if len(corpora) < 2:
            raise InputError("A comparison needs at least two groups. Give a path for each, or use --split-by.")
        if by_slope:
            arguments.depth, arguments.penalty = _by_slope(corpora, arguments)
        full_depth = _keeps_full_depth(arguments)
        result = _compared(corpora, arguments, executor, full_depth=full_depth)
        write_report(arguments, lambda: result.to_report(executor=executor, progress=step("Writing the report")))
    if arguments.keyness_csv:
        write_bytes(arguments.keyness_csv, to_csv(result.keyness().to_frame()))
    if arguments.json or result.evidence is None:
        return show(result, arguments, [_settings(result.model)])
    if arguments.figure:
        result.save_figure(arguments.figure)
    print(*map(printable, _tested(result)), sep="\n")
    return warn(result.notices)


def _compared(
    corpora: list[Corpus], arguments: Namespace, executor: Executor | None, *, full_depth: bool
) -> Comparison:
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    at_depth = partial(compare, corpora, executor=executor, progress=step("Comparing"), **options)
    if full_depth and arguments.depth is None:
        depth = default_depth(corpora, start=arguments.start)
        if depth > comparison_depth(corpora, start=arguments.start):
            with suppress(TooDeep):
                return at_depth(depth=depth)
    return at_depth(depth=arguments.depth)


def _keeps_full_depth(arguments: Namespace) -> bool:
    if arguments.corpus_split_by or arguments.stream is False:
        return False
    return arguments.stream or total_bytes(list_files(arguments.paths)) >= _FULL_DEPTH_FROM


def _by_slope(corpora: list[Corpus], arguments: Namespace) -> tuple[int, float]:
    """The depth too, as the penalty holds for that depth only."""
    depth = comparison_depth(corpora, start=arguments.start) if arguments.depth is None else arguments.depth
    slope = slope_penalty(corpora, depth, start=arguments.start, progress=step("Finding the penalty"))
    if arguments.slope_figure:
        slope.save_figure(arguments.slope_figure)
    warn([Notice("slope_penalty", slope.summary(), "info")])
    return depth, slope.penalty


def _settings(model: JointModel) -> str:
    criterion = f"penalty {model.penalty:g}" if model.method == "bic" else "sparse criterion"
    return f"Depth {model.depth}, {criterion}, score {model.score:.3f}."


def _tested(result: Comparison) -> list[str]:
    """The verdict and the differences, and then the joint tree."""
    assert result.evidence is not None
    order, table = "" if result.order is None else result.order.summary(), result.evidence.table
    return [
        *filter(None, [result.summary(), order]),
        *(line for finding in result.findings for line in _spelt_out(finding)),
        "",
        f"{table.summary()} The test used {result.permutations:,} shuffles, with seed {result.seed}.",
        "",
        *text_table(table.to_frame().to_dict("list"), _MAX_ROWS).split("\n"),
        "",
        f"In the joint tree, {result.tree_summary()}",
        _settings(result.model),
        "",
        *text_table(result.model.to_frame().to_dict("list"), _MAX_ROWS).split("\n"),
    ]


def _spelt_out(finding: Finding) -> list[str]:
    examples = [f"{example.corpus}: {example}" for example in finding.examples]
    return ["", finding.sentence, *(f"  {line}" for line in (*examples, finding.wording, finding.note) if line)]
