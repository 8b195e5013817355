"""The fields of documents: taking them from a table's rows, naming what does not match, and editing them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Intake
from vlmc_core.corpus.fields import DATES_READ, DOUBTFUL_YEAR, Kind, date_notices, kind_of, why_text
from vlmc_core.corpus.names import clean_name, loose_name, near_twins
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading.metadata import (
    NAMES_DOCUMENTS,
    NAMES_FILES,
    OWN_FIELDS,
    FieldTable,
    are_row_numbers,
    cell_of,
    spellings,
    stem,
)
from vlmc_core.reading.readers.cells import Row
from vlmc_core.wording import listing, plural, shorten

# Codes of notices.
METADATA_READ, DOUBTFUL_KEY, SIMILAR_VALUES = "metadata_read", "doubtful_key", "similar_values"
OF_VALUES = (SIMILAR_VALUES, DATES_READ, DOUBTFUL_YEAR)

_RESERVED = (*OWN_FIELDS, "document", "symbols")
_NAMED = 10  # rows or files in a message
_UNNAMED = re.compile(r"column \d+|unnamed: \d+|\.\.\.\d+")  # by this reader, by pandas and by R's readr
_NAMES_ROWS = re.compile(r"x|v1|#|index|rank|order|row(?:[-_ .]?(?:names?|number|id))?")
_NAMES_FOLDERS = ("folder", "directory", "dir", "pasta", "carpeta", "dossier", "ordner")


class Matched(NamedTuple):
    documents: list[Document]
    note: str  # what was taken from the table
    notices: list[Notice]
    key: int  # the column that names the documents

    @property
    def told(self) -> list[Notice]:
        """The note, and then the notices."""
        return [*[Notice(METADATA_READ, self.note, "info")] * bool(self.note), *self.notices]


class _Found(NamedTuple):
    looseness: int
    documents: list[int]


class _Index:
    """The documents that a cell names: by their own name, their source's or their file's, with or without folders."""

    def __init__(self, documents: Sequence[Document]) -> None:
        # For each of a name's three spellings, one table with its ending and one without.
        self._levels: list[dict[str, list[int]]] = [{} for _ in range(6)]
        self._accented: dict[str, set[str]] = {}
        self.find = cache(self._find)
        spelt = cache(self._spelt)
        for number, document in enumerate(documents):
            for name, is_file in _names_of(document):
                for level, spelling in zip(self._levels, spelt(name, is_file), strict=True):
                    if (own := level.setdefault(spelling, []))[-1:] != [number]:
                        own.append(number)

    def _spelt(self, name: str, is_file: bool) -> list[str]:
        pairs = list(zip(spellings(name), spellings(stem(name, is_file=is_file)), strict=True))
        for folded, loose in zip(*pairs[1:], strict=True):
            self._accented.setdefault(loose, set()).add(folded)
        return [spelling for pair in pairs for spelling in pair]

    def _find(self, cell: str) -> _Found:
        """A path from another machine is matched by its end."""
        parts = cell.replace("\\", "/").split("/")[-20:]
        for first in range(len(parts) if cell else 0):
            name = "/".join(parts[first:])
            forms = [spellings(form) for form in dict.fromkeys([name, stem(name, is_file=False)])]
            for level, known in enumerate(self._levels):
                for shortened, own in enumerate(forms):
                    found = known.get(own[level // 2])
                    if found and (level < 4 or self._only_lacks_accents(*own[1:])):
                        return _Found(12 * first + 2 * level + shortened, found)
        return _Found(0, [])

    def _only_lacks_accents(self, folded: str, loose: str) -> bool:
        """Either side may be typed without accents. But avó is not avô, and avo cannot choose between them."""
        spelt = self._accented[loose]
        return len(spelt) == 1 and loose in (folded, *spelt)


def _names_of(document: Document) -> Iterator[tuple[str, bool]]:
    """Each with whether it is a file's."""
    about = document.metadata
    yield document.name, False
    if "piece" in about and "source" in about:
        yield about["source"], False
    path = document.intake.path if document.intake else about.get("file", "")
    if "/" not in path:  # a saved project has no paths
        path = f"{about.get('folder', '')}/{path}"
    parts = [part for part in path.split("/") if part]
    yield from (("/".join(parts[first:]), True) for first in range(max(len(parts) - 4, 0), len(parts)))


def with_table(documents: Sequence[Document], table: FieldTable) -> Matched:
    """A value in the table replaces one that a file gave. A document that two rows disagree on gets neither's."""
    index = _Index(documents)
    key, doubts = (table.settled[0], []) if table.settled else _key_column(table, index, documents)
    names, rows = table.parts(key, lambda cell: bool(index.find(cell)[1]))
    folder = next((at for at, name in enumerate(names) if loose_name(name) in _NAMES_FOLDERS and at != key), None)
    fields = {
        at: f"{name} (column)" if name in OWN_FIELDS else name
        for at, name in enumerate(names)
        if any(cell_of(row, at) for row in rows)
        and not (at == key and (name == "name" or NAMES_FILES.fullmatch(loose_name(name))))
        and not (
            _UNNAMED.fullmatch(name.lower()) and (at == key or are_row_numbers([cell_of(row, at) for row in rows]))
        )
    }
    claims: dict[int, list[tuple[int, Row]]] = {}
    for row in rows:
        cell = cell_of(row, key)
        looseness, found = index.find(cell if folder is None or not cell else f"{cell_of(row, folder)}/{cell}")
        for number in found:
            claims.setdefault(number, []).append((looseness, row))
    result, used, disputes = list(documents), set[int](), dict[str, None]()
    for number, own in claims.items():
        closest = [row for looseness, row in own if looseness == min(each for each, _ in own)]
        used.update(row.line for row in closest)
        values = {name: {cell_of(row, at) for row in closest} - {""} for at, name in fields.items() if at != key}
        if key in fields:
            values[fields[key]] = {cell_of(closest[0], key)}
        if disputed := [name for name, found in values.items() if len(found) > 1]:
            lines = listing([str(row.line) for row in closest], 4)
            disputes[f"rows {lines} on the {listing(disputed, 3)} of {cell_of(closest[0], key)}"] = None
        agreed = {name: found.pop() for name, found in values.items() if len(found) == 1}
        result[number] = replace(documents[number], metadata={**documents[number].metadata, **agreed})
    if table.settled:
        return Matched(result, "", list(table.settled[1]), key)
    faults = _mismatches([row for row in rows if row.line not in used], key, documents, set(claims))
    if shared := _shared_rows(claims, documents, key):
        text = f"{listing(shared, _NAMED)} fits several files. Add folders, if they should differ."
        faults.append(("row_fits_several_files", text))
    if disputes:
        text = f"these disagree, so the value was left out: {listing(list(disputes), 5)}. Keep one row each."
        faults.append(("rows_disagree", text))
    reasons = (why_text([cell_of(row, at) for row in rows], field=name) for at, name in fields.items())
    faults += [("field_is_text", reason[0].lower() + reason[1:]) for reason in reasons if reason]
    given = listing(list(fields.values()), 8) or "no fields"
    note = (
        f"{table.name} was read as metadata, and gave {given} to {plural(len(claims), 'document')}. "
        f"Its column {names[key]!r} was matched with their names: {_pairs(claims, documents, key)}."
    )
    notices = [*table.notices, *doubts, *(Notice(code, f"{table.name}: {text}") for code, text in faults)]
    return Matched(result, note, notices, key)


def _pairs(claims: dict[int, list[tuple[int, Row]]], documents: Sequence[Document], key: int) -> str:
    """A few of the matches, the loosest first."""
    closest = [(*min(own, key=lambda claim: claim[0]), documents[number]) for number, own in claims.items()]
    pairs: dict[int, str] = {}
    for _, row, document in sorted(closest, key=lambda claim: -claim[0]):
        name = document.metadata.get("file", document.name) if row.line in pairs else document.name
        pairs[row.line] = f"{shorten(cell_of(row, key), 60)!r} with {shorten(name, 60)}"
    return listing(list(pairs.values())[:3])


class _Candidate(NamedTuple):
    """A column that names some of the documents."""

    column: int
    name: str
    trust: int  # by its name and the kind of its values: 0 for row numbers, and at most 5
    found: dict[int, _Found]  # by the row's line
    reach: int  # how many documents it names

    def agrees_with(self, other: "_Candidate") -> bool:
        shared = self.found.keys() & other.found.keys()
        return all(not set(self.found[line].documents).isdisjoint(other.found[line].documents) for line in shared)


def _candidate(table: FieldTable, index: _Index, column: int) -> _Candidate:
    names, rows = table.parts(column, lambda cell: bool(index.find(cell).documents))
    cells, name = {row.line: cell_of(row, column) for row in rows}, loose_name(names[column])
    found = {line: own for line, cell in cells.items() if (own := index.find(cell)).documents}
    are_numbers = 2 * sum(bool(re.fullmatch(r"[\d.]+", cells[line])) for line in found) >= len(found)
    is_counter = are_row_numbers(list(cells.values()))
    if NAMES_FILES.fullmatch(name):
        trust = 5
    elif not are_numbers:  # a number equals a file's name by chance far more easily
        trust = 4
    elif _NAMES_ROWS.fullmatch(name) or (is_counter and _UNNAMED.fullmatch(name)):
        trust = 0
    else:
        trust = 1 if not NAMES_DOCUMENTS.fullmatch(name) else 2 if is_counter else 3
    reach = len({number for own in found.values() for number in own.documents})
    return _Candidate(column, names[column], trust, found, reach)


def _key_column(table: FieldTable, index: _Index, documents: Sequence[Document]) -> tuple[int, list[Notice]]:
    """Of the columns that name most documents, the one whose name and values say so most clearly."""
    columns = [
        at for at in range(min(table.width, 200)) if any(index.find(cell).documents for cell in table.column(at))
    ]
    candidates = [own for column in columns if (own := _candidate(table, index, column)).reach]
    if not candidates:
        example = documents[0].metadata.get("file") or documents[0].name
        raise InputError(
            f"{table.name}: none of its columns names any of the files or documents. "
            f"Add a column of file names, such as {shorten(example, 60)}."
        )
    widest = max((each.reach for each in candidates if each.trust), default=0)
    fitting = sorted(
        (each for each in candidates if 2 * each.reach >= widest or each.trust == 5),
        key=lambda each: (-each.trust, -each.reach, sum(own.looseness for own in each.found.values())),
    )
    first = fitting[0]
    key = max(
        (each for each in fitting if each.trust >= min(first.trust, 2) and each.agrees_with(first)),
        key=lambda each: each.reach,
    )
    remedy = "If that is wrong, give the name 'file' to the right column alone."
    others = [each for each in fitting if each.trust > 1 or key.trust < 4]  # mere numbers are no rival to names
    if rivals := [each for each in others if 2 * each.reach > key.reach and not each.agrees_with(key)]:
        text = (
            f"{table.name}: the columns {key.name!r} and {rivals[0].name!r} both fit the files' names, and give them "
            f"different rows. The column {key.name!r} was used. {remedy}"
        )
        return key.column, [Notice(DOUBTFUL_KEY, text, "serious" if rivals[0].trust >= first.trust else "warning")]
    if not key.trust:
        text = f"{table.name}: the files were matched by the column {key.name!r}, which may only number the rows."
        return key.column, [Notice(DOUBTFUL_KEY, f"{text} {remedy}", "serious")]
    return key.column, []


def _shared_rows(claims: dict[int, list[tuple[int, Row]]], documents: Sequence[Document], key: int) -> list[str]:
    files: dict[str, set[Intake]] = {}
    for number, own in claims.items():
        if intake := documents[number].intake:
            row = min(own, key=lambda claim: claim[0])[1]
            files.setdefault(f"{shorten(cell_of(row, key), 60)} (row {row.line})", set()).add(intake)
    return [row for row, own in files.items() if len(own) > 1]


def _mismatches(
    unused: Sequence[Row], key: int, documents: Sequence[Document], matched: set[int]
) -> list[tuple[str, str]]:
    """Each with the code of its notice."""
    messages = []
    if unused:
        rows = [f"{shorten(cell_of(row, key), 60) or 'no name'} (row {row.line})" for row in unused]
        text = f"no file matches {plural(len(rows), 'row')}: {listing(rows, _NAMED)}. Check the names."
        messages.append(("rows_without_file", text))
    reached = {documents[number].metadata.get("file") for number in matched}
    without = {
        document.name if (file := document.metadata.get("file")) in reached or not file else file: None
        for number, document in enumerate(documents)
        if number not in matched
    }
    if without:
        text = f"it has no row for {listing(list(without), _NAMED)}. Add what is missing."
        messages.append(("files_without_row", text))
    return messages


def with_tables(documents: Sequence[Document], tables: Sequence[FieldTable]) -> tuple[list[Document], list[Notice]]:
    """For tables that were found among the files. Each serves its own folder."""
    result, notices = list(documents), list[Notice]()
    for table in tables:
        folder = PurePosixPath(table.path).parent
        inside = [
            number
            for number, each in enumerate(result)
            if len(tables) > 1 and each.intake and PurePosixPath(each.intake.path).is_relative_to(folder)
        ]
        numbers = inside or range(len(result))
        try:
            matched = with_table([result[number] for number in numbers], table)
        except InputError as error:
            notices.append(Notice("table_skipped", f"Skipped {error}"))
            continue
        for number, document in zip(numbers, matched.documents, strict=True):
            result[number] = document
        notices += matched.told
    return result, notices


def twin_warnings(documents: Sequence[Document]) -> list[Notice]:
    """On values of a field that were probably meant as one, and on how its dates were taken."""
    values: dict[str, dict[str, None]] = {}
    for document in documents[:20_000]:
        for field, value in document.metadata.items():
            values.setdefault(field, {})[value] = None
    notices = []
    for field, own in values.items():
        if field != "file" and (twins := near_twins(value for value in own if len(value) <= 60)):
            pairs = listing([" and ".join(map(repr, pair)) for pair in twins], 3)
            text = (
                f"In the field {field!r}, {pairs} differ only by case, accents, spaces or a final stop, "
                "and count as different. Spell them alike if they are the same."
            )
            notices.append(Notice(SIMILAR_VALUES, text))
        if field not in OWN_FIELDS:
            notices += date_notices(list(own), field=field)
    return notices


class Field(NamedTuple):
    kind: Kind
    doubt: str  # why it counts as text, if most of its values are not


def field_names(corpus: Corpus) -> list[str]:
    return list(dict.fromkeys(field for document in corpus.documents for field in document.metadata))


def editable_fields(corpus: Corpus) -> dict[str, Field]:
    """All but those that reading gives."""
    fields = {}
    for name in field_names(corpus):
        if name not in _RESERVED:
            values = [document.metadata.get(name, "") for document in corpus.documents]
            kind = kind_of(values, field=name)
            fields[name] = Field(kind, why_text(values, field=name) if kind == "text" else "")
    return fields


def if_same_documents(now: Corpus, seen: Corpus) -> Corpus:
    """Edits go by row, so they must meet the rows that the user saw."""
    if [each.name for each in now.documents] != [each.name for each in seen.documents]:
        raise InputError(f"The documents of {now.name} have changed, perhaps in another tab. Make the edit again.")
    return now


def with_values(corpus: Corpus, edits: Mapping[int, Mapping[str, str]]) -> Corpus:
    """New values, by document and field. An empty one says that the document has none."""
    documents = list(corpus.documents)
    for index, values in edits.items():
        typed = {field: " ".join(clean_name(value).split()) for field, value in values.items()}
        documents[index] = replace(documents[index], metadata={**documents[index].metadata, **typed})
    return replace(corpus, documents=tuple(documents))


def with_field(corpus: Corpus, field: str) -> Corpus:
    """A new field, without values."""
    field = " ".join(clean_name(field).split())
    if not field or field in (*_RESERVED, *field_names(corpus)):
        raise InputError(f"The field's name {field!r} is empty or taken. Choose another.")
    return with_values(corpus, {index: {field: ""} for index in range(len(corpus.documents))})


def without_field(corpus: Corpus, field: str) -> Corpus:
    documents = (
        replace(each, metadata={name: value for name, value in each.metadata.items() if name != field})
        for each in corpus.documents
    )
    return replace(corpus, documents=tuple(documents))
