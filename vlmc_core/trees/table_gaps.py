"""The sequences of a table that was read with missing cells, and the same table with those cells filled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.corpus.document import Cells, Document, Track
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

MAX_MISSING = 1_000_000


class Line(NamedTuple):
    """One sequence of a table, with "" for a missing cell."""

    document: Document
    cells: Cells
    written: list[str]  # as in the file
    symbols: list[str]  # as the corpus has them

    def column(self, place: int) -> str:
        """What the table calls a position."""
        return self.cells.columns[place] if self.cells.layout == "columns" else str(place + 1)

    @property
    def end(self) -> int:
        """The position after its last symbol."""
        return next((place for place in range(len(self.written), 0, -1) if self.written[place - 1]), 0)


def _own_track(corpus: Corpus, document: Document) -> Track | None:
    return document.tracks.get(corpus.encoder.get("tier") or "symbols")


def missing_cells(corpus: Corpus) -> int:
    """How many the corpus's tables had, where its symbols are."""
    tracks = (_own_track(corpus, document) for document in corpus.documents)
    return sum(size for track in tracks if track is not None and track.cells for _, size in track.cells.gaps)


def table_lines(corpus: Corpus) -> list[Line]:
    """Of the documents that came from a table with missing cells."""
    if not (missing := missing_cells(corpus)):
        raise InputError(
            f"{corpus.name} has no record of missing cells. Read it from a table that has some, or give the sequences "
            "as lists with None for a gap."
        )
    if missing > MAX_MISSING:
        raise InputError(f"{corpus.name} has {missing:,} missing cells, and the limit is {MAX_MISSING:,}. Fill a part.")
    lines = []
    for index, document in enumerate(corpus.documents):
        if (track := _own_track(corpus, document)) is None or (cells := track.cells) is None:
            continue
        if len(symbols := corpus.sequence(index)) != len(track):
            raise InputError(
                f"{document.name} has {len(symbols):,} symbols for {len(track):,} cells, so its gaps cannot be placed. "
                "Turn off the options that drop or join symbols."
            )
        pairs = zip(cells.spread(track.items()), cells.spread(symbols), strict=True)
        lines += [Line(document, cells, written, own) for written, own in pairs]
    return lines


def has_equal_lengths(lines: Sequence[Line]) -> bool:
    """If most rows reach the last column, empty cells at the end of a row are missing, and no sign that it ended."""
    return 2 * sum(line.end == len(line.written) for line in lines) > len(lines)


class FilledTable(NamedTuple):
    frame: pd.DataFrame  # its last column names what was filled in each row
    marked: list[tuple[int, str]]  # the row and the column of each cell that changed


def filled_table(lines: Sequence[Line], sequences: Sequence[Sequence[str]]) -> FilledTable:
    """With the file's own columns, in their order."""
    import pandas as pd

    rows = [row for line, sequence in zip(lines, sequences, strict=True) for row in _rows_of(line, sequence)]
    held = {name for values, _, _ in rows for name in values}
    headers = dict.fromkeys(line.cells.header for line in lines)
    columns = [name for name in dict.fromkeys(name for header in headers for name in header) if name in held]
    frame = pd.DataFrame(
        [[*(values.get(name, "") for name in columns), note] for values, _, note in rows],
        columns=distinct_names([*columns, "filled"]),
        dtype=object,
    )
    return FilledTable(frame, [(row, name) for row, (_, changed, _) in enumerate(rows) for name in changed])


def _rows_of(line: Line, sequence: Sequence[str]) -> Iterator[tuple[dict[str, str], list[str], str]]:
    """Each row's cells, the columns that changed, and the note on that."""
    fields, (own, *_) = {"document": line.document.name, **line.document.metadata}, line.cells.columns
    gaps = [place for place in range(len(sequence)) if not line.written[place]]
    values = list(line.written)
    for place in gaps:
        values[place] = sequence[place]
    note = ", ".join(map(line.column, gaps))
    if line.cells.layout == "columns":
        yield fields | dict(zip(line.cells.columns, values, strict=False)), list(map(line.column, gaps)), note
    elif line.cells.layout == "cell":
        joiner = ", " if any("-" in value or not value for value in values) else "-"
        yield fields | {own: joiner.join(values)}, [own] * bool(gaps), note
    else:
        tiers = {
            name: track.cells.spread(track.items())[0] for name, track in line.document.tracks.items() if track.cells
        }
        for place, cells in enumerate(zip(*tiers.values(), strict=True)):
            changed = [own] * (values[place] != line.written[place])
            yield fields | dict(zip(tiers, cells, strict=True)) | {own: values[place]}, changed, "".join(changed)
