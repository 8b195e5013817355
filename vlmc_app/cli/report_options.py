"""`--report`, for any command."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from vlmc_app.cli.progress import step
from vlmc_core.disk import write_bytes
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    from vlmc_core.report.page import Report


def add_html_report(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("--report", metavar="FILE", help="also write a self-contained HTML report")
    add("--without-text", action="store_true", help="the report quotes no passage")
    add("--without-symbols", action="store_true", help="its script reads your files, and does not hold their symbols")


def write_report(arguments: Namespace, make: "Callable[[], Report]") -> None:
    if arguments.report is not None:
        step("Writing the report")
        page = make().html(text=not arguments.without_text, symbols=not arguments.without_symbols)
        write_bytes(arguments.report, page.encode())
    elif arguments.without_text or arguments.without_symbols:
        raise InputError("--without-text and --without-symbols shape the report. Add --report FILE, or leave them out.")
