"""Word documents, with tracked changes accepted, and without notes, comments, headers or footers."""

from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.archives import Archive
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.markup import parse_xml, running_text, text_of
from vlmc_core.corpus.readers.prose import prose_documents

_ABOUT = "docProps/core.xml"
_LEFT_OUT = {"del", "moveFrom", "Fallback", "pPr"}  # Fallback repeats a text box for older programs


def body_part(archive: Archive) -> str | None:
    return next((name for name in ("word/document.xml", "word/document2.xml") if name in archive.members), None)


def read_docx(file: File) -> list[Document]:
    archive = Archive(file)
    if (part := body_part(archive)) is None:
        raise file.error("this is not a Word document. Save it as DOCX or plain text.")
    archive.reserve([name for name in (part, _ABOUT) if name in archive.members])
    root = parse_xml(file, archive.read(part))
    for element in root.iter():  # only <t> holds words: other elements hold field codes and positions
        element.text = {"t": element.text, "noBreakHyphen": "-"}.get(element.tag)
        element.tail = None
    text = running_text(
        root, blocks={"p"}, spaces={"tab", "br", "cr"}, left_out=lambda child, _: child.tag in _LEFT_OUT
    )
    about = parse_xml(file, archive.read(_ABOUT)) if _ABOUT in archive.members else Element("none")
    found = {"title": text_of(about.find("title")), "author": text_of(about.find("creator"))}
    return prose_documents(file, text, {name: value for name, value in found.items() if value})
