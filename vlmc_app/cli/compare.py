"""`vlmc compare`."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.fit_options import add_fit_options
from vlmc_app.cli.output import add_output_options, show, text_table, warn
from vlmc_app.cli.report_options import add_html_report, write_report
from vlmc_app.cli.stream_options import add_stream_option, open_streams
from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.corpus.streaming import Stream
from vlmc_core.errors import InputError
from vlmc_core.joint.fit import fit_joint
from vlmc_core.joint.model import METHODS, JointModel
from vlmc_core.passages.findings import Finding

if TYPE_CHECKING:
    from vlmc_core.report.page import Report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file or a folder for each corpus")
    add_fit_options(parser)
    parser.add_argument(
        "--method", choices=METHODS, default="bic", help="of the joint tree: sparse suits letters, tags and words"
    )
    test = parser.add_argument_group("the test")
    test.add_argument(
        "--permutations",
        type=int,
        default=PERMUTATIONS,
        metavar="N",
        help=f"how many times to shuffle the documents (default: {PERMUTATIONS}; 0 skips the test)",
    )
    test.add_argument("--seed", type=int, default=0, help="of the shuffles and resamples (default: 0)")
    test.add_argument(
        "--unit",
        metavar="FIELD",
        help="deal and resample whole values of this field, such as author; auto finds one, and document uses none",
    )
    test.add_argument(
        "--strata", metavar="FIELD", help="compare only within each value of this field; year:5 gives five ranges"
    )
    test.add_argument("--blocks", type=int, metavar="N", help="with too few documents, cut each corpus into N blocks")
    add_output_options(parser)
    add_html_report(parser)
    add_stream_option(parser, from_bytes=500 * 2**20)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    whole_for = next((f"--{name}" for name in ("report", "blocks", "unit", "strata") if getattr(arguments, name)), "")
    streams = open_streams([[path] for path in arguments.paths], arguments, whole_for=whole_for)
    if streams and len(streams) > 1:
        return _fit_untested(streams, arguments)
    corpora = read_corpora(arguments.paths, arguments)
    if len(corpora) < 2:
        raise InputError("A comparison needs at least two corpora. Give a path for each.")
    options = {name: getattr(arguments, name) for name in ("permutations", "seed", "start", "blocks", "unit", "strata")}
    with executor_of(arguments) as executor:
        result = compare(
            corpora, arguments.depth, arguments.penalty, method=arguments.method, executor=executor, **options
        )
        write_report(arguments, lambda: _report(result, executor))
    show(result, arguments, [] if arguments.json else _facts(result))


def _report(result: Comparison, executor: Executor | None) -> "Report":
    from vlmc_core.comparison.report.page import comparison_report

    return comparison_report(result, executor=executor)


def _fit_untested(streams: list[Stream], arguments: Namespace) -> None:
    with executor_of(arguments) as executor:
        model = fit_joint(
            streams,
            arguments.depth,
            arguments.penalty,
            start=arguments.start,
            method=arguments.method,
            executor=executor,
        )
    show(model, arguments, [_settings(model)])
    if arguments.permutations:
        warn(["Not tested: the test needs the documents in memory. Give --no-stream, or a sample of the documents."])


def _settings(model: JointModel) -> str:
    criterion = f"penalty {model.penalty:g}" if model.method == "bic" else "sparse criterion"
    return f"Depth {model.depth}, {criterion}, score {model.score:.3f}."


def _facts(result: Comparison) -> list[str]:
    """What stands above the main table. When that is the table of differences, the contexts come first."""
    model = result.model
    settings = _settings(model)
    if result.evidence is None:
        return [settings]
    tested = f"{result.differences.summary()} Permutations: {result.permutations:,}, seed {result.seed}."
    order = "" if result.order is None else result.order.summary()
    return [
        *filter(None, [order]),
        *(line for finding in result.findings for line in _spelt_out(finding)),
        "",
        f"In the joint tree, {result.tree_summary()}",
        settings,
        "",
        text_table(model.to_frame().to_dict("list")),
        "",
        tested,
    ]


def _spelt_out(finding: Finding) -> list[str]:
    examples = [f"{example.corpus}: {example}" for example in finding.examples]
    return ["", finding.sentence, *(f"  {line}" for line in (*examples, finding.wording, finding.note) if line)]
