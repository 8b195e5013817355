"""TEI, and other XML. Only the body is read: no header, title page, notes or names of speakers."""

from itertools import pairwise
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.flow import (
    JOIN,
    LINE,
    PARAGRAPH,
    SENTENCE,
    WRAP,
    Passage,
    flow,
    joined,
    paragraphs,
    passages,
)
from vlmc_core.corpus.readers.markup import parse_xml, text_of
from vlmc_core.corpus.readers.prose import whole_words
from vlmc_core.corpus.readers.tei_tiers import TOKEN_EDGES, Annotations

_DIVISIONS = ("div", *(f"div{level}" for level in range(8)))
_EDGES = {
    **dict.fromkeys((*_DIVISIONS, "body", "p", "head", "ab", "lg", "sp", "u", "list", "item", "row"), PARAGRAPH),
    **dict.fromkeys(("opener", "closer", "trailer", "byline", "dateline", "salute", "signed"), PARAGRAPH),
    **dict.fromkeys(("argument", "epigraph", "postscript", "table"), PARAGRAPH),
    **dict.fromkeys(("l", "lb", "br", "addrLine"), LINE),
    **dict.fromkeys(("cell", "label", "space", "gap", "pause", "caesura"), " "),
    **{"s": SENTENCE, "pb": WRAP, "cb": WRAP, "inside-word": JOIN},
    **TOKEN_EDGES,
}
_PHRASES = {  # two in a row are never parts of one word
    *("seg", "phr", "cl", "q", "quote", "said", "cit", "bibl", "title", "term", "gloss", "foreign", "date", "num"),
    *("name", "rs", "persName", "forename", "surname", "roleName", "placeName", "orgName", "measure"),
}
_PARTS_OF_WORDS = ("syl", "foot", "mor", "phon", "char", "let", "init")  # how a segment's type may start
_LEFT_OUT = {
    **dict.fromkeys(("teiHeader", "header", "cesHeader", "metadata", "meta"), "in the header"),
    **dict.fromkeys(("front", "back", "castList"), "before or after the body"),
    **dict.fromkeys(("note", "noteGrp", "figDesc", "desc", "witDetail", "wit", "metamark"), "in notes"),
    **dict.fromkeys(("speaker", "stage"), "in stage directions and speakers' names"),
    **dict.fromkeys(("del", "surplus"), "in deletions"),
    "fw": "in running heads",
    **dict.fromkeys(("TEI", "TEI.2", "already-read", "facsimile", "standOff", "index", "interp", "fs"), ""),
}
_SOURCE_FORMS = {"sic", "orig", "abbr", "am"}  # inside <choice>, the editor's form is read
_READINGS = ("lem", "rdg", "rdgGrp")

_Part = tuple[list[Passage], dict[str, str]]


def read_tei(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    split = file.choose("split", ["document", "chapter", "paragraph", "file"], "document")
    works = [each for each in root.iter() if each.tag in ("TEI", "TEI.2") and each.find("text") is not None]
    if "include" in file.text and any(each.get("href") for each in root.iter("include")):
        file.warn("it includes other files, which were not read. Load them too.")
    edges = _EDGES
    if not works and root.find("teiHeader") is None:
        file.note("it is not TEI, so all the text in it was read, except a header and notes.")
        edges = dict.fromkeys(_blocks(root), PARAGRAPH) | _EDGES
    _mark_edges(root)
    reader = _Reader(file, edges, Annotations(root))
    parts = [part for work in works or [root] for part in reader.parts(work, split)]
    if split == "paragraph":
        parts = [([paragraph], about) for own, about in parts for paragraph in own]
    elif split == "file" and len(parts) > 1:
        parts = [([paragraph for own, _ in parts for paragraph in own], {})]
    wholes = [(joined(own), about) for own, about in parts if own]
    texts = [whole.text for whole, _ in wholes]
    if not reader.annotations.marked:
        texts = whole_words(file, texts)
    return [
        Document(name, about, text, reader.annotations.tracks(whole))
        for name, text, (whole, about) in zip(file.document_names(len(wholes)), texts, wholes, strict=True)
    ]


class _Reader:
    def __init__(self, file: File, edges: dict[str, str], annotations: Annotations) -> None:
        self._file, self._edges, self.annotations = file, edges, annotations

    def parts(self, work: Element, split: str) -> list[_Part]:
        text = work.find("text") if work.tag in ("TEI", "TEI.2") else None
        text = work if text is None else text
        about = _header(work, text)
        # Each chapter is cut out of the tree, and what is left, such as a motto, comes first.
        bodies = list(text.iter("body")) if split == "chapter" else []
        chapters = [each for body in bodies for each in body.iter() if each.get("type") == "chapter"]
        parts = []
        for chapter in reversed(chapters or [each for body in bodies for each in body if each.tag in _DIVISIONS]):
            parts.append((self._paragraphs(chapter), {**about, "chapter": text_of(chapter.find("head"))}))
            chapter.tag = "already-read"
        return [(self._paragraphs(text), about), *reversed(parts)]

    def _paragraphs(self, element: Element) -> list[Passage]:
        marked = self.annotations.marked
        parts = flow(self._file, element, self._edges, _why_left_out, marked)
        return list(passages(parts)) if marked else [Passage(text, []) for text in paragraphs(parts)]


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


def _mark_edges(root: Element) -> None:
    """Settle the edges that depend on an element's attributes or neighbours."""
    for line in root.iter("l"):
        for turnover in line.iter("lb"):  # the printer's line ends, and the verse goes on
            turnover.tag = "cb"
    for parent in root.iter():
        if parent.get("break") == "no":
            parent.tag = "inside-word"
        elif len(parent) > 1 and parent.tag != "w":
            for one, other in pairwise(parent):
                if not one.tail and one.tag in _PHRASES and other.tag in _PHRASES:
                    one.tail = None if one.get("type", "").lower().startswith(_PARTS_OF_WORDS) else " "


def _why_left_out(child: Element, parent: Element) -> str | None:
    if parent.tag == "choice":
        chosen = next((each for each in parent[:5] if each.tag not in _SOURCE_FORMS), parent[0])
        return None if child is chosen else "in other readings"
    if parent.tag in ("app", "rdgGrp") and child.tag in _READINGS:
        readings = [each for each in parent[:100] if each.tag in _READINGS]
        lemmas = (each for each in readings if each.tag == "lem" or each.find("lem") is not None)
        return None if child is next(lemmas, next(iter(readings), None)) else "in other readings"
    if child.tag == "rt" or (child.tag == "ref" and child.get("target") and text_of(child).strip("[]*").isdigit()):
        return "in notes"
    return _LEFT_OUT.get(child.tag)


def _blocks(root: Element) -> set[str]:
    """With no schema to go by, an element that shares its parent with text is inline, and any other is a block."""
    inline = {
        child.tag
        for parent in root.iter()
        if (parent.text or "").strip() or any((each.tail or "").strip() for each in parent)
        for child in parent
    }
    return {each.tag for each in root.iter()} - inline - {"w", "pc", "c", "mw"}
