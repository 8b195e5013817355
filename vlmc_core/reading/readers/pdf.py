"""PDF files that have a text layer."""

import io
import logging
import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from vlmc_core.corpus.document import Document
from vlmc_core.errors import InputError
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.prose import prose_documents
from vlmc_core.reading.readers.typography import with_accents_placed
from vlmc_core.wording import plural

MAX_PAGES = 5_000

_MARGIN = 3  # lines at the top or the bottom of a page
_NEARBY = 4  # pages each way, as a chapter has its own running head and left pages differ from right ones
_PAGE_NUMBER = re.compile(r"[-–—\[( ]*(?:0|x{0,3}(?:ix|iv|v?i{1,3}|v|x))[-–—\]) ]*")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it logs each flaw that it works around


def read_pdf(file: File) -> list[Document]:
    pages = []
    for page, done in _pages(file):
        pages.append([line.strip() for line in page.strip().splitlines()])
        file.report(done)
    if not any(pages):
        raise file.error("this PDF has no text layer, as with a scan. Run text recognition (OCR) on it first.")
    file.count(len(pages), "page")
    if blank := sum(not page for page in pages):
        file.leave_out(blank, "page", "with no text")
        file.warn(
            "blank_pages",
            f"no text was found on {plural(blank, 'page')} of {len(pages):,}. Check whether they are scans.",
        )
    for edge in (0, -1):
        _drop_margin(file, pages, edge)
    text = "\n".join(line for page in pages for line in page)
    if _RIGHT_TO_LEFT.search(text):
        file.note(
            "text_order_inferred",
            "a PDF does not store the order of right-to-left text, so it was inferred. Check it in the preview.",
        )
    return prose_documents(file, with_accents_placed(text))


def _pages(file: File) -> Iterator[tuple[str, float]]:
    from pypdf import PdfReader

    try:
        reader = PdfReader(io.BytesIO(file.data))
        if reader.is_encrypted and not reader.decrypt(""):
            raise file.error("this PDF needs a password. Save a copy without one.")
        if len(reader.pages) > MAX_PAGES:
            raise file.error(f"it has {len(reader.pages):,} pages, and the limit is {MAX_PAGES:,}. Split it.")
        for number, page in enumerate(reader.pages, 1):
            text = page.extract_text()
            text = (
                (_in_reading_order(page) if _RIGHT_TO_LEFT.search(text) else text).encode("utf-8", "replace").decode()
            )
            file.allowance.spend(len(text), file.path)
            yield text, number / len(reader.pages)
    except InputError:
        raise
    except Exception:  # on a damaged file pypdf raises errors of every kind
        raise file.error("this PDF is damaged or protected. Print it to a new PDF, or save it as text.") from None


def _in_reading_order(page: Any) -> str:
    """pypdf turns the letters of each right-to-left run, and leaves the runs as they were drawn."""
    lines: list[list[tuple[str, float]]] = [[]]

    def visit(text: str, page_matrix: list[float], matrix: list[float], *_: object) -> None:
        for index, piece in enumerate(text.split("\n")):
            if index:
                lines.append([])
            if piece:
                lines[-1].append((piece, matrix[4] * page_matrix[0] + page_matrix[4]))

    page.extract_text(visitor_text=visit)
    texts = ["".join(piece for piece, _ in line) for line in lines]
    leftward = 2 * len(_RIGHT_TO_LEFT.findall("".join(texts))) > sum(map(str.isalpha, "".join(texts)))
    return "\n".join(
        _turned(line, leftward) if _RIGHT_TO_LEFT.search(text) else text
        for line, text in zip(lines, texts, strict=True)
    )


def _turned(line: list[tuple[str, float]], leftward: bool) -> str:
    """One line's runs in reading order. `leftward` is the direction of the page as a whole."""
    pieces = [piece for piece, _ in line]
    places = [place for piece, place in line if _RIGHT_TO_LEFT.search(piece)]
    if sum(other < one for one, other in pairwise(places)) > (len(places) - 1) / 2:
        return "".join(pieces)  # drawn from the right
    # True for a run that goes against the page. Spaces and marks between two such runs go with them.
    against = [
        bool(_RIGHT_TO_LEFT.search(piece)) != leftward if any(map(str.isalnum, piece)) else None for piece in pieces
    ]
    strong = [index for index, kind in enumerate(against) if kind is not None]
    for one, other in pairwise(strong):
        against[one + 1 : other] = [against[one] and against[other]] * (other - one - 1)
    runs = []
    for is_against, run in groupby(zip(pieces, against, strict=True), key=lambda pair: bool(pair[1])):
        own = [piece for piece, _ in run]
        if is_against != leftward:
            own = [piece if any(map(str.isalnum, piece)) else _marks_turned(piece) for piece in reversed(own)]
        runs.append("".join(own))
    return "".join(reversed(runs) if leftward else runs)


def _marks_turned(marks: str) -> str:
    """A mark follows its word, and the space follows the mark."""
    return marks.strip()[::-1] + " " * (marks != marks.strip())


def _drop_margin(file: File, pages: list[list[str]], edge: int) -> None:
    """Drop page numbers, and the lines at this edge that nearby pages repeat but for their numbers."""
    open_pages = list(range(len(pages)))
    for depth in range(_MARGIN):
        shapes = [re.sub(r"\d+", "0", page[edge]) if page else None for page in pages]
        dropped = []
        for index in open_pages:
            if (shape := shapes[index]) is None or (depth and len(pages[index]) == 1):
                continue
            repeats = shapes[max(index - _NEARBY, 0) : index + _NEARBY + 1].count(shape)
            enough = 2 if len(pages) == 2 and len(pages[index]) > 2 else 3
            if repeats >= enough or (not depth and _PAGE_NUMBER.fullmatch(shape)) or (depth and not shape):
                file.leave_out(len(pages[index].pop(edge).split()), "word", "in running heads and page numbers")
                dropped.append(index)
        open_pages = dropped
