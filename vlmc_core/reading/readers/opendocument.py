"""OpenDocument texts and spreadsheets, as LibreOffice saves them, packed or flat."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.archives import Archive
from vlmc_core.reading.readers.cells import MAX_CELLS, Merge, Row, Sheet, chosen_rows, too_many_cells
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

_MANIFEST = "META-INF/manifest.xml"
_EDGES = {"p": PARAGRAPH, "h": PARAGRAPH, "s": " ", "tab": " ", "line-break": BREAK, "verse-line": LINE}
_BOXES = ("frame", "custom-shape", "rect", "ellipse", "caption", "g")
_CELL_EDGES = {**_EDGES, "p": BREAK}
_LEFT_OUT = {
    **dict.fromkeys(("note", "annotation"), "in notes and their marks"),
    **dict.fromkeys(("table-of-content", "alphabetical-index"), "in the table of contents"),
    **{"tracked-changes": "in deletions", "ruby-text": "in ruby", "hidden-text": "in hidden text"},
    **dict.fromkeys(("desc", "number", "page-number", "binary-data", "forms", "script"), ""),
}


def read_odt(file: File) -> list[Document]:
    root = _parts(file, "content.xml", "styles.xml", "meta.xml")
    if (body := root.find("*/body/text")) is None:
        raise file.error("this is not an OpenDocument text. Save it as ODT or plain text.")
    hidden = _styles(root, "text-properties[@display='none']")
    set_boxes_aside(file, body, _BOXES)
    verse = {
        each.get("name") for each in root.iter("style") if VERSE_STYLE.search(each.get("parent-style-name", ""))
    } - {None}
    for paragraph in body.iter("p"):
        style = paragraph.get("style-name", "")
        if (style in verse or VERSE_STYLE.search(style)) and text_of(paragraph):
            paragraph.tag = "verse-line"
    text = running_text(file, body, _EDGES, partial(_why_left_out, hidden))
    author = text_of(root.find("*/meta/initial-creator")) or text_of(root.find("*/meta/creator"))
    return prose_documents(file, text, {"title": text_of(root.find("*/meta/title")), "author": author})


def ods_rows(file: File) -> list[Row]:
    root = _parts(file, "content.xml")
    hidden = _styles(root, "table-properties[@display='false']")
    sheets = [
        Sheet(
            table.get("name", "Sheet"),
            table.get("style-name") not in hidden,
            partial(_rows, file, table),
            partial(_merges, table),
        )
        for table in root.iterfind("*/body/spreadsheet/table")
    ]
    return chosen_rows(file, sheets)


def _parts(file: File, *names: str) -> Element:
    """One element that holds these parts of the file."""
    root = Element("parts")
    if not file.data.startswith(b"PK"):
        root.append(parse_xml(file, file.text))
        return root
    archive = Archive(file)
    archive.reserve([name for name in (*names, _MANIFEST) if name in archive.members])
    if _MANIFEST in archive.members and b"encryption-data" in archive.read(_MANIFEST):
        raise file.error("it needs a password. Save a copy without one.")
    root.extend([parse_xml(file, archive.read(name)) for name in names if name in archive.members])
    return root


def _styles(root: Element, having: str) -> set[str]:
    """The names of the styles that have this property, or whose parent has."""
    styles = [each for each in root.iter("style") if each.get("name")]
    own = {each.attrib["name"] for each in styles if each.find(having) is not None}
    return own | {each.attrib["name"] for each in styles if each.get("parent-style-name") in own}


def _why_left_out(hidden: set[str], child: Element, parent: Element) -> str | None:
    if child.get("style-name") in hidden or (child.tag == "section" and child.get("display") == "none"):
        return "in hidden text"
    return "" if child.tag == "title" and parent.tag == "frame" else _LEFT_OUT.get(child.tag)


def _rows(file: File, table: Element) -> Iterator[list[str]]:
    """Empty rows and cells are repeated to the sheet's edge, so they count only when something follows them."""
    skipped = total = 0
    for row in table.iter("table-row"):
        cells: list[str] = []
        width = 0
        for cell in row:
            text, times = _cell_text(file, cell), _times(cell, "number-columns-repeated")
            if text:
                if width + times > MAX_CELLS:
                    raise too_many_cells(file)
                cells += [""] * (width - len(cells)) + [text] * times
            width += times
        times = _times(row, "number-rows-repeated")
        if not cells:
            skipped += times
            continue
        total += skipped + times * (len(cells) + 1)
        if total > MAX_CELLS:
            raise too_many_cells(file)
        file.allowance.spend(times * sum(map(len, cells)), file.path)
        yield from [[]] * skipped + [cells] * times
        skipped = 0


def _merges(table: Element) -> Iterator[Merge]:
    top = 0
    for row in table.iter("table-row"):
        left = 0
        for cell in row:
            if "number-rows-spanned" in cell.attrib or "number-columns-spanned" in cell.attrib:
                yield (
                    top,
                    top + _times(cell, "number-rows-spanned"),
                    left,
                    left + _times(cell, "number-columns-spanned"),
                )
            left += _times(cell, "number-columns-repeated")
        top += _times(row, "number-rows-repeated")


def _times(element: Element, name: str) -> int:
    value = element.get(name, "1")
    return int(value[:12]) if value.isascii() and value.isdigit() else 1


def _cell_text(file: File, cell: Element) -> str:
    """The value, where the cell shows it in some format."""
    if value := cell.get("value") or cell.get("date-value", "").removesuffix("T00:00:00"):
        return value
    if cell.tag == "covered-table-cell" or not len(cell):
        return cell.get("boolean-value", "").upper()
    if len(cell) == 1 and cell[0].tag == "p" and not len(cell[0]):
        return cell[0].text or ""
    return running_text(file, cell, _CELL_EDGES, lambda child, _: "" if child.tag in _LEFT_OUT else None)
