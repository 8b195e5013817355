"""The file formats, and telling which one a file is in: by its content first, and then by its name."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.chat import looks_like_chat
from vlmc_core.corpus.readers.conllu import looks_like_conllu
from vlmc_core.corpus.readers.fasta import looks_like_fasta
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.prose import looks_like_prose
from vlmc_core.corpus.readers.symbols import SAMPLE
from vlmc_core.corpus.readers.textgrid import looks_like_textgrid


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
    "conllu": Format("CoNLL-U", "conllu", (".conllu",)),
    "textgrid": Format("Praat TextGrid", "textgrid", (".textgrid",)),
    "elan": Format("ELAN", "elan", (".eaf",)),
    "chat": Format("CHAT", "chat", (".cha",)),
    "tei": Format("TEI XML", "tei", (".xml", ".tei")),
    "docx": Format("DOCX", "docx", (".docx",)),
    "html": Format("HTML", "html", (".html", ".htm", ".xhtml")),
    "pdf": Format("PDF", "pdf", (".pdf",)),
    "fasta": Format("FASTA", "fasta", (".fasta", ".fna", ".faa", ".ffn")),
}

_BY_ENDING = {ending: name for name, format in FORMATS.items() for ending in format.endings}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Word or Excel file. Save it as DOCX or XLSX, with no password",
    b"{\\rtf": "an RTF file. Save it as DOCX or plain text",
    b"ooBinaryFile": "a binary Praat file. In Praat, choose Save as text file",
}
_PROLOGUE = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:\w+:)?([A-Za-z_][\w.-]*)[\s>/\[]", re.I | re.S
)
_HTML_ROOTS = ("html", "head", "body", "meta", "title", "div", "p", "h1", "h2", "article", "table")


def reader(format: str) -> Callable[[File], list[Document]]:
    return getattr(import_module(f"vlmc_core.corpus.readers.{FORMATS[format].module}"), f"read_{format}")


def detect_format(file: File) -> str:
    """One of `FORMATS`, or "zip" or "gzip"."""
    return _binary_format(file) or _marked_format(file) or _BY_ENDING.get(file.ending) or _plain_format(file)


def _binary_format(file: File) -> str | None:
    if file.ending == ".vlmc":
        raise file.error('this is a saved project, and not a corpus. Use "Open a saved project" in the app.')
    for start, what in _UNREAD.items():
        if file.data.startswith(start):
            raise file.error(f"this is {what}.")
    if file.data.startswith(b"\x1f\x8b"):
        return "gzip"
    if file.data[:1024].lstrip().startswith(b"%PDF-"):
        return "pdf"
    if not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    from vlmc_core.corpus.readers.archives import Archive

    members = Archive(file).members
    if "[Content_Types].xml" in members:
        for folder, format in (("word/", "docx"), ("xl/", "xlsx")):
            if any(name.startswith(folder) for name in members):
                return format
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise file.error("this kind of document is not read. Save it as DOCX, XLSX or plain text.")
    return "zip"


def _marked_format(file: File) -> str | None:
    """The formats that announce themselves in their first lines."""
    head = file.text[: 2 * SAMPLE].lstrip()
    for format, test in (("textgrid", looks_like_textgrid), ("chat", looks_like_chat), ("conllu", looks_like_conllu)):
        if test(head):
            return format
    root = found[1].lower() if (found := _PROLOGUE.match(head)) else ""
    if root == "annotation_document":
        return "elan"
    if root == "html" or (root in _HTML_ROOTS and file.ending != ".xml" and "</" in head):
        return "html"
    if root in ("tei", "tei.2", "teicorpus") or head.startswith("<?xml"):
        return "tei"
    if file.ending in (".json", ".jsonl") or re.match(r'\[?\s*\{\s*"[^"\n]*"\s*:', head):
        raise file.error("this is JSON, such as a model, and not a corpus. Save texts as CSV or as text.")
    return None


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
