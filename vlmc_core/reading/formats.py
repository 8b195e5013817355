"""The file formats, and telling which one a file is in: by its content first, and then by its name."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.chat import looks_like_chat
from vlmc_core.reading.readers.conllu import looks_like_conllu
from vlmc_core.reading.readers.fasta import looks_like_fasta
from vlmc_core.reading.readers.labels import looks_like_labels
from vlmc_core.reading.readers.prose import looks_like_prose
from vlmc_core.reading.readers.subtitles import looks_like_subtitles
from vlmc_core.reading.readers.symbols import SAMPLE
from vlmc_core.reading.readers.tagged import looks_like_tagged, looks_like_vertical
from vlmc_core.reading.readers.textgrid import looks_like_textgrid


class Format(NamedTuple):
    label: str
    module: str  # in `readers`, where the function is `read_` and the format's name
    endings: tuple[str, ...] = ()


FORMATS = {
    "text": Format("plain text", "prose"),
    "symbols": Format("symbol sequences", "symbols"),
    "csv": Format("CSV", "table", (".csv",)),
    "tsv": Format("TSV", "table", (".tsv", ".tab")),
    "xlsx": Format("XLSX", "table", (".xlsx", ".xlsm")),
    "xls": Format("XLS", "table"),
    "ods": Format("ODS", "opendocument", (".ods", ".fods")),
    "jsonl": Format("JSON Lines", "jsonl", (".jsonl", ".ndjson")),
    "conllu": Format("CoNLL-U", "conllu", (".conllu", ".conllup", ".cupt")),
    "tagged": Format("tagged text", "tagged"),
    "vertical": Format("vertical text", "tagged", (".vrt", ".vert")),
    "labels": Format("timed labels", "labels"),
    "textgrid": Format("Praat TextGrid", "textgrid", (".textgrid",)),
    "elan": Format("ELAN", "elan", (".eaf",)),
    "chat": Format("CHAT", "chat", (".cha",)),
    "tei": Format("TEI XML", "tei", (".xml", ".tei")),
    "docx": Format("DOCX", "docx", (".docx",)),
    "odt": Format("ODT", "opendocument", (".odt", ".fodt")),
    "rtf": Format("RTF", "rtf"),
    "epub": Format("EPUB", "html", (".epub",)),
    "subtitles": Format("subtitles", "subtitles", (".srt", ".vtt")),
    "html": Format("HTML", "html", (".html", ".htm", ".xhtml")),
    "pdf": Format("PDF", "pdf", (".pdf",)),
    "fasta": Format("FASTA", "fasta", (".fasta", ".fna", ".faa", ".ffn")),
}

_BY_ENDING = {ending: name for name, format in FORMATS.items() for ending in format.endings}
_COMPOUND = b"\xd0\xcf\x11\xe0"  # how older Word and Excel files start
_BY_MEDIA_TYPE = {"epub+zip": "epub", "opendocument.text": "odt", "opendocument.spreadsheet": "ods"}
_PROLOGUE = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([A-Za-z_][\w.-]*)[\s>/\[]", re.I | re.S
)
_HTML_ROOTS = ("html", "head", "body", "meta", "title", "div", "p", "h1", "h2", "article", "table")


def reader(format: str) -> Callable[[File], list[Document]]:
    return getattr(import_module(f"vlmc_core.reading.readers.{FORMATS[format].module}"), f"read_{format}")


def detect_format(file: File) -> str:
    """One of `FORMATS`, or "zip" or "gzip"."""
    return _binary_format(file) or _marked_format(file) or _BY_ENDING.get(file.ending) or _plain_format(file)


def _binary_format(file: File) -> str | None:
    if file.ending == ".vlmc":
        raise file.error('this is a saved project, and not a corpus. Use "Open a saved project" in the app.')
    if file.data.startswith(b"ooBinaryFile"):
        raise file.error("this is a binary Praat file. In Praat, choose Save as text file.")
    if file.data.startswith(_COMPOUND):
        word, *book = (f"{name}\0".encode("utf-16-le") in file.data for name in ("WordDocument", "Workbook", "Book"))
        if any(book) and (not word or file.ending == ".xls"):
            return "xls"
        raise file.error(
            "this is an old Word file, or a Word or Excel file with a password. Save it as DOCX or XLSX, with none."
        )
    if file.data[:20].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{\\rtf"):
        return "rtf"
    if file.data.startswith(b"\x1f\x8b"):
        return "gzip"
    if file.data[:1024].lstrip().startswith(b"%PDF-"):
        return "pdf"
    if not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    from vlmc_core.reading.readers.archives import Archive

    archive = Archive(file)
    members = archive.members
    if "mimetype" in members and members["mimetype"].file_size < 200:
        if format := _of_media_type(archive.read("mimetype").decode("latin-1")):
            return format
    elif "META-INF/container.xml" in members:
        return "epub"
    if "[Content_Types].xml" in members:
        for folder, format in (("word/", "docx"), ("xl/", "xlsx")):
            if any(name.startswith(folder) for name in members):
                return format
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise file.error("this kind of document is not read. Save it as DOCX, XLSX or plain text.")
    return "zip"


def _of_media_type(text: str) -> str | None:
    return next((format for kind, format in _BY_MEDIA_TYPE.items() if kind in text), None)


def _marked_format(file: File) -> str | None:
    """The formats that announce themselves in their first lines."""
    head = file.text[: 2 * SAMPLE].lstrip()
    for format, test in (("textgrid", looks_like_textgrid), ("chat", looks_like_chat), ("conllu", looks_like_conllu)):
        if test(head):
            return format
    if looks_like_subtitles(head):
        return "subtitles"
    if annotated := _annotated_format(file, head):
        return annotated
    root = found[1].lower() if (found := _PROLOGUE.match(head)) else ""
    if root == "annotation_document":
        return "elan"
    if root == "document" and (stated := re.search(r'office:mimetype="([^"]*)"', head)):
        return _of_media_type(stated[1])
    if root == "html" or (root in _HTML_ROOTS and file.ending != ".xml" and "</" in head):
        return "html"
    if root in ("tei", "tei.2", "teicorpus") or head.startswith("<?xml"):
        return "tei"
    if file.ending == ".json" or re.match(r'\[?\s*\{\s*"[^"\n]*"\s*:', head):
        from vlmc_core.reading.readers.jsonl import looks_like_records

        if file.ending in FORMATS["jsonl"].endings or looks_like_records(head):
            return "jsonl"
        raise file.error('this is JSON, such as a model, and not a corpus. Texts need a field "text" in each record.')
    return None


def _annotated_format(file: File, head: str) -> str | None:
    """Labels and tagged words, unless the user has described the file as a table or as symbols."""
    options = file.options
    if options.layout or options.document_column or options.header is not None or options.separator:
        return None
    if looks_like_labels(head):
        return "labels"
    if file.wanted == "symbols":
        return None
    if looks_like_vertical(head):
        return "vertical"
    return "tagged" if file.ending not in _BY_ENDING and looks_like_tagged(head) else None


def _plain_format(file: File) -> str:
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
