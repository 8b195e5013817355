"""TEI, and other XML. Only the body is read: no header, title page, notes or names of speakers."""

from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.markup import parse_xml, running_text, text_of
from vlmc_core.corpus.readers.prose import tidy

_DIVISIONS = ("div", *(f"div{level}" for level in range(8)))
_BLOCKS = {*_DIVISIONS, "p", "head", "ab", "lg", "sp", "u", "s", "item", "row", "trailer", "opener", "closer", "body"}
_SPACES = {"l", "lb", "cb", "pb", "cell", "w", "space", "gap", "br"}
_LEFT_OUT = {
    "TEI",
    "TEI.2",
    "teiHeader",
    "front",
    "back",
    "note",
    "fw",
    "del",
    "speaker",
    "stage",
    "figDesc",
    "desc",
    "rdg",
}
_SOURCE_FORMS = {"sic", "orig", "abbr"}  # inside <choice>, the editor's form is read


def read_tei(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    split = file.choose("split", ["document", "chapter", "paragraph", "file"], "document")
    works = [each for each in root.iter() if each.tag in ("TEI", "TEI.2")] or [root]
    if not any(work.find("text") is not None and work.tag.startswith("TEI") for work in works):
        file.note("it is not TEI, so all the text in it was read.")
        parts = [(_any_text(root), dict[str, str]())]
    else:
        parts = [part for work in works for part in _parts(work, split)]
    if split == "paragraph":
        parts = [(paragraph, about) for text, about in parts for paragraph in text.split("\n\n")]
    elif split == "file" and len(parts) > 1:
        parts = [("\n\n".join(text for text, _ in parts), {})]
    parts = [(tidy(text), about) for text, about in parts if text]
    names = file.document_names(len(parts))
    return [Document(name, about, text) for name, (text, about) in zip(names, parts, strict=True)]


def _parts(work: Element, split: str) -> list[tuple[str, dict[str, str]]]:
    text = work.find("text")
    if text is None:
        return []
    about = _header(work, text)
    if split != "chapter":
        return [(_text(text), about)]
    # Each chapter is cut out of the tree, and what is left, such as a motto, comes first.
    bodies = list(text.iter("body"))
    chapters = [each for body in bodies for each in body.iter() if each.get("type") == "chapter"]
    chapters = chapters or [each for body in bodies for each in body if each.tag in _DIVISIONS]
    parts = []
    for chapter in reversed(chapters):
        parts.append((_text(chapter), {**about, "chapter": text_of(chapter.find("head"))}))
        chapter.tag = "del"
    return [(_text(text), about), *reversed(parts)]


def _header(work: Element, text: Element) -> dict[str, str]:
    dates = work.findall("teiHeader//sourceDesc//date") or work.findall("teiHeader//creation//date")
    found = {
        "title": text_of(work.find("teiHeader//titleStmt/title")),
        "author": text_of(work.find("teiHeader//titleStmt/author")),
        "date": next(filter(None, (text_of(date) or date.get("when", "") for date in dates)), ""),
        "language": text.get("lang") or work.get("lang", ""),
        **{each.tag: each.get("key", "") for each in work.iterfind("teiHeader//textDesc/*")},
    }
    return {name: value for name, value in found.items() if value}


def _text(element: Element) -> str:
    return running_text(element, blocks=_BLOCKS, spaces=_SPACES, left_out=_is_left_out)


def _is_left_out(child: Element, parent: Element) -> bool:
    if parent.tag == "choice":
        return child is not next((each for each in parent[:5] if each.tag not in _SOURCE_FORMS), parent[0])
    return child.tag in _LEFT_OUT


def _any_text(root: Element) -> str:
    """With no schema to go by, an element that shares its parent with text is inline, and any other is a block."""
    inline = {
        child.tag
        for parent in root.iter()
        if (parent.text or "").strip() or any((each.tail or "").strip() for each in parent)
        for child in parent
    }
    blocks = {each.tag for each in root.iter()} - inline - _SPACES
    return running_text(root, blocks=blocks | _BLOCKS, spaces=_SPACES, left_out=lambda child, parent: False)
