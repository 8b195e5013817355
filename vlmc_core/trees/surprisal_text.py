"""A stretch of a document as HTML, with each symbol's text shaded by how much it surprised a model."""

from collections.abc import Iterator
from typing import NamedTuple

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Spelling, visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html
from vlmc_core.wording import shorten

_LONGEST_GAP = 300  # characters between two symbols


class Piece(NamedTuple):
    text: str
    symbols: tuple[str, ...] = ()  # none for the text between symbols
    bits: float = 0.0


def pieces(document: Corpus, bits: Floats, first: int, end: int) -> list[Piece]:
    """For a corpus of one document. Symbols that share their text, as in a contraction, add up in one piece."""
    symbols = [document.alphabet[code] for code in document.symbols[first:end]]
    text, costs = document.documents[0].text, bits[first:end].tolist()
    if document.spans is None or not text:
        return list(_bare(symbols, costs, Spelling(document.alphabet).joiner))
    found: list[Piece] = []
    cursor = None
    for symbol, cost, (start, stop) in zip(symbols, costs, document.spans[first:end].tolist(), strict=True):
        cursor = start if cursor is None else cursor
        if found and start < cursor and stop > start:
            last = found.pop()
            found.append(Piece(last.text + text[cursor:stop], (*last.symbols, symbol), last.bits + cost))
        else:
            found += [Piece(shorten(text[cursor:start], _LONGEST_GAP)), Piece(text[start:stop] or "·", (symbol,), cost)]
        cursor = max(cursor, stop)
    return [piece for piece in found if piece.text]


def _bare(symbols: list[str], costs: list[float], joiner: str) -> Iterator[Piece]:
    for symbol, cost in zip(symbols, costs, strict=True):
        yield Piece(visible(symbol), (symbol,), cost)
        if joiner:
            yield Piece(joiner)


def surprisal_html(
    shown: list[Piece], top_bits: float, *, legend: str = "Surprisal in bits", unit: str = "bits"
) -> str:
    """The shade is full at `top_bits`, from which a piece is also underlined."""
    steps = (Piece(f" {bits:g} ", ("",), bits) for bits in (0, top_bits / 4, top_bits / 2, top_bits * 3 / 4, top_bits))
    scale = "".join(_span(step, top_bits, "") for step in steps)
    body = "".join(_span(piece, top_bits, unit) for piece in shown)
    box = "max-height:300px;overflow-y:auto;line-height:1.75;overflow-wrap:anywhere;white-space:pre-line"
    key = f'<p style="font-size:0.85rem;white-space:pre-wrap;margin:0 0 6px">{legend}: {scale} or more</p>'
    return f'{key}<div class="vlmc-surprisal" style="{box}">{body}</div>'


def _span(piece: Piece, top_bits: float, unit: str) -> str:
    if not piece.symbols:
        return for_html(piece.text)
    style = f"background:{palette.tint(palette.SPECIFIC, 0.7 * min(piece.bits / top_bits, 1))}"
    style += ";text-decoration:underline" if piece.bits >= top_bits else ""
    title = for_html(f"{' '.join(map(visible, piece.symbols))}: {piece.bits:.2f} {unit}") if unit else ""
    return f'<span title="{title}" style="{style}">{for_html(piece.text)}</span>'
