"""Word documents, with tracked changes accepted, and without hidden text, ruby, notes, headers or footers."""

from functools import partial
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.markup import (
    BREAK,
    LINE,
    PARAGRAPH,
    VERSE_STYLE,
    parse_xml,
    running_text,
    set_boxes_aside,
    text_of,
)
from vlmc_core.reading.readers.prose import prose_documents
from vlmc_core.wording import plural

_ABOUT, _STYLES = "docProps/core.xml", "word/styles.xml"
_EDGES = {"paragraph-mark": PARAGRAPH, "line-mark": LINE, "tab": " ", "ptab": " ", "br": BREAK, "cr": BREAK}
_LEFT_OUT = {
    **dict.fromkeys(("moveFrom", "pPr", "rPr"), ""),
    **{"del": "in deletions", "rt": "in ruby"},
}
_WORDS = ("t", "delText")  # other elements hold field codes and positions


def body_part(archive: Archive) -> str | None:
    return next((name for name in ("word/document.xml", "word/document2.xml") if name in archive.members), None)


def read_docx(file: File) -> list[Document]:
    archive = Archive(file)
    if (part := body_part(archive)) is None:
        raise file.error("this is not a Word document. Save it as DOCX or plain text.")
    archive.reserve([name for name in (part, _ABOUT, _STYLES) if name in archive.members])
    root = parse_xml(file, archive.read(part))
    styles = archive.read(_STYLES) if _STYLES in archive.members else b""
    hidden = _hidden_styles(parse_xml(file, styles)) if b"vanish" in styles else set()
    for element in root.iter():
        element.tail = None
        if element.tag not in _WORDS:
            element.text = "-" if element.tag == "noBreakHyphen" else None
        if element.tag == "Fallback":  # it repeats a text box for older programs
            element[:] = []
    paragraphs = list(root.iter("p"))
    is_verse = [bool(VERSE_STYLE.search(_style(each)) and text_of(each)) for each in paragraphs]
    for paragraph, own, following in zip(paragraphs, is_verse, [*is_verse[1:], False], strict=False):
        if not _has_lost_its_mark(paragraph):
            paragraph.append(Element("line-mark" if own and following else "paragraph-mark"))
    set_boxes_aside(file, root, ("txbxContent",))
    text = running_text(file, root, _EDGES, partial(_why_left_out, hidden))
    if signs := sum(1 for _ in root.iter("sym")):
        file.leave_out(signs, "character", "in a symbol font")
        file.warn(
            "symbol_font",
            f"left out {plural(signs, 'character')} in a symbol font. Type any that matter in an ordinary font.",
        )
    if root.find(".//altChunk") is not None:
        file.warn(
            "included_files", "it embeds another document, which was not read. Open it in Word, and save it again."
        )
    about = parse_xml(file, archive.read(_ABOUT)) if _ABOUT in archive.members else Element("none")
    return prose_documents(
        file, text, {"title": text_of(about.find("title")), "author": text_of(about.find("creator"))}
    )


def _vanishes(properties: Element | None) -> bool | None:
    """None if these properties do not say."""
    mark = None if properties is None else properties.find("vanish")
    return None if mark is None else mark.get("val") not in ("0", "false", "off")


def _value(properties: Element | None, name: str) -> str | None:
    found = None if properties is None else properties.find(name)
    return None if found is None else found.get("val")


def _style(paragraph: Element) -> str:
    return _value(paragraph.find("pPr"), "pStyle") or ""


def _hidden_styles(root: Element) -> set[str | None]:
    styles = {each.get("styleId", ""): each for each in root.iter("style")}
    hidden: set[str | None] = set()
    for name, style in styles.items():
        for _ in range(20):  # up the styles that it is based on, which may form a loop
            if (says := _vanishes(style.find("rPr"))) is not None:
                hidden.update([name] * says)
                break
            style = styles.get(_value(style, "basedOn") or "", style)
    return hidden


def _has_lost_its_mark(paragraph: Element) -> bool:
    """A paragraph whose end was deleted runs on into the next."""
    properties = paragraph.find("pPr")
    mark = None if properties is None else properties.find("rPr")
    return mark is not None and (mark.find("del") is not None or mark.find("moveFrom") is not None)


def _why_left_out(hidden: set[str | None], child: Element, parent: Element) -> str | None:
    if child.tag == "r":
        properties = child.find("rPr")
        if properties is None and not hidden:
            return None
        says = _vanishes(properties)
        if says is None and hidden:
            says = _value(properties, "rStyle") in hidden or _value(parent.find("pPr"), "pStyle") in hidden
        if says:
            return "in hidden text"
        is_mark = _value(properties, "vertAlign") == "superscript" and text_of(child).isdigit()
        return "in notes and their marks" if is_mark else None
    if child.tag == "p" and _style(child) == "Caption":
        return "in text boxes and captions"
    if child.tag == "sdt" and child.find("sdtPr/docPartObj/docPartGallery[@val='Table of Contents']") is not None:
        return "in the table of contents"
    return _LEFT_OUT.get(child.tag)
