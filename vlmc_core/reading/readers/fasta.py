"""FASTA: a `>` line names each sequence."""

import re

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.symbols import SAMPLE, symbol_track
from vlmc_core.wording import plural

_SEQUENCE = re.compile(r"[A-Za-z*.\-\s]*")


def looks_like_fasta(text: str) -> bool:
    """In a symbol file that is split by `>`, symbols follow the mark. In FASTA a name does, with other characters."""
    if not text.startswith((">", ";")):
        return False
    lines = [line.strip() for line in text[:SAMPLE].split("\n") if not line.startswith(";")]
    names = "".join(line[1:] for line in lines if line.startswith(">"))
    rest = [line for line in lines if line and not line.startswith(">")]
    body = "".join(rest)
    if not body or not names or not _SEQUENCE.fullmatch(body) or len(body.split()) - 1 > len(body) / 9:
        return False
    return sum(mark not in body for mark in set(names)) > len(set(names)) / 3


def read_fasta(file: File) -> list[Document]:
    """Small letters, which mark repeats, are read as capitals."""
    text = "\n" + re.sub(r"(?m)^;.*", "", file.text)
    file.check_documents(text.count(">"))
    before, *records = re.split(r"\n[ \t]*>", text)
    if before.strip() or not records:
        raise file.error("a FASTA file starts with a line such as >name. Add one, or choose another format.", 1)
    documents, line = [], before.count("\n") + 1
    for number, record in enumerate(records, 1):
        heading, _, body = record.partition("\n")
        if stray := re.search(r"[^A-Za-z*.\-\s]", body):
            line += 1 + body.count("\n", 0, stray.start())
            raise file.error(f"{stray[0]!r} cannot be in a FASTA sequence. Remove it, or read it as symbols.", line)
        line += record.count("\n") + 1
        name, *description = heading.split(maxsplit=1) or [f"{file.name} {number}"]
        if len(track := symbol_track(body.upper(), "character")):
            metadata = {"description": description[0].strip()} if description else {}
            documents.append(Document(name, metadata, tracks={"symbols": track}))
    file.count(len(records), "record")
    if empty := len(records) - len(documents):
        file.leave_out(empty, "record", "with no sequence")
        file.warn("empty_records", f"left out {plural(empty, 'record')} with no sequence.")
    return documents
