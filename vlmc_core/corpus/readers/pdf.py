"""PDF files that have a text layer."""

import io
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.prose import prose_documents
from vlmc_core.errors import InputError
from vlmc_core.wording import plural

MAX_PAGES = 5_000

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it logs each flaw that it works around


def read_pdf(file: File) -> list[Document]:
    pages = []
    for page, done in _pages(file):
        pages.append([line.strip() for line in page.strip().splitlines()])
        file.report(done)
    if not any(pages):
        raise file.error("this PDF has no text layer, as with a scan. Run text recognition (OCR) on it first.")
    if blank := sum(not page for page in pages):
        file.warn(f"no text was found on {plural(blank, 'page')} of {len(pages):,}. Check whether they are scans.")
    text = "\n".join(_without_margins(pages))
    text = re.sub("[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return prose_documents(file, _rejoined(text))


def _pages(file: File) -> Iterator[tuple[str, float]]:
    from pypdf import PdfReader

    try:
        reader = PdfReader(io.BytesIO(file.data))
        if reader.is_encrypted and not reader.decrypt(""):
            raise file.error("this PDF needs a password. Save a copy without one.")
        if len(reader.pages) > MAX_PAGES:
            raise file.error(f"it has {len(reader.pages):,} pages, and the limit is {MAX_PAGES:,}. Split it.")
        for number, page in enumerate(reader.pages, 1):
            text = page.extract_text().encode("utf-8", "replace").decode()
            file.allowance.spend(len(text), file.path)
            yield text, number / len(reader.pages)
    except InputError:
        raise
    except Exception:  # on a damaged file pypdf raises errors of every kind
        raise file.error("this PDF is damaged or protected. Print it to a new PDF, or save it as text.") from None


def _without_margins(pages: list[list[str]]) -> Iterator[str]:
    """Drop page numbers, and first or last lines that most pages repeat."""

    def shape(line: str) -> str:
        return re.sub(r"\d+", "0", line)

    edges = Counter(line for page in pages for line in set(map(shape, page[:1] + page[-1:])))
    for page in pages:
        for index, line in enumerate(page):
            repeated = edges[shape(line)] > max(2, len(pages) / 3) or shape(line).strip("-– ") == "0"
            if not (repeated and index in (0, len(page) - 1)):
                yield line


def _rejoined(text: str) -> str:
    """Join words that a line end divides. The hyphen stays if the text has it there inside a line too."""
    hyphenated = set(re.findall(r"(?<!\w)\w++-\w+", text.lower()))

    def join(found: re.Match[str]) -> str:
        whole = f"{found[1]}-{found[2]}"
        return whole if whole.lower() in hyphenated or not found[2][0].islower() else found[1] + found[2]

    return re.sub(r"(?<!\w)(\w++)[-\u2010]\n(\w+)", join, text)
