"""The registry of file formats, and telling which one a file is in: by its content first, and then by its name."""

import re
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.cells import Row
from vlmc_core.reading.readers.chat import looks_like_chat
from vlmc_core.reading.readers.conllu import looks_like_conllu
from vlmc_core.reading.readers.fasta import looks_like_fasta
from vlmc_core.reading.readers.labels import looks_like_labels
from vlmc_core.reading.readers.prose import looks_like_prose
from vlmc_core.reading.readers.subtitles import looks_like_subtitles
from vlmc_core.reading.readers.symbols import SAMPLE
from vlmc_core.reading.readers.tagged import looks_like_tagged, looks_like_vertical
from vlmc_core.reading.readers.textgrid import looks_like_textgrid


class Family(NamedTuple):
    """Formats that give the same kind of documents, and so have the same options and suit the same encoders."""

    label: str
    becomes: str  # what the documents can be encoded as, in the Corpora page's words
    options: tuple[str, ...]  # of `ReadOptions`
    has_tiers: bool = False  # so its gaps are known only once a tier is chosen


class Format(NamedTuple):
    label: str
    family: Family
    reader: str  # a function in `readers`, which is imported when it is first needed
    endings: tuple[str, ...] = ()
    own_options: tuple[str, ...] = ("encoding",)  # beside those of its family
    # Each of these three recognises it: by a file's bytes, by the inside of a ZIP file, or by the start of the text.
    signature: Callable[[File], bool] | None = None
    package: str = ""  # the end of its media type, or the folder of its parts
    opening: Callable[[File, str], bool] | None = None
    is_often_misnamed: bool = False  # so its ending alone proves nothing
    gives_rows: bool = False  # its reader gives rows of cells, in place of documents
    is_typed: bool = False  # people type its symbols, and may spell one in two ways
    may_be: str | None = None  # the format whose short files can pass for this one

    @property
    def options(self) -> tuple[str, ...]:
        return (*self.own_options, *self.family.options)


_COMPOUND = b"\xd0\xcf\x11\xe0"  # how older Word and Excel files start
_PROLOGUE = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([A-Za-z_][\w.-]*)[\s>/\[]", re.I | re.S
)
_HTML_ROOTS = ("html", "head", "body", "meta", "title", "div", "p", "h1", "h2", "article", "table")


def _is_xls(file: File) -> bool:
    if not file.data.startswith(_COMPOUND):
        return False
    word, *book = (f"{name}\0".encode("utf-16-le") in file.data for name in ("WordDocument", "Workbook", "Book"))
    return any(book) and (not word or file.ending == ".xls")


def _root(head: str) -> str:
    return found[1].lower() if (found := _PROLOGUE.match(head)) else ""


def _is_html(file: File, head: str) -> bool:
    root = _root(head)
    return root == "html" or (root in _HTML_ROOTS and file.ending != ".xml" and "</" in head)


def _is_hocr(_: File, head: str) -> bool:
    return _root(head) in _HTML_ROOTS and bool(re.search(r"""class=["']?ocr_(?:page|carea|par|line)\b""", head))


def _is_flex(_: File, head: str) -> bool:
    return _root(head) in ("document", "interlinear-text") and "<interlinear-text" in head


def _is_flat(kind: str) -> Callable[[File, str], bool]:
    """OpenDocument as one XML file."""
    stated = re.compile(rf'office:mimetype="[^"]*opendocument\.{kind}')
    return lambda _, head: _root(head) == "document" and bool(stated.search(head))


def _is_json(file: File, head: str) -> bool:
    return file.ending == ".json" or bool(re.match(r'\[?\s*\{\s*"[^"\n]*"\s*:', head))


def _is_json_records(file: File, head: str) -> bool:
    return _is_json(file, head) and _function("jsonl.looks_like_records")(head)


def _is_undescribed(file: File) -> bool:
    """False if the user has described the file as a table or as symbols."""
    options = file.options
    return not (options.layout or options.document_column or options.header is not None or options.separator)


def _is_vertical(file: File, head: str) -> bool:
    return _is_undescribed(file) and file.wanted != "symbols" and looks_like_vertical(head)


def _is_tagged(file: File, head: str) -> bool:
    is_open = _is_undescribed(file) and file.wanted != "symbols" and file.ending not in _BY_ENDING
    return is_open and looks_like_tagged(head)


TEXTS = Family("Texts", "rhythm, letters, words, punctuation", ("split",))
TAGGED = Family(
    "Tagged texts", "all of those, parts of speech, relations, features", ("split", "tier", "gaps"), has_tiers=True
)
SPEECH = Family("Annotated speech", "a tier's labels, durations or words", ("tier", "gaps"), has_tiers=True)
TABLES = Family(
    "Tables",
    "a column of text or symbols, or your files' fields",
    ("layout", "tier", "header", "document_column", "separator", "missing", "gaps"),
)
SYMBOLS = Family("Ready-made symbols", "themselves, or your own classes of them", ("separator", "split", "gaps"))
FAMILIES = (TEXTS, TAGGED, SPEECH, TABLES, SYMBOLS)

# Where a file would pass for several formats, the earliest wins.
FORMATS = {
    "text": Format("plain text", TEXTS, "prose.read_text"),
    "symbols": Format("symbol sequences", SYMBOLS, "symbols.read_symbols", is_typed=True, may_be="text"),
    "fasta": Format("FASTA", SYMBOLS, "fasta.read_fasta", (".fasta", ".fna", ".faa", ".ffn")),
    "textgrid": Format(
        "Praat TextGrid",
        SPEECH,
        "textgrid.read_textgrid",
        (".textgrid",),
        opening=lambda _, head: looks_like_textgrid(head),
    ),
    "chat": Format("CHAT", TAGGED, "chat.read_chat", (".cha",), opening=lambda _, head: looks_like_chat(head)),
    "conllu": Format(
        "CoNLL-U",
        TAGGED,
        "conllu.read_conllu",
        (".conllu", ".conllup", ".cupt"),
        opening=lambda _, head: looks_like_conllu(head),
    ),
    "subtitles": Format(
        "subtitles",
        TEXTS,
        "subtitles.read_subtitles",
        (".srt", ".vtt"),
        opening=lambda _, head: looks_like_subtitles(head),
    ),
    "flex": Format("FLEx", TAGGED, "flex.read_flex", (".flextext",), opening=_is_flex),
    "labels": Format(
        "timed labels",
        SPEECH,
        "labels.read_labels",
        opening=lambda file, head: _is_undescribed(file) and looks_like_labels(head),
    ),
    "vertical": Format("vertical text", TAGGED, "tagged.read_vertical", (".vrt", ".vert"), opening=_is_vertical),
    "tagged": Format("tagged text", TAGGED, "tagged.read_tagged", opening=_is_tagged),
    "elan": Format(
        "ELAN", SPEECH, "elan.read_elan", (".eaf",), opening=lambda _, head: _root(head) == "annotation_document"
    ),
    "csv": Format("CSV", TABLES, "cells.delimited_rows", (".csv",), gives_rows=True, is_typed=True),
    "tsv": Format("TSV", TABLES, "cells.tsv_rows", (".tsv", ".tab"), gives_rows=True, is_typed=True),
    "xlsx": Format(
        "XLSX", TABLES, "cells.xlsx_rows", (".xlsx", ".xlsm"), ("sheet",), package="xl/", gives_rows=True, is_typed=True
    ),
    "xls": Format(
        "XLS",
        TABLES,
        "cells.xls_rows",
        (".xls",),
        ("sheet",),
        signature=_is_xls,
        is_often_misnamed=True,
        gives_rows=True,
        is_typed=True,
    ),
    "ods": Format(
        "ODS",
        TABLES,
        "opendocument.ods_rows",
        (".ods", ".fods"),
        ("encoding", "sheet"),
        package="opendocument.spreadsheet",
        opening=_is_flat("spreadsheet"),
        gives_rows=True,
        is_typed=True,
    ),
    "jsonl": Format("JSON Lines", TABLES, "jsonl.read_jsonl", (".jsonl", ".ndjson"), opening=_is_json_records),
    "docx": Format("DOCX", TEXTS, "docx.read_docx", (".docx",), (), package="word/"),
    "odt": Format(
        "ODT", TEXTS, "opendocument.read_odt", (".odt", ".fodt"), package="opendocument.text", opening=_is_flat("text")
    ),
    "rtf": Format(
        "RTF",
        TEXTS,
        "rtf.read_rtf",
        (".rtf",),
        (),
        signature=lambda file: file.data[:20].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{\\rtf"),
        is_often_misnamed=True,
    ),
    "pdf": Format(
        "PDF",
        TEXTS,
        "pdf.read_pdf",
        (".pdf",),
        (),
        signature=lambda file: file.data[:1024].lstrip().startswith(b"%PDF-"),
    ),
    "epub": Format("EPUB", TEXTS, "epub.read_epub", (".epub",), (), package="epub+zip"),
    "alto": Format("ALTO", TEXTS, "ocr.read_alto", (".alto",), opening=lambda _, head: _root(head) == "alto"),
    "page": Format("PAGE XML", TEXTS, "ocr.read_page", opening=lambda _, head: _root(head) == "pcgts"),
    "hocr": Format("hOCR", TEXTS, "ocr.read_hocr", (".hocr",), opening=_is_hocr),
    "html": Format("HTML", TEXTS, "html.read_html", (".html", ".htm", ".xhtml"), opening=_is_html),
    "tei": Format(
        "TEI XML",
        TEXTS,
        "tei.read_tei",
        (".xml", ".tei"),
        ("encoding", "tier", "gaps"),
        opening=lambda _, head: _root(head) in ("tei", "tei.2", "teicorpus") or head.startswith("<?xml"),
    ),
}

_TABLES = {name: format for name, format in FORMATS.items() if format.gives_rows}
TABLE_ENDINGS = tuple(ending for format in _TABLES.values() for ending in format.endings)
_BY_ENDING = {ending: name for name, own in FORMATS.items() if not own.is_often_misnamed for ending in own.endings}


def _function(name: str) -> Any:
    module, function = name.split(".")
    return getattr(import_module(f"vlmc_core.reading.readers.{module}"), function)


def read_as(file: File, format: str) -> list[Document]:
    found = _function(FORMATS[format].reader)(file)
    return _function("table.read_rows")(file, found) if FORMATS[format].gives_rows else found


def table_rows(file: File) -> list[Row]:
    """The cells of a file that the user has given as a table."""
    format = _binary_format(file) or _announced_format(file, _TABLES) or "csv"
    if format not in _TABLES:
        raise file.error("this is not a table. Save the metadata as CSV or XLSX.")
    return _function(_TABLES[format].reader)(file)


def detect_format(file: File) -> str:
    """One of `FORMATS`, or "zip" or "gzip"."""
    if format := _binary_format(file) or _announced_format(file, FORMATS):
        return format
    format = _BY_ENDING.get(file.ending)
    if format != "jsonl" and _is_json(file, _head(file)):
        raise file.error('this is JSON, such as a model, and not a corpus. Texts need a field "text" in each record.')
    return format or _plain_format(file)


def _binary_format(file: File) -> str | None:
    if file.ending == ".vlmc":
        raise file.error('this is a saved project, and not a corpus. Use "Open a saved project" in the app.')
    if format := next((name for name, own in FORMATS.items() if own.signature and own.signature(file)), None):
        return format
    if file.data.startswith(b"ooBinaryFile"):
        raise file.error("this is a binary Praat file. In Praat, choose Save as text file.")
    if file.data.startswith(_COMPOUND):
        raise file.error(
            "this is an old Word file, or a Word or Excel file with a password. Save it as DOCX or XLSX, with none."
        )
    if file.data.startswith(b"\x1f\x8b"):
        return "gzip"
    return _packed_format(file) if file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None


def _packed_format(file: File) -> str:
    archive = Archive(file)
    members, media_type = archive.members, ""
    if "mimetype" in members and members["mimetype"].file_size < 200:
        media_type = archive.read("mimetype").decode("latin-1")
    elif "META-INF/container.xml" in members:
        media_type = "application/epub+zip"
    is_office = "[Content_Types].xml" in members
    folders = {name.partition("/")[0] + "/" for name in members if is_office}
    for name, format in FORMATS.items():
        if format.package and (format.package in media_type or format.package in folders):
            return name
    if is_office or "mimetype" in members:
        raise file.error("this kind of document is not read. Save it as DOCX, XLSX or plain text.")
    return "zip"


def _head(file: File) -> str:
    return file.start[: 2 * SAMPLE].lstrip()


def _announced_format(file: File, formats: Mapping[str, Format]) -> str | None:
    head = _head(file)
    return next((name for name, format in formats.items() if format.opening and format.opening(file, head)), None)


def _plain_format(file: File) -> str:
    """For a file that neither its start nor its name gives away."""
    head = file.text[: 2 * SAMPLE].lstrip("\n")
    if looks_like_fasta(head) or (file.ending == ".fa" and head.startswith(">")):
        return "fasta"
    options = file.options
    if options.layout or options.tier or options.document_column or options.header is not None:
        return "csv"
    if options.separator:
        return "symbols"
    if table := _unnamed_table(head):
        return table
    if file.wanted == "text":
        return "text" if re.search(r"[^\W\d_]", head) else "symbols"
    return "text" if file.wanted is None and looks_like_prose(head) else "symbols"


def _unnamed_table(head: str) -> str | None:
    """A table that was pasted, or saved as .txt: its rows are equally wide, and the first has only names."""
    first, *lines = head.split("\n", 200)[:200]
    unquoted = re.sub('"[^"]*"', "x", "\n".join(lines)).split("\n")
    for delimiter in "\t,;":
        names = [name.strip('" ') for name in first.split(delimiter)]
        widths = [line.count(delimiter) + 1 for line in unquoted if line.strip()]
        even = len(names) > 1 and widths.count(len(names)) >= max(0.8 * len(widths), 2)
        if even and all(names[1:]) and all(len(name.split()) <= (3 if delimiter == "\t" else 1) for name in names):
            cells = {cell.strip('" ') for line in lines for cell in line.split(delimiter)}
            spaced = delimiter != "\t" and f"{delimiter} " in first
            if not cells & set(names) and not spaced and any(re.match(r"[^\W\d_].", name) for name in names):
                return "tsv" if delimiter == "\t" else "csv"
    return None
