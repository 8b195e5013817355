"""RTF, decoded by striprtf.

By itself it keeps hidden and deleted text, list numbers and the addresses of links, and it ends a paragraph as it ends
a line. All of these would change the symbols, so the source is prepared first.
"""

import re
from collections.abc import Iterator

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.prose import prose_documents

_CONTROL = re.compile(
    r"\\(?P<word>v|deleted|plain|par|cell|nestcell|row|listtext|fldinst|bin)(?![a-zA-Z])(?P<value>[0-9]{0,10}) ?"
    r"|\\\r?\n|\\[\\{}]|[{}]|[\x80-\xff\x02\x03]"
)
_PARAGRAPH = r"\par\par "
_IGNORED = r"\pntext "  # a group that striprtf leaves out
_HIDE, _SHOW = "\\x \x02", "\\x \x03"  # an unknown control word, and a mark that passes through as text
_UNSEEN = re.compile("\x02[^\x03]*\x03?")
_CODE_PAGES = {"mac": "mac-roman", "pc": "cp437", "pca": "cp850"}


def read_rtf(file: File) -> list[Document]:
    from striprtf.striprtf import rtf_to_text

    source = file.data.decode("latin-1").lstrip("ï»¿ \r\n")
    if not (start := re.match(r"\{\\rtf[0-9]?\s*(?:\\([a-z]+))?", source)):
        raise file.error("this is not an RTF file. Choose another format.")
    prepared = "".join(_prepared(file, source))
    try:
        text = rtf_to_text(prepared, encoding=_CODE_PAGES.get(start[1], "cp1252"), errors="replace")
    except (LookupError, ValueError, TypeError, OverflowError):
        raise file.error("it cannot be read as RTF. Save it as DOCX or plain text.") from None
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # RTF writes rare letters in two halves
    file.leave_out(sum(len(each.strip("\x02\x03").split()) for each in _UNSEEN.findall(text)), "word", "in hidden text")
    text = _UNSEEN.sub("", text).replace("\x03", "").replace("\x00", "").replace("\u2028", "\n")
    return prose_documents(file, re.sub(r"\n{3,}", "\n\n", text))


def _prepared(file: File, source: str) -> Iterator[str]:
    """The source, with marks around what Word does not show, and a blank line after each paragraph."""
    groups: list[set[str]] = [set()]  # what hides the text, in each open group
    at = 0
    while found := _CONTROL.search(source, at):
        yield source[at : found.start()]
        at, word, written, was_hidden = found.end(), found["word"], found[0], bool(groups[-1])
        if written == "{":
            groups.append(groups[-1])
        elif written == "}":
            groups.pop()
        elif word == "bin":
            at, written = at + int(found["value"] or 0), ""
        elif word in ("v", "deleted"):
            groups[-1] = groups[-1] - {word} if found["value"] == "0" else groups[-1] | {word}
        elif word == "plain":
            groups[-1] = set()
        elif word in ("listtext", "fldinst"):
            written = _IGNORED
        elif word or written.endswith("\n"):
            written = _PARAGRAPH
        elif len(written) == 1:
            written = f"\\'{ord(written):02x}" if written >= "\x80" else ""
        if bool(groups[-1]) != was_hidden:
            yield _SHOW if was_hidden else _HIDE
        yield written
        if written == "}" and len(groups) == 1:
            return
    raise file.error("it is damaged or incomplete. Save it again.")
