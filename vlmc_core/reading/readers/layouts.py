"""Guessing what a table holds, and in which columns."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import groupby, islice

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.reading.readers import grid as names
from vlmc_core.reading.readers.grid import Grid, is_number, plain_name
from vlmc_core.reading.readers.prose import looks_like_prose
from vlmc_core.reading.readers.symbols import are_scansions

_SAMPLE = 2_000  # rows
_SENTENCE = re.compile(r"[^\W\d_] [^\W\d_]{2,}[.!?]['\"”’»]?$")  # two words and a stop, at the end of a cell
_EDGE = 100  # columns at each side of a wide table, whose middle holds only states


class Guesser:
    def __init__(self, grid: Grid, missing: Collection[str]) -> None:
        self._grid = grid
        filled = {
            name: list(islice((cell for cell in column if cell and cell not in missing), _SAMPLE))
            for name, column in grid.columns.items()
        }
        self._values = filled
        used = [name for name, cells in filled.items() if cells] or list(filled)
        self._used = used if len(used) <= 2 * _EDGE else used[:_EDGE] + used[-_EDGE:]

    def layout(self, column: str | None) -> str:
        """The layout of the whole table, or that of the column which the user named."""
        if column is not None:
            if column not in self._values:
                return "sequences"
            return "text" if self._is_text(column) else "sequences" if self._is_sequence(column) else "symbols"
        run = self._run_of_states
        symbol = self._named(names.SYMBOL_NAMES)
        if len(run) > 4 and symbol in (None, *run):
            return "sequences"
        for name in self._used:
            if self._is_text(name) and not self._repeats(name):
                return "text"
        if any(self._is_sequence(name) and not self._repeats(name) for name in self._used) and symbol is None:
            return "sequences"
        if len(run) > 1 and symbol is None and (len(run) > 2 or not self._grid.header or self._numbered(run)):
            return "sequences"
        return "text" if symbol is None and self._named(names.TEXT_NAMES) in self._varied() else "symbols"

    def blank_column(self) -> str | None:
        """A column whose name promises the data, and which is empty, when no other has such a name."""
        promising = (*names.TEXT_NAMES, *names.SEQUENCE_NAMES, *names.SYMBOL_NAMES)
        return None if self._named(promising) else self._named(promising, self._values)

    def is_named_text(self, column: str) -> bool:
        return plain_name(column) in names.TEXT_NAMES

    def may_be_text(self, column: str | None) -> bool:
        """For an encoder that needs text: whether the user has named one column, or one has a name such as "text"."""
        return bool(self._named(names.TEXT_NAMES)) if column is None else column in self._values

    def text_column(self) -> str:
        prose = [name for name in self._used if self._is_text(name)] or self._used
        return self._named(names.TEXT_NAMES, prose) or max(prose, key=lambda name: sum(map(len, self._values[name])))

    def sequence_columns(self) -> list[str]:
        run = self._run_of_states
        whole = [name for name in self._used if self._is_sequence(name)]
        if whole and len(run) < 5:
            return [self._named(names.SEQUENCE_NAMES, whole) or max(whole, key=self._mean_length)]
        return run

    def symbol_column(self) -> str:
        if named := self._named(names.SYMBOL_NAMES):
            return named

        def fitness(name: str) -> tuple[bool, ...]:
            cells = self._values[name]
            few = 1 < len(set(cells)) <= max(len(cells) / 2, 2)
            return (not self._in_blocks(name), few, not all(map(is_number, cells)))

        return max(reversed(self._used), key=fitness)

    def document_column(self, taken: Collection[str]) -> str:
        """For one symbol a row: the column that says whose symbol it is, or ""."""
        free = [name for name in self._used if name not in taken and not self._is_unique(name)]
        free = [name for name in free if plain_name(name) not in names.TOKEN_NAMES]
        blocks = (name for name in free if self._in_blocks(name) and len(set(self._grid.columns[name]) - {""}) > 1)
        return self._named(names.DOCUMENT_NAMES, free) or next(blocks, "")

    def name_column(self, taken: Collection[str]) -> str:
        """For one document a row: the column that names it, or ""."""
        free = [name for name in self._used if name not in taken and self._is_unique(name) and self._names_all(name)]
        first = [name for name in free if name == self._used[0] and self._mean_length(name) < 60]
        return self._named((*names.DOCUMENT_NAMES, "title"), free) or next(iter(first), "")

    def _named(self, wanted: Iterable[str], among: Iterable[str] | None = None) -> str | None:
        columns = {plain_name(name): name for name in reversed(list(self._used if among is None else among))}
        return next((columns[name] for name in wanted if name in columns), None)

    def _varied(self) -> list[str]:
        return [name for name in self._used if not self._repeats(name)]

    def _mean_length(self, name: str) -> float:
        return sum(map(len, self._values[name])) / max(len(self._values[name]), 1)

    def _is_unique(self, name: str) -> bool:
        cells = self._values[name]
        return len(set(cells)) == len(cells) >= min(sum(map(bool, self._grid.widths)), _SAMPLE)

    def _names_all(self, name: str) -> bool:
        """Beyond the sample too, because rows that share a name would be joined."""
        return len(set(self._grid.columns[name]) - {""}) == sum(map(bool, self._grid.widths))

    def _repeats(self, name: str) -> bool:
        return len(set(self._values[name])) < len(self._values[name]) / 3

    def _in_blocks(self, name: str) -> bool:
        blocks = [cell for cell, _ in groupby(filter(None, self._grid.columns[name]))]
        return len(blocks) == len(set(blocks)) <= sum(map(bool, self._grid.widths)) / 2

    def _is_text(self, name: str) -> bool:
        cells = self._values[name][:200]
        unspaced = self._mean_length(name) > 8 and not "".join(cells).isascii()
        long = unspaced or sum(len(cell.split()) for cell in cells) >= 3 * len(cells)
        named = self.is_named_text(name)
        # Drills and made-up texts repeat too few words to pass for prose, but they are still written as sentences.
        if named and sum(bool(_SENTENCE.search(cell[-99:])) and not cell.isupper() for cell in cells) > len(cells) / 2:
            return True
        return bool(cells) and (long or named) and looks_like_prose(" ".join(dict.fromkeys(cells)))

    def _is_sequence(self, name: str) -> bool:
        cells = self._values[name][:200]
        if are_scansions(cells):
            return True
        if plain_name(name) in names.SEQUENCE_NAMES and self._mean_length(name) > 2 and not self._in_blocks(name):
            return True
        if (
            not cells
            or self._is_text(name)
            or any(re.match(r"\d{1,4}([-/.])\d\d?\1\d{2,4}\b|\d*[.,]\d+$", c) for c in cells)
        ):
            return False
        parts = [part for cell in cells for part in re.split(r"[\s,;-]+", cell)]
        # Symbols recur, so a lone column of cells that do not must hold something longer.
        lone = len(self._values) == 1 and len(set(cells)) > 0.7 * len(cells)
        if len(parts) >= (2 if lone else 4) * len(cells):
            return len(set(parts)) <= len(parts) / 2
        if lone and self._mean_length(name) >= 3:
            return len(set("".join(cells))) <= len("".join(cells)) / 3
        return self._mean_length(name) >= 10 and len(set("".join(cells))) <= min(self._mean_length(name) / 2, 30)

    def _numbered(self, run: list[str]) -> bool:
        return self._grid.header and len({re.sub(r"\d+", "0", name) for name in run}) == 1 < len(run)

    @cached_property
    def _run_of_states(self) -> list[str]:
        """The longest run of neighbouring columns that are numbered alike, or that draw on one set of values."""
        columns = list(self._values)
        if not self._grid.header:
            first, rest = set(self._values[columns[0]]), {c for name in columns[1:] for c in self._values[name]}
            named = len(first) > 1 and self._is_unique(columns[0]) and len(first & rest) < len(first) / 2
            return columns[1:] if named and rest else columns
        shapes: dict[str, list[str]] = {}
        for name in columns:
            shapes.setdefault(re.sub(r"\d+", "0", name), []).append(name)
        shape, alike = max(shapes.items(), key=lambda item: len(item[1]))
        if shape.count("0") == 1:  # t1, t10, t2 is the order of an alphabetical sort, and not of time
            alike.sort(key=natural_key)
        runs: list[list[str]] = [[]]
        states: set[str] = set()
        for name in columns:
            cells = self._values[name]
            is_id = plain_name(name) in names.DOCUMENT_NAMES or (len(cells) > 9 and self._is_unique(name))
            if is_id or sum(cell in states for cell in cells) < len(cells) / 3:
                runs.append([])
                states = set()
            if not is_id:
                runs[-1].append(name)
                states.update(cells)
        sharing = max(runs, key=len)
        # Numbered names settle it, unless they are a small part of a run such as Jan.94, Feb.94.
        return alike if len(alike) > 1 and len(alike) >= len(sharing) / 2 else sharing or columns[-1:]
