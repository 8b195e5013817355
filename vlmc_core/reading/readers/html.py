"""Web pages and the pages of a book, without their scripts, menus, notes, captions, page numbers and hidden text."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from xml.etree.ElementTree import Element, SubElement

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.drama import PLAY_SPLITS, Cue, divided, note_play, part_names, with_play
from vlmc_core.reading.readers.html_play import WHY, is_play, kinds_of, marked_play
from vlmc_core.reading.readers.markup import ASIDE, BREAK, INITIAL, LINE, PARAGRAPH, Builder, flow, joined, text_of
from vlmc_core.reading.readers.prose import CHAPTER, prose_documents, prose_splits, whole_words, without_gutenberg

_BLOCKS = (
    *(f"h{level}" for level in range(1, 7)),
    *("p", "div", "li", "dt", "dd", "td", "th", "caption", "figcaption", "blockquote", "pre", "hr", "address"),
    *("section", "article", "main", "header", "ul", "ol", "dl", "table", "center", "summary", "details", "figure"),
    *("hgroup", "footer", "form", "fieldset", "legend"),
)
_EDGES = {**dict.fromkeys(_BLOCKS, PARAGRAPH), "br": BREAK, "verse-line": LINE, "not-spoken": ASIDE, "initial": INITIAL}
_NOTES, _NUMBERS, _HIDDEN = "in notes and their marks", "in page and line numbers", "in hidden text"
_MENUS = "in menus, asides and footers"
_BY_TAG = {
    **dict.fromkeys(("title", "script", "style", "noscript", "template", "svg", "rp", "iframe", "annotation"), ""),
    **dict.fromkeys(("nav", "footer", "aside", "button", "select", "textarea", "dialog"), _MENUS),
    **{"rt": "in ruby", "del": "in deletions", "figcaption": "in the captions of pictures"},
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
_VERSE = {"stanza", "strophe", "linegroup", "lg", "verse", "poem", "poetry", "song", "hymn"}
_LONGEST_LINE = 120  # characters
_INITIAL = re.compile(r"[\"'“‘«„]?[^\W\d_a-z]")
_EMPTY_IN_XHTML = re.compile(r"<(title|script|style|a|span|div|p|sup|aside|iframe|td|i|b)(\s[^<>]*)?/>")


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
    book = Pages(file, is_play([page]))
    book.add(page)
    return book.documents(about)


class Pages:
    """The text of one page, or of a book's pages in order."""

    def __init__(self, file: File, is_play: bool, hidden: frozenset[str] = frozenset()) -> None:
        """`hidden` has the classes that style sheets outside the pages hide."""
        self._file, self._is_play, self._hidden = file, is_play, hidden
        self._flows: list[list[str | Element]] = []
        self._cues: dict[Element, Cue] = {}

    def add(self, page: Element) -> None:
        hidden = self._hidden.union(*(hidden_classes(style.text or "") for style in page.iter("style")))
        cues = marked_play(page, self._is_play)
        _mark_lines(page)
        _mark_initials(page)
        main = page.find(".//main")
        root = main if main is not None and text_of(main) else page
        self._flows.append(flow(self._file, root, _EDGES, partial(_why_left_out, hidden), cues))
        self._cues |= cues

    def documents(self, about: Mapping[str, str], *, has_chapters: bool = False) -> list[Document]:
        file, more = self._file, PLAY_SPLITS * self._is_play
        if file.options.split not in more:
            if self._is_play:
                note_play(file)
            text = CHAPTER.join(map(self._text, self._flows))
            return prose_documents(file, text, about, has_chapters=has_chapters, more_splits=more)
        split = file.choose("split", prose_splits(has_chapters, more), "file")
        parts = divided(file, [part for own in self._flows for part in (*own, PARAGRAPH)], self._cues, {}, split)
        texts = whole_words(file, [without_gutenberg(file, joined(part.passages).text)[0] for part in parts])
        return [
            Document(name, with_play(file, part, about).about, text)
            for name, part, text in zip(part_names(file, parts), parts, texts, strict=True)
            if text
        ]

    def _text(self, parts: Sequence[str | Element]) -> str:
        return "".join(joined(part.passages).text for part in divided(self._file, parts, self._cues, {}, "file"))


def parse_html(file: File, source: str) -> Element:
    from lxml import etree

    if "/xhtml" in source[:2000]:
        source = _EMPTY_IN_XHTML.sub(r"<\1\2></\1>", source)
    parser = etree.HTMLParser(target=_PageBuilder(file, source), encoding="utf-8", no_network=True, huge_tree=True)
    try:
        return etree.fromstring(re.sub("[\x00-\x06]", " ", source).encode("utf-8", "replace"), parser)
    except etree.LxmlError:
        raise file.error("it cannot be read as HTML. Save the page as plain text.") from None


def _mark_lines(page: Element) -> None:
    styled = (each for each in page.iterfind(".//*[@style]") if _KEEPS_LINES.search(each.attrib["style"]))
    for block in (*page.iter("pre"), *styled):
        for element in block.iter():
            element.text = element.text and element.text.replace("\n", BREAK)
            if element is not block:
                element.tail = element.tail and element.tail.replace("\n", BREAK)
    for element in page.iterfind(".//*[@class]"):
        if element.tag in ("div", "p", "span") and _VERSE_LINE.search(element.attrib["class"]):
            element.tag = "verse-line"
    for group in [each for each in page.iter() if len(each)]:
        is_verse = not _VERSE.isdisjoint(kinds_of(group))
        is_bare = is_verse and not any((text or "").strip() for text in (group.text, *(each.tail for each in group)))
        tags = ("div", "p", *["span"] * (is_bare and group.find("br") is None))
        # Lines stand in a stanza, or follow one another with a class of their own.
        lines = [each for each in group if each.tag in tags and (is_verse or not _VERSE.isdisjoint(kinds_of(each)))]
        for line in filter(_is_one_line, lines if len(lines) > 1 else ()):
            line.tag = "verse-line"


def _is_one_line(element: Element) -> bool:
    inner = (each for each in element.iter() if each is not element)
    if any(each.tag in (*_BLOCKS, "br", "verse-line") for each in inner):
        return False
    return 0 < len(text_of(element)) <= _LONGEST_LINE


def _mark_initials(page: Element) -> None:
    """A chapter's first letter may be a picture, or a block of its own."""
    for element in [*page.iter("img"), *page.iterfind(".//div[@class]")]:
        is_picture = element.tag == "img"
        letter = element.get("alt", "").strip() if is_picture else (element.text or "").strip() * (len(element) == 0)
        is_styled = re.search("drop|initial|letter|lettrine", element.get("class", ""), re.I)
        if _INITIAL.fullmatch(letter) and (is_styled or is_picture):
            element.text = letter
            SubElement(element, "initial")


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
    if WHY in child.attrib:
        return child.attrib[WHY]
    if child.tag in _BY_TAG and not (child.tag == "footer" and parent.tag == "blockquote"):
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
