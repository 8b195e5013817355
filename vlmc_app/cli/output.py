"""How commands print. Results go to standard output, and all else to standard error.

On a terminal, a table fits the width. A file or a pipe gets every cell whole.
"""

import glob
import os
import re
import shutil
import sys
import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from vlmc_core.disk import check_output
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.notices import SEVERITIES, Notice
from vlmc_core.result import Result, figure_format
from vlmc_core.wording import decimals, listing, plural

WHOLE_TABLE = "For the whole table, send the output to a file, or add --json."

_GAP = "  "
_LAW = re.compile(r"P\((.+?)(?: \(.*\))?\)", re.DOTALL)
_LIKELIEST = 3
_NARROW_TEXT = 26  # to which a column of text may be cut

Columns = Mapping[Any, Sequence[Any]]


class _Column(NamedTuple):
    name: str
    heading: list[str]  # its lines
    cells: list[str]
    is_text: bool

    @property
    def width(self) -> int:
        return max(map(_width, {*self.heading, *self.cells}))


def terminal_width() -> int | None:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def text_table(columns: Columns, max_rows: int | None = None) -> str:
    """Text goes to the left of its column, and numbers to the right. `max_rows` holds on a terminal only."""
    width = terminal_width()
    if width is None:
        return _laid_out(_as_text(columns))
    n_rows, left_out = max(map(len, columns.values()), default=0), []
    if max_rows is not None and n_rows > max_rows:
        columns = {name: values[:max_rows] for name, values in columns.items()}
        left_out.append(plural(n_rows - max_rows, "more row"))
    table = _as_text(columns)
    if _total(table) > width and (folded := _with_likeliest(columns)) is not columns:
        table = _as_text(folded)
        left_out.append("the other symbols")
    if _total(table) > width:
        table = [column._replace(heading=_wrapped(column)) for column in table]
    dropped: list[str] = []
    while len(table) > 1 and _total([_cut(column, _NARROW_TEXT) for column in table]) > width:
        dropped.insert(0, table.pop().name)
    # One corpus's count says little without the others'.
    while dropped and len(table) > 1 and all(name.startswith("count in ") for name in (table[-1].name, dropped[0])):
        dropped.insert(0, table.pop().name)
    if dropped:
        left_out.append(f"the column{'s' * (len(dropped) > 1)} {listing(dropped, 4)}")
    for index in sorted(range(len(table)), key=lambda index: -table[index].width):
        if (excess := _total(table) - width) > 0:
            table[index] = _cut(table[index], max(table[index].width - excess, min(_NARROW_TEXT, width)))
    closing = [f"Not shown: {'; '.join(left_out)}. {WHOLE_TABLE}"] * bool(left_out)
    return "\n".join([_laid_out(table), *closing])


def _as_text(columns: Columns) -> list[_Column]:
    table, number = [], cache(decimals)  # a table of laws repeats a few values
    for name, values in columns.items():
        name, *cells = [number(cell) if isinstance(cell, float) else printable(str(cell)) for cell in (name, *values)]
        table.append(_Column(name, [name], cells, any(issubclass(kind, str) for kind in set(map(type, values)))))
    return table


def _with_likeliest(columns: Columns) -> Columns:
    """One column in place of a column for each next symbol."""
    laws = {name: match[1] for name in columns if (match := _LAW.fullmatch(str(name)))}
    if len(laws) <= _LIKELIEST:
        return columns
    cells = []
    for law in zip(*(columns[name] for name in laws), strict=True):
        seen = [(chance, sign) for chance, sign in zip(law, laws.values(), strict=True) if chance > 0]
        first = sorted(seen, key=lambda pair: -pair[0])[:_LIKELIEST]
        parts = [f"{sign} {decimals(chance)}" for chance, sign in first]
        while len(parts) > 1 and _width(", ".join(parts)) > _NARROW_TEXT:
            parts.pop()
        cells.append(", ".join(parts))
    return {**{name: values for name, values in columns.items() if name not in laws}, "likeliest next": cells}


def _wrapped(column: _Column) -> list[str]:
    longest_word = min(max(map(len, column.name.split()), default=1), _NARROW_TEXT)
    return textwrap.wrap(column.name, max([longest_word, *map(_width, column.cells)])) or [""]


def _cut(column: _Column, width: int) -> _Column:
    """The middle goes, as names often differ only at their ends."""

    def cut(text: str) -> str:
        kept, short = min(len(text), width), text
        while _width(short) > width and kept > 0:
            kept -= 1
            short = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
        return short

    if not column.is_text:
        return column
    return column._replace(heading=list(map(cut, column.heading)), cells=list(map(cut, column.cells)))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _total(table: Sequence[_Column]) -> int:
    return sum(column.width + len(_GAP) for column in table) - len(_GAP)


def _laid_out(table: Sequence[_Column]) -> str:
    height, padded = max((len(column.heading) for column in table), default=0), []
    for column in table:
        cells, width = [*[""] * (height - len(column.heading)), *column.heading, *column.cells], column.width
        pad = str.ljust if column.is_text else str.rjust
        filled = {cell: pad(cell, width + len(cell) - _width(cell)) for cell in set(cells)}
        padded.append([filled[cell] for cell in cells])
    return "\n".join(_GAP.join(row).rstrip() for row in zip(*padded, strict=True))


_WRITTEN = (
    "output",
    "figure",
    "slope_figure",
    "report",
    "classes_csv",
    "merges_csv",
    "folds_csv",
    "distances_csv",
    "keyness_csv",
    "newick",
)  # the options that name a file to write
_LEADS = {"serious": "Warning", "warning": "Note", "info": "Info"}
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


def warn(notices: Iterable[Notice]) -> None:
    """Serious notices come first. Each is printed once in a command, as a corpus's come again with its result."""
    for notice in sorted(notices, key=lambda notice: -SEVERITIES.index(notice.severity)):
        if notice.text not in WARNED:
            WARNED.add(notice.text)
            print(f"{_LEADS[notice.severity]}: {printable(notice.text)}", file=sys.stderr)


def show(result: Result, arguments: Namespace, facts: Iterable[str] = (), table: Columns | None = None) -> None:
    """Print a result as `add_output_options` lets the user ask. `facts` are lines between its summary and table.

    `table` is printed in place of the result's own.
    """
    if getattr(arguments, "figure", None):
        result.save_figure(arguments.figure)
    if arguments.json:
        print(result.to_json())
    else:
        table = result.to_frame().to_dict("list") if table is None else table
        print(*map(printable, [result.summary(), *facts]), *(["", text_table(table)] if table else []), sep="\n")
    warn(result.notices)
