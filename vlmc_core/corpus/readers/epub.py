"""EPUB books: the pages of the spine in order, without the cover, the contents or the notes."""

import posixpath
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from vlmc_core.corpus.decoding import decode
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.archives import Archive
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.html import hidden_classes, page_text, parse_html
from vlmc_core.corpus.readers.markup import parse_xml, text_of
from vlmc_core.corpus.readers.prose import CHAPTER, prose_documents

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
    chapters = []
    for number, (name, is_text) in enumerate(spine.items(), 1):
        page = parse_html(file, decode(book.archive.read(name), place=f"{name} in {file.path}")[0] or " ")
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
