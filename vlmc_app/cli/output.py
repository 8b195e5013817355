"""How commands print. Results go to standard output, and all else to standard error."""

import glob
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable

from vlmc_app.cli.tables import text_table as text_table
from vlmc_core.disk import check_output
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.result import Result, figure_format

_WRITTEN = (
    "output",
    "figure",
    "slope_figure",
    "report",
    "classes_csv",
    "merges_csv",
    "distances_csv",
    "newick",
)  # the options that name a file to write
WARNED: set[str] = set()


def check_outputs(arguments: Namespace) -> None:
    """Beside the paths, any argument that names a file counts as an input."""
    given = {name: value for name, value in vars(arguments).items() if value and name != "command"}
    outputs = [given.pop(name) for name in _WRITTEN if name in given]
    words = [word for value in given.values() for word in (value if isinstance(value, list) else [value])]
    inputs = [word for word in words if isinstance(word, str) and os.path.isfile(word)]  # noqa: PTH113 (never raises)
    for path in given.get("paths", ()) if outputs else ():
        inputs += [path] if os.path.lexists(path) else glob.glob(path, recursive=True)  # noqa: PTH207
    places = [os.path.realpath(path) for path in outputs]
    for path, place in zip(outputs, places, strict=True):
        check_output(path, inputs)
        if places.count(place) > 1 and not path.startswith("/dev/"):
            raise InputError(f"{path}: two outputs have this name. Give each its own.")


def add_output_options(parser: ArgumentParser, *, figure: bool = True) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
    if figure:
        parser.add_argument(
            "--figure", metavar="FILE", type=figure_path, help="also draw the result, as .svg, .pdf or .png"
        )


def figure_path(path: str) -> str:
    """Refuses a wrong ending before the work, and not after it."""
    try:
        figure_format(path)
    except InputError as error:
        raise ArgumentTypeError(str(error).rstrip(".")) from None
    return path


def warn(warnings: Iterable[str]) -> None:
    """Each once in a command, as a corpus's warnings come again with its result."""
    for warning in warnings:
        if warning not in WARNED:
            WARNED.add(warning)
            print(f"Note: {printable(warning)}", file=sys.stderr)


def show(result: Result, arguments: Namespace, facts: Iterable[str] = ()) -> None:
    """Print a result as `add_output_options` lets the user ask. `facts` are lines between its summary and table."""
    if getattr(arguments, "figure", None):
        result.save_figure(arguments.figure)
    if arguments.json:
        print(result.to_json())
    else:
        print(*map(printable, [result.summary(), *facts]), "", text_table(result.to_frame().to_dict("list")), sep="\n")
    warn(getattr(result, "warnings", ()))
