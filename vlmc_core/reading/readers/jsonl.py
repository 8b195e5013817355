"""JSON Lines, or a JSON list, with a record for each text. The records are read as the rows of a table."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.cells import MAX_CELLS, Row, too_many_cells
from vlmc_core.reading.readers.grid import MAX_COLUMNS, TEXT_NAMES, named_grid
from vlmc_core.reading.readers.table import read_grid

_DEEPEST = 3  # records inside records, whose fields are named as in meta.author
_TEXT_FIELD = re.compile(rf'"(?:{"|".join(TEXT_NAMES)})"\s*:\s*"', re.I)


def looks_like_records(head: str) -> bool:
    """A model is JSON too, and is a single record with no text."""
    return head.startswith("[") or bool(re.search(r"\}[ \t]*\n\s*\{", head) or _TEXT_FIELD.search(head))


def read_jsonl(file: File) -> list[Document]:
    records = [(line, dict(_fields(record))) for line, record in _records(file)]
    names = list(dict.fromkeys(name for _, record in records for name in record))
    if not names:
        raise file.error('it has no records with fields, such as {"text": "..."}. Check the file, or its format.')
    if len(names) > MAX_COLUMNS or len(names) * len(records) > MAX_CELLS:
        raise too_many_cells(file)
    file.count(len(records), "row")
    rows = [Row(line, [record.get(name, "") for name in names]) for line, record in records]
    grid = named_grid(names, rows, header=True)
    texts = [name for wanted in TEXT_NAMES for name in grid.columns if name.lower() == wanted]
    return read_grid(file, grid, text_column=next(iter(texts), None))


def _records(file: File) -> Iterator[tuple[int, dict[str, Any]]]:
    text, decoder = file.text, json.JSONDecoder(strict=False, parse_int=str, parse_float=str, parse_constant=str)
    at, line, start = 0, 1, re.compile(r"[^\s,]")
    while found := start.search(text, at):
        line += text.count("\n", at, found.start())
        try:
            value, at = decoder.raw_decode(text, found.start())
        except json.JSONDecodeError as error:
            raise file.error(
                f"this is not valid JSON ({error.msg.lower()}). Correct it.", line if text[0] != "[" else error.lineno
            ) from None
        except RecursionError:
            raise file.error("this record is nested too deeply. Save the texts as CSV.", line) from None
        for record in value if isinstance(value, list) else [value]:
            if not isinstance(record, dict):
                raise file.error('this is not a record, such as {"text": "..."}. Correct it.', line)
            yield line, record
        line += text.count("\n", found.start(), at)


def _fields(record: dict[str, Any], prefix: str = "", depth: int = 1) -> Iterator[tuple[str, str]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{name}.", depth + 1) if depth < _DEEPEST else ()
        elif isinstance(value, list):
            if all(isinstance(item, str) for item in value):  # tokens or tags, or else paragraphs
                yield (
                    clean_text(prefix + name),
                    clean_text(("\n\n" if any(" " in item for item in value) else " ").join(value)),
                )
        elif value is not None:
            yield clean_text(prefix + name), clean_text(value if isinstance(value, str) else str(value).upper())


def clean_text(text: str) -> str:
    """Escapes can hide what decoding a file would have mended."""
    text = text.replace("\r\n", "\n").replace("\x00", "").strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text.encode("utf-8", "replace").decode())
