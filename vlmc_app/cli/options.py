"""The options that several commands share: for fitting, for model files and for reports."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from vlmc_app.cli.output import show
from vlmc_app.cli.progress import step
from vlmc_core.disk import write_bytes
from vlmc_core.errors import InputError
from vlmc_core.result import Result
from vlmc_core.storage.project import PROJECT_ENDING, load
from vlmc_core.trees.protocol import Model, one_model

if TYPE_CHECKING:
    from vlmc_core.report.page import Report


def add_fit_options(parser: ArgumentParser, *, ragged: bool = False, start: str = "drop") -> None:
    parser.add_argument(
        "--depth", type=int, help="the longest context (default: ln n / ln ln n, for n symbols of text)"
    )
    parser.add_argument(
        "--penalty",
        type=float,
        metavar="C",
        help="a higher penalty gives a smaller tree: each set of next-symbol probabilities costs C ln n "
        "(default: BIC's (A - 1) / 2, for A different symbols)",
    )
    parser.add_argument(
        "--start",
        choices=("drop", "pad", "ragged") if ragged else ("drop", "pad"),
        default=start,
        help="drop leaves out each document's first symbols, as they have no full context; pad counts them"
        + "; ragged counts a context of length k after the first k symbols" * ragged
        + f" (default: {'drop' if start == 'drop' else 'pad if documents are short'})",
    )


def add_model_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", type=_model_path, help="a model file, such as the output of `vlmc fit --json`"
    )
    parser.add_argument(
        "--corpus", default="0", help="which group's tree to use in a joint or group model: a name, or a number from 0"
    )


def _model_path(path: str) -> str:
    if path.lower().endswith(PROJECT_ENDING):
        raise ArgumentTypeError(f"{path} is a saved project, and not a model. Make a model with `vlmc fit --json`")
    return path


def load_model(arguments: Namespace) -> Model:
    return one_model(load(arguments.model), arguments.corpus)


def add_html_report(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("--report", metavar="FILE", help="also write a self-contained HTML report")
    add("--without-text", action="store_true", help="leave all passages of text out of the report")
    add(
        "--without-symbols",
        action="store_true",
        help="make the report's script read your files, and keep their symbols out of it",
    )


def write_report(arguments: Namespace, make: "Callable[[], Report]") -> None:
    if arguments.report is not None:
        step("Writing the report")
        page = make().html(text=not arguments.without_text, symbols=not arguments.without_symbols)
        write_bytes(arguments.report, page.encode())
    elif arguments.without_text or arguments.without_symbols:
        raise InputError(
            "--without-text and --without-symbols only apply to a report. Add --report FILE, or leave them out."
        )


def show_and_report(result: Result, arguments: Namespace, facts: Iterable[str] = ()) -> None:
    write_report(arguments, result.to_report)
    show(result, arguments, facts)
