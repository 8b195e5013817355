"""What text recognition gives: ALTO, PAGE and hOCR, in reading order and without what stands in the margins."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.html import parse_html
from vlmc_core.reading.readers.markup import goes_on, parse_xml, text_of
from vlmc_core.reading.readers.prose import prose_documents

_MARGINS = "in margins, notes and running heads"
_BESIDE_THE_TEXT = re.compile(
    r"header|footer|page-?(?:no|number)|catch-?word|signature-mark|marginalia|footnote|endnote|caption|"
    r"RunningTitleZone|NumberingZone|QuireMarksZone|MarginTextZone",  # the last are SegmOnto's
    re.I,
)
_HOCR_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_HOCR_BLOCKS = {"ocr_page", "ocr_carea", "ocrx_block", "ocr_par"}

Block = list[str]  # its lines


def _documents(file: File, blocks: Iterable[Block], pages: int) -> list[Document]:
    """A sentence or a word may go on in the next column or page, and a large initial is a block of its own."""
    pieces: list[str] = []
    for text in filter(None, ("\n".join(filter(None, map(str.strip, block))) for block in blocks)):
        if not pieces:
            pieces.append(text)
        elif len(pieces[-1]) == 1 and pieces[-1].isupper() and not text[:2].istitle():
            pieces[-1] += text
        else:
            is_continued = (text[0].islower() or text[0] in ",;." or pieces[-1][-1] in ",;") and goes_on(
                pieces[-1], text
            )
            pieces += ["\n" if is_continued else "\n\n", text]
    if pages == 1:
        text = "it holds one page, which counts as a document. The pages of one book are not independent texts"
        file.note("single_page", f"{text}, so put each book in a folder of its own, and make 'folder' the unit.")
    return prose_documents(file, "".join(pieces))


def _beside(file: File, lines: Block) -> Block:
    file.leave_out(len(" ".join(lines).split()), "word", _MARGINS)
    return []


def read_alto(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    beside = {each.get("ID") for each in root.iterfind("Tags/*") if _BESIDE_THE_TEXT.match(each.get("LABEL", ""))}
    margins = {
        block
        for each in root.iterfind("Layout/Page/*")
        if each.tag.endswith("Margin")
        for block in each.iter("TextBlock")
    }
    order = [each.get("REF", "") for each in root.iterfind("ReadingOrder//ElementRef")]
    ranks = {name: rank for rank, name in enumerate(name for names in order for name in names.split())}
    blocks = []
    for page in root.iterfind("Layout/Page"):
        for block in sorted(page.iter("TextBlock"), key=lambda each: ranks.get(each.get("ID", ""), len(ranks))):
            lines = list(map(_alto_line, block.iterfind("TextLine")))
            is_beside = block in margins or not beside.isdisjoint(block.get("TAGREFS", "").split())
            blocks.append(_beside(file, lines) if is_beside else lines)
    return _documents(file, blocks, len(root.findall("Layout/Page")))


def _alto_line(line: Element) -> str:
    """Both halves of a divided word may give the whole of it, which is then read once."""
    words, is_whole = list[str](), False
    for each in line:
        kind, whole, content = each.get("SUBS_TYPE"), each.get("SUBS_CONTENT"), each.get("CONTENT", "")
        if each.tag == "HYP" and words and not is_whole:
            words[-1] = words[-1].rstrip("-¬⸗=\xad") + "-"
        elif each.tag == "String":
            is_whole = bool(whole) and kind == "HypPart1"
            if whole and kind == "HypPart2":  # a mark after the word may be in this half alone
                words.append(re.split(r"\w", content)[-1] if whole[-1].isalnum() else "")
            else:
                words.append(
                    whole if whole and is_whole else content + "-" * (kind == "HypPart1" and content[-1:].isalpha())
                )
    return " ".join(filter(None, words))


def read_page(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    ranks = {name: rank for rank, name in enumerate(_reading_order(root))}
    regions = [each for each in root.iter() if each.tag in ("TextRegion", "TableCell")]
    blocks = []
    for region in sorted(regions, key=lambda each: ranks.get(each.get("id", ""), len(ranks))):
        lines = [
            _equivalent(line) or " ".join(map(_equivalent, line.iterfind("Word")))
            for line in _by_index(region.findall("TextLine"))
        ]
        if not any(lines) and region.find("TextRegion") is None:  # each level may repeat the text of those below it
            lines = _equivalent(region).split("\n")
        custom = re.search(r"structure *\{[^{}]*?type:([\w-]+)", region.get("custom", ""))  # as Transkribus has it
        is_beside = _BESIDE_THE_TEXT.match(region.get("type") or (custom[1] if custom else ""))
        blocks.append(_beside(file, lines) if is_beside else lines)
    return _documents(file, blocks, len(root.findall("Page")))


def _reading_order(root: Element) -> Iterator[str]:
    waiting = root.findall("Page/ReadingOrder")
    while waiting:
        group = waiting.pop()
        if name := group.get("regionRef"):
            yield name
        waiting += reversed(_by_index(list(group)))


def _by_index(elements: list[Element]) -> list[Element]:
    def index(element: Element) -> int:
        stated = element.get("index") or element.get("custom", "").partition("readingOrder {index:")[2]
        return int(found[0]) if (found := re.match("[0-9]{1,9}", stated)) else 0

    return sorted(elements, key=index)


def _equivalent(element: Element) -> str:
    """Of several readings, the one with the lowest index is the main one."""
    readings = _by_index(element.findall("TextEquiv"))
    return (readings[0].findtext("Unicode") or readings[0].findtext("PlainText") or "") if readings else ""


def read_hocr(file: File) -> list[Document]:
    blocks: list[Block] = [[]]
    waiting, pages = [parse_html(file, file.text)], 0
    while waiting:
        element = waiting.pop()
        kinds = set(element.get("class", "").split())
        pages += "ocr_page" in kinds
        # Tesseract gives a heading's line the class that the specification keeps for a running head's block.
        is_line = not kinds.isdisjoint(_HOCR_LINES) and (element.tag == "span" or "ocr_line" in kinds)
        beside = (_BESIDE_THE_TEXT.match(kind[4:]) for kind in kinds - ({"ocr_header"} if is_line else set()))
        if any(beside):
            _beside(file, [text_of(element)])
        elif is_line or "ocrx_word" in kinds or (kinds & _HOCR_BLOCKS and element.find(".//*[@class]") is None):
            blocks += [[]] * bool(kinds & _HOCR_BLOCKS)
            blocks[-1].append(_hocr_line(element))
        else:
            blocks += [[]] * bool(kinds & _HOCR_BLOCKS)
            waiting += reversed(element)
    return _documents(file, blocks, pages)


def _hocr_line(line: Element) -> str:
    for each in list(line.iter()):
        if each.tag == "del" or each.get("id", "").startswith(("lstm_choices", "timestep")):  # other readings
            each.text, each[:] = None, []
    words = [each for each in line.iter() if "ocrx_word" in each.get("class", "").split()]
    return " ".join("".join(text_of(word).split()) for word in words) if words else text_of(line)
