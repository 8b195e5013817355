"""Web pages, without their scripts, menus, footnotes, page numbers and hidden text, and EPUB books.

A book is the pages of its spine in order, without the cover, the contents or the notes.
"""

import posixpath
import re
from functools import partial
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File, decode, encoding_notices
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.markup import BREAK, LINE, PARAGRAPH, Builder, parse_xml, running_text, text_of
from vlmc_core.reading.readers.prose import CHAPTER, prose_documents

_BLOCKS = (
    *(f"h{level}" for level in range(1, 7)),
    *("p", "div", "li", "dt", "dd", "td", "th", "caption", "figcaption", "blockquote", "pre", "hr", "address"),
    *("section", "article", "main", "header", "ul", "ol", "dl", "table", "center", "summary", "details", "figure"),
    *("hgroup", "form", "fieldset", "legend"),
)
_EDGES = {**dict.fromkeys(_BLOCKS, PARAGRAPH), "br": BREAK, "verse-line": LINE}
_NOTES, _NUMBERS, _HIDDEN = "in notes and their marks", "in page and line numbers", "in hidden text"
_MENUS = "in menus, asides and footers"
_BY_TAG = {
    **dict.fromkeys(("title", "script", "style", "noscript", "template", "svg", "rp", "iframe", "annotation"), ""),
    **dict.fromkeys(("nav", "footer", "aside", "button", "select", "textarea", "dialog"), _MENUS),
    **{"rt": "in ruby", "del": "in deletions"},
}
_BY_NAME = {  # a class, a role, or EPUB's type
    **dict.fromkeys(("pagenum", "pageno", "pagenumber", "page-number", "linenum", "lnum", "line-number"), _NUMBERS),
    **dict.fromkeys(("noteref", "fnanchor", "footnote-ref", "footnote", "footnotes", "sidenote"), _NOTES),
    **dict.fromkeys(("endnote", "endnotes", "rearnote", "rearnotes", "references", "mw-editsection"), _NOTES),
    **dict.fromkeys(("navigation", "contentinfo", "toc"), _MENUS),
    **dict.fromkeys(("sr-only", "visually-hidden"), _HIDDEN),
}
_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.I)
_KEEPS_LINES = re.compile(r"white-space\s*:\s*pre", re.I)
_NOTE_MARK = re.compile(r"[\[(]?(?:[0-9]{1,3}|[*†‡]+)[\])]?|\[\w\]")
_VERSE_LINE = re.compile(r"(?:^|\s)(?:l|line|verse-?line|i[0-9]{1,2}|indent[0-9]{1,2})(?:\s|$)")
_EMPTY_IN_XHTML = re.compile(r"<(title|script|style|a|span|div|p|sup|aside|iframe)(\s[^<>]*)?/>")


class _PageBuilder(Builder):
    """Browsers show what follows </html> too, so the whole page goes inside one more element."""

    def __init__(self, file: File, source: str) -> None:
        super().__init__(file, source)
        self.start("page", {})


def read_html(file: File) -> list[Document]:
    page = parse_html(file, file.text)
    about = {
        "title": text_of(page.find(".//title")),
        "language": next((each.get("lang", "") for each in page.iter("html")), ""),
        "author": next((each.get("content", "") for each in page.iterfind(".//meta[@name='author']")), ""),
    }
    return prose_documents(file, page_text(file, page), about)


def parse_html(file: File, source: str) -> Element:
    from lxml import etree

    if "/xhtml" in source[:2000]:
        source = _EMPTY_IN_XHTML.sub(r"<\1\2></\1>", source)
    parser = etree.HTMLParser(target=_PageBuilder(file, source), encoding="utf-8", no_network=True, huge_tree=True)
    try:
        return etree.fromstring(re.sub("[\x00-\x06]", " ", source).encode("utf-8", "replace"), parser)
    except etree.LxmlError:
        raise file.error("it cannot be read as HTML. Save the page as plain text.") from None


def page_text(file: File, page: Element, hidden: frozenset[str] = frozenset()) -> str:
    """`hidden` has the classes that style sheets outside the page hide."""
    hidden = hidden.union(*(hidden_classes(style.text or "") for style in page.iter("style")))
    styled = (each for each in page.iterfind(".//*[@style]") if _KEEPS_LINES.search(each.attrib["style"]))
    for block in (*page.iter("pre"), *styled):
        for element in block.iter():
            element.text = element.text and element.text.replace("\n", BREAK)
            if element is not block:
                element.tail = element.tail and element.tail.replace("\n", BREAK)
    for element in page.iterfind(".//*[@class]"):
        if element.tag in ("div", "p", "span") and _VERSE_LINE.search(element.attrib["class"]):
            element.tag = "verse-line"
    main = page.find(".//main")
    root = main if main is not None and text_of(main) else page
    return running_text(file, root, _EDGES, partial(_why_left_out, hidden))


def hidden_classes(css: str) -> frozenset[str]:
    """Those that a plain rule hides on every screen.

    >>> hidden_classes(".a, span.b {display: none} .c .d {display: none} @media print {.e {display: none}}") == {*"ab"}
    True
    """
    found, depth, selector = set[str](), 0, ""
    for text, brace in re.findall(r"([^{}]*+)([{}]|$)", re.sub(r"/\*.*?(?:\*/|$)", "", css, flags=re.S)):
        if brace == "{":
            depth, selector = depth + 1, text
        elif brace:
            if depth == 1 and _UNSEEN.search(text):
                found.update(
                    own[1] for each in selector.split(",") if (own := re.fullmatch(r"\w*\.([\w-]+)", each.strip()))
                )
            depth = max(depth - 1, 0)
    return frozenset(found)


def _why_left_out(hidden: frozenset[str], child: Element, parent: Element) -> str | None:
    if child.tag in _BY_TAG:
        return _BY_TAG[child.tag]
    if child.tag == "sup" and _NOTE_MARK.fullmatch(text_of(child)):
        return _NOTES
    if not child.attrib or child.tag in ("html", "body"):
        return None
    classes = child.get("class", "").split()
    if "hidden" in child.attrib or not hidden.isdisjoint(classes) or _UNSEEN.search(child.get("style", "")):
        return _HIDDEN
    if "#" in child.get("href", "") and (parent.tag == "sup" or _NOTE_MARK.fullmatch(text_of(child))):
        return _NOTES
    kinds = f"{child.get('role', '')} {child.get('type', '')}".replace("doc-", "").split()
    if "pagebreak" in kinds and len(text_of(child)) < 12:
        return _NUMBERS
    return next((_BY_NAME[name] for name in map(str.lower, classes + kinds) if name in _BY_NAME), None)


CONTAINER = "META-INF/container.xml"

_ENCRYPTION = "META-INF/encryption.xml"
_AROUND_THE_TEXT = {"cover", "toc", "title-page", "titlepage", "copyright-page", "colophon", "imprint", "index"}


def read_epub(file: File) -> list[Document]:
    book = _Book(file)
    address = next((each.get("full-path", "") for each in book.xml(CONTAINER).iter("rootfile")), "")
    package = book.xml(address)

    def place(element: Element) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(address), unquote(element.get("href", ""))))

    items = {each.get("id"): each for each in package.iterfind("manifest/item")}
    around = {place(each) for each in package.iterfind("guide/reference") if each.get("type") in _AROUND_THE_TEXT}
    spine: dict[str, bool] = {}  # whether each page is part of the text
    for entry in package.iterfind("spine/itemref"):
        if (item := items.get(entry.get("idref"))) is None:
            raise book.lacks(f"the page {entry.get('idref')!r}")
        if "html" in item.get("media-type", "html"):
            aside = entry.get("linear") == "no" or "nav" in item.get("properties", "").split() or place(item) in around
            spine.setdefault(place(item), not aside)
    if _ENCRYPTION in book.names and any(
        unquote(each.get("URI", "")) in spine for each in book.xml(_ENCRYPTION).iter("CipherReference")
    ):
        raise file.error("this book is locked against copying (DRM). Use an edition that is not.")
    sheets = {place(each) for each in items.values() if each.get("media-type") == "text/css"} & book.names
    hidden = frozenset[str]().union(*(hidden_classes(book.read(name).decode("latin-1")) for name in sheets))
    book.reserve(list(spine))
    chapters, encodings = [], dict[str, str]()
    for number, (name, is_text) in enumerate(spine.items(), 1):
        place_in_book = f"{name} in {file.path}"
        source, encodings[place_in_book] = decode(book.archive.read(name), place=place_in_book)
        page = parse_html(file, source or " ")
        text = page_text(file, page, hidden)
        kinds = {
            kind
            for each in (*page.iter("body"), *page.findall(".//body/*")[:1])
            for kind in each.get("type", "").split()
        }
        if len(spine) == 1 or (is_text and kinds.isdisjoint(_AROUND_THE_TEXT)) or "GUTENBERG EBOOK" in text:
            chapters.append(text)
        else:
            file.leave_out(len(text.split()), "word", "before or after the body")
        file.report(number / len(spine))
    file.notices += encoding_notices(encodings)
    fields = {"title": "title", "author": "creator", "language": "language"}
    about = {name: text_of(package.find(f"metadata//{tag}")) for name, tag in fields.items()}
    return prose_documents(file, CHAPTER.join(chapters), about, has_chapters=True)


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
