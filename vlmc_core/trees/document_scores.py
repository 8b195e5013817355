"""A model's log-loss on each document of a corpus, and a text shaded by how much each symbol surprised the model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import Spelling, visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Points, Rule
from vlmc_core.encoding.options import OTHER, encoder_of, lacks_vocabulary
from vlmc_core.encoding.settings import ENCODED_DIFFERENTLY
from vlmc_core.escape import for_html
from vlmc_core.notices import Notice, distinct, notice_fields
from vlmc_core.result import Result
from vlmc_core.trees.scoring import MAX_BITS, document_sums, model_codes
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.trees.protocol import Model


def scores_chart(scores: DocumentScores) -> Chart:
    filled, bits = np.flatnonzero(scores.lengths), scores.by_document
    hover = [f"{shorten(scores.names[index], 60)}: {bits[index]:.3f}" for index in filled]
    dots = Points(filled + 1, bits[filled], size=7, hover=hover)
    whole = Rule("y", scores.bits_per_symbol, name="whole corpus", dash="dash")
    return Chart([dots, whole], Axis("Document", numbers="whole"), Axis("Bits per symbol"), inches=(6.5, 3))


@dataclass(frozen=True, eq=False, repr=False)
class DocumentScores(Result):
    model_name: str
    corpus_name: str
    names: tuple[str, ...]
    lengths: Integers  # (n_documents,)
    bits: Floats  # (n_documents,) the sum over each document's symbols
    unknown: Integers  # (n_documents,) symbols outside the model's alphabet
    notices: tuple[Notice, ...] = ()
    model_kind: str = "tree"

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def bits_per_symbol(self) -> float:
        return float(self.bits.sum() / max(self.lengths.sum(), 1))

    @property
    def by_document(self) -> Floats:
        """Bits per symbol. An empty document has 0."""
        return self.bits / np.maximum(self.lengths, 1)

    def summary(self) -> str:
        return (
            f"The {self.model_kind} of {self.model_name} predicts {self.corpus_name} at {self.bits_per_symbol:.3f} "
            f"bits per symbol ({plural(int(self.lengths.sum()), 'symbol')} in {plural(len(self.names), 'document')})."
        )

    def to_dict(self) -> dict[str, Any]:
        columns = (self.names, self.lengths.tolist(), self.by_document.tolist(), self.unknown.tolist())
        keys = ("name", "length", "bits_per_symbol", "unknown_symbols")
        return {
            "model": self.model_name,
            "corpus": self.corpus_name,
            "bits_per_symbol": self.bits_per_symbol,
            **notice_fields(self.notices),
            "documents": [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)],
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = {"document": self.names, "symbols": self.lengths, "bits per symbol": self.by_document}
        return pd.DataFrame(columns | ({"unknown symbols": self.unknown} if self.unknown.any() else {}))

    def chart(self) -> Chart:
        return scores_chart(self)


def score_documents(
    model: Model, corpus: Corpus, model_notices: Sequence[Notice], *, as_written: bool = False, kind: str = "tree"
) -> DocumentScores:
    """A model whose probabilities are used `as_written` may give a symbol no chance."""
    bits = model.surprisal_bits(corpus)
    foreign = (model_codes(model, corpus) == len(model.alphabet)) & (corpus.frequencies > 0)
    unknown = np.zeros(len(corpus.documents), np.int64)
    serious = distinct(notice for notice in (*corpus.notices, *model_notices) if notice.severity == "serious")
    notices = [*serious, *_encoding_notices(model, corpus)]
    if foreign.any():
        unknown = document_sums(foreign[corpus.symbols], corpus).astype(np.int64)
        examples = listing([repr(corpus.alphabet[code]) for code in np.flatnonzero(foreign)])
        text = (
            f"{corpus.name} has {plural(int(unknown.sum()), 'symbol')} outside the model's alphabet: {examples}. "
            "Each is scored like a symbol that was never seen. Check that the text is encoded as the model's was."
        )
        notices.append(Notice("unknown_symbols", text))
    if as_written and (impossible := int((bits >= MAX_BITS).sum() - unknown.sum())):
        text = (
            f"The model gives no chance to {plural(impossible, 'symbol')} of {corpus.name}. "
            f"Each is counted as {MAX_BITS:g} bits."
        )
        notices.append(Notice("impossible_symbols", text))
    names = tuple(document.name for document in corpus.documents)
    sums = document_sums(bits, corpus)
    return DocumentScores(model.name, corpus.name, names, np.diff(corpus.offsets), sums, unknown, tuple(notices), kind)


def _encoding_notices(model: Model, corpus: Corpus) -> list[Notice]:
    """Where the corpus has the model's symbols, but they stand for something else."""
    ours, theirs = model.encoder.get("as"), corpus.encoder.get("as")
    if ours != theirs and not any(encoder_of(each.encoder).copies_labels for each in (model, corpus)):
        text = f"The model's corpus was encoded as {ours}, and {corpus.name} as {theirs}. Encode them alike."
        return [Notice(ENCODED_DIFFERENTLY, text, "serious")]
    chose_its_own = corpus.encoder.get("pool") or lacks_vocabulary(corpus.encoder)
    lost = sorted(set(model.alphabet) - set(corpus.alphabet))
    if chose_its_own and OTHER in corpus.alphabet and lost:
        text = (
            f"{corpus.name} pools its own rare symbols as {OTHER}, which hides any {listing(list(map(repr, lost)))} "
            "from the model. Encode it with the model's own symbols, or together with the model's corpus."
        )
        return [Notice("pooled_symbols", text)]
    return []


# A stretch of a document as HTML, with each symbol's text shaded by how much it surprised a model.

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
        return list(_bare(symbols, costs, Spelling(document.alphabet, document.symbol_names)))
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


def _bare(symbols: list[str], costs: list[float], spelling: Spelling) -> Iterator[Piece]:
    for symbol, cost in zip(symbols, costs, strict=True):
        yield Piece(spelling.sign(symbol), (symbol,), cost)
        if spelling.joiner:
            yield Piece(spelling.joiner)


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
