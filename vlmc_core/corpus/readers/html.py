"""Web pages, without their scripts, menus and footers."""

import re
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.markup import Builder, running_text, text_of
from vlmc_core.corpus.readers.prose import prose_documents

_BLOCKS = {
    *(f"h{level}" for level in range(1, 7)),
    *("p", "div", "li", "dt", "dd", "td", "th", "caption", "figcaption", "blockquote", "pre", "hr", "address"),
    *("section", "article", "main", "header", "ul", "ol", "table", "center", "summary"),
}
_LEFT_OUT = {"title", "script", "style", "noscript", "template", "nav", "footer", "aside", "svg", "button", "select"}


class _PageBuilder(Builder):
    """Browsers show what follows </html> too, so the whole page goes inside one more element."""

    def __init__(self, file: File) -> None:
        super().__init__(file, file.text)
        self.start("page", {})


def read_html(file: File) -> list[Document]:
    from lxml import etree

    parser = etree.HTMLParser(target=_PageBuilder(file), encoding="utf-8", no_network=True, huge_tree=True)
    try:
        page = etree.fromstring(re.sub("[\x00\x01]", " ", file.text).encode("utf-8", "replace"), parser)
    except etree.LxmlError:
        raise file.error("it cannot be read as HTML. Save the page as plain text.") from None
    main = page.find(".//main")
    text = running_text(main if text_of(main) else page, blocks=_BLOCKS, spaces={"br"}, left_out=_is_left_out)
    about = {
        "title": text_of(page.find(".//title")),
        "language": next((each.get("lang", "") for each in page.iter("html")), ""),
        "author": next((each.get("content", "") for each in page.iterfind(".//meta[@name='author']")), ""),
    }
    return prose_documents(file, text, {name: value for name, value in about.items() if value})


def _is_left_out(child: Element, parent: Element) -> bool:
    return child.tag in _LEFT_OUT or child.tag in ("rt", "rp") or "hidden" in child.attrib
