"""EPUB books: the pages of the spine in order, without the contents, the notes, or front and back matter."""

import posixpath
import re
from itertools import takewhile
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File, decode, encoding_notices
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.html import Pages, hidden_classes, parse_html
from vlmc_core.reading.readers.html_play import HEADINGS, MAY_BE_PLAY, WHY, is_play
from vlmc_core.reading.readers.markup import parse_xml, text_of

CONTAINER = "META-INF/container.xml"

_ENCRYPTION = "META-INF/encryption.xml"
_MATTER = "before or after the body"
# By the guide of EPUB 2, or by the types of EPUB 3.
_OPENING = {"cover", "title-page", "titlepage", "halftitlepage", "copyright-page", "imprint", "dedication", "toc"}
_AROUND_THE_TEXT = {
    *_OPENING,
    *("frontmatter", "backmatter", "foreword", "preface", "afterword", "appendix", "colophon", "index", "loi", "lot"),
    *("bibliography", "glossary", "acknowledgments", "acknowledgements", "notes"),
}
_THE_TEXT = {"bodymatter", "chapter"}
_CONTENTS = re.compile(
    r"(?:table of )?contents|inhalt(?:sverzeichnis)?|table des mati[eè]res|sommaire|[ií]ndice|sum[aá]rio|"
    r"содержание|оглавление",
    re.I,
)
_LISTS = ("p", "div", "ul", "ol", "table", "blockquote")
_LONG_PAGE = 500  # words, which no title page has


def read_epub(file: File) -> list[Document]:
    book = _Book(file)
    address = next((each.get("full-path", "") for each in book.xml(CONTAINER).iter("rootfile")), "")
    package = book.xml(address)

    def place(element: Element) -> str:
        page = unquote(element.get("href", "").partition("#")[0])
        return posixpath.normpath(posixpath.join(posixpath.dirname(address), page))

    items = {each.get("id"): each for each in package.iterfind("manifest/item")}
    guide: dict[str, dict[str, str]] = {}  # for each page, what is said to begin in it, and at which element
    for each in package.iterfind("guide/reference"):
        guide.setdefault(place(each), {})[each.get("type", "")] = unquote(each.get("href", "").partition("#")[2])
    spine: dict[str, bool] = {}  # whether each page is in the order of reading
    for entry in package.iterfind("spine/itemref"):
        if (item := items.get(entry.get("idref"))) is None:
            raise book.lacks(f"the page {entry.get('idref')!r}")
        if "html" in item.get("media-type", "html"):
            spine.setdefault(place(item), entry.get("linear") != "no")
            if "nav" in item.get("properties", "").split():
                guide.setdefault(place(item), {})["toc"] = ""
    if _ENCRYPTION in book.names and any(
        unquote(each.get("URI", "")) in spine for each in book.xml(_ENCRYPTION).iter("CipherReference")
    ):
        raise file.error("this book is locked against copying (DRM). Use an edition that is not.")
    sheets = {place(each) for each in items.values() if each.get("media-type") == "text/css"} & book.names
    hidden = frozenset[str]().union(*(hidden_classes(book.read(name).decode("latin-1")) for name in sheets))
    book.reserve(list(spine))
    sources, encodings = dict[str, str](), dict[str, str]()
    for name in spine:
        place_in_book = f"{name} in {file.path}"
        sources[name], encodings[place_in_book] = decode(book.archive.read(name), place=place_in_book)
    file.notices += encoding_notices(encodings)

    def body_of(name: str) -> Element:
        page = parse_html(file, sources[name] or " ")
        _mark_contents(page, "toc" in guide.get(name, {}))
        if "GUTENBERG EBOOK" not in sources[name]:  # its marks of the start and the end must stay
            _mark_matter(page, guide.get(name, {}), is_linear=spine[name] or len(spine) == 1, alone=len(spine) == 1)
        return page

    may_be_play = any(map(MAY_BE_PLAY.search, sources.values()))
    pages = Pages(file, may_be_play and is_play(map(body_of, spine)), hidden)
    for number, name in enumerate(spine, 1):
        pages.add(body_of(name))
        file.report(number / len(spine))
    fields = {"title": "title", "author": "creator", "language": "language"}
    about = {name: text_of(package.find(f"metadata//{tag}")) for name, tag in fields.items()}
    return pages.documents(about, has_chapters=True)


def _types(element: Element) -> set[str]:
    return set(f"{element.get('type', '')} {element.get('role', '')}".replace("doc-", "").split())


def _mark_matter(page: Element, guide: dict[str, str], *, is_linear: bool, alone: bool) -> None:
    """Marks what is no part of the body. A page is left out whole only if no chapter can share it."""
    if (body := page.find(".//body")) is None:
        return
    for section in (each for each in body.iter() if each is not body):
        for footer in section.iterfind("footer"):  # in a book, it ends a letter or a chapter
            footer.tag = "div"
    parents = {child: parent for parent in body.iter() for child in parent}
    in_text: set[Element] = set()  # the chapters, and all that holds one
    for element in body.iter():
        holder: Element | None = element if _types(element) & _THE_TEXT else None
        while holder is not None and holder not in in_text:
            in_text.add(holder)
            holder = parents.get(holder)
    for element in body.iter():
        if _types(element) & _AROUND_THE_TEXT and element not in in_text:
            element.set(WHY, _MATTER)
    kinds = guide.keys() & _AROUND_THE_TEXT
    named = {each.get("id") or each.get("name"): each for each in body.iter()}
    is_shared = bool(in_text) or alone or "text" in guide or any(guide[kind] for kind in kinds - {"toc"})
    if not is_linear or (kinds and not is_shared and not _may_hold_chapter(body, kinds)):
        body.set(WHY, _MATTER)
        return
    for kind in kinds - {"toc"}:
        start = named.get(guide[kind]) if guide[kind] else None
        if start is not None and start in parents and start not in in_text:
            _mark_section(start, parents)


def _may_hold_chapter(body: Element, kinds: set[str]) -> bool:
    """Whether more is left on an opening page than a title or a list of chapters."""
    texts, waiting = [], [body]
    while waiting and kinds <= _OPENING:
        element = waiting.pop()
        if WHY not in element.attrib and element.tag not in (*HEADINGS, "nav", "li", "a"):
            texts += [element.text or "", *(each.tail or "" for each in element)]
            waiting += element
    has_sentence = any(len(text.split()) > 3 and re.search(r"\w[.!?,;]", text) for text in texts)
    return (has_sentence and "toc" in kinds) or len(" ".join(texts).split()) > _LONG_PAGE


def _mark_section(start: Element, parents: dict[Element, Element]) -> None:
    """An element that holds a section, or a heading with all that follows it up to the next heading."""
    if start.tag not in HEADINGS and parents[start].tag in HEADINGS and parents[start] in parents:
        start = parents[start]
    start.set(WHY, _MATTER)
    if start.tag in HEADINGS:
        siblings = list(parents[start])
        for each in takewhile(lambda each: not _has_heading(each), siblings[siblings.index(start) + 1 :]):
            each.set(WHY, _MATTER)


def _has_heading(element: Element) -> bool:
    return any(each.tag in HEADINGS for each in element.iter())


def _mark_contents(page: Element, is_announced: bool) -> None:
    """The heading of a table of contents, and the blocks of links after it."""
    for parent in page.iter():
        is_open = is_announced
        for child in parent:
            if child.tag in HEADINGS:
                is_open = bool(_CONTENTS.fullmatch(text_of(child).strip(".: ")))
                is_left_out = is_open
            else:
                is_left_out = is_open and child.tag in _LISTS and _is_links(child)
            if is_left_out:
                for each in child.iter():
                    each.set(WHY, "in the table of contents")


def _is_links(block: Element) -> bool:
    rows = [*block.iter("tr"), *block.iter("li")] if block.tag in ("table", "ul", "ol") else []
    if rows:
        return 2 * sum(row.find(".//a[@href]") is not None for row in rows) > len(rows)
    linked = sum(len(text_of(link)) for link in block.iterfind(".//a[@href]"))
    return linked > len(text_of(block)) / 2


class _Book:
    def __init__(self, file: File) -> None:
        self._file, self.archive = file, Archive(file)
        self.names = set(self.archive.members)

    def lacks(self, what: str) -> Exception:
        return self._file.error(f"this is not a whole EPUB book, as it lacks {what}. Download it again.")

    def reserve(self, names: list[str]) -> None:
        if lost := [name for name in names if name not in self.names]:
            raise self.lacks(lost[0] or "a list of its pages")
        self.archive.reserve(names)

    def read(self, name: str) -> bytes:
        self.reserve([name])
        return self.archive.read(name)

    def xml(self, name: str) -> Element:
        return parse_xml(self._file, self.read(name))
