"""A model's log-loss on each document of a corpus."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.cautions import is_caution
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.encoders.options import OTHER
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.result import Result
from vlmc_core.trees.score_chart import scores_chart
from vlmc_core.trees.scoring import MOST_BITS, document_sums, model_codes
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.trees.protocol import Model


@dataclass(frozen=True, eq=False, repr=False)
class DocumentScores(Result):
    model_name: str
    corpus_name: str
    names: tuple[str, ...]
    lengths: Integers  # (n_documents,)
    bits: Floats  # (n_documents,) the sum over each document's symbols
    unknown: Integers  # (n_documents,) symbols outside the model's alphabet
    warnings: tuple[str, ...] = ()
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
            f"Under the {self.model_kind} of {self.model_name}, {self.corpus_name} costs "
            f"{self.bits_per_symbol:.3f} bits per symbol "
            f"({plural(int(self.lengths.sum()), 'symbol')} in {plural(len(self.names), 'document')})."
        )

    def to_dict(self) -> dict[str, Any]:
        columns = (self.names, self.lengths.tolist(), self.by_document.tolist(), self.unknown.tolist())
        keys = ("name", "length", "bits_per_symbol", "unknown_symbols")
        return {
            "model": self.model_name,
            "corpus": self.corpus_name,
            "bits_per_symbol": self.bits_per_symbol,
            "warnings": list(self.warnings),
            "documents": [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)],
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = {"document": self.names, "symbols": self.lengths, "bits per symbol": self.by_document}
        return pd.DataFrame(columns | ({"unknown symbols": self.unknown} if self.unknown.any() else {}))

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(scores_chart(self), format)


def score_documents(
    model: Model, corpus: Corpus, model_warnings: Sequence[str], *, as_written: bool = False, kind: str = "tree"
) -> DocumentScores:
    """A model whose laws are used `as_written` may give a symbol no chance."""
    bits = model.surprisal_bits(corpus)
    foreign = (model_codes(model, corpus) == len(model.alphabet)) & (corpus.frequencies > 0)
    unknown = np.zeros(len(corpus.documents), np.int64)
    cautions = dict.fromkeys(filter(is_caution, (*corpus.warnings, *model_warnings)))
    warnings = [*cautions, *_encoding_warnings(model, corpus)]
    if foreign.any():
        unknown = document_sums(foreign[corpus.symbols], corpus).astype(np.int64)
        examples = listing([repr(corpus.alphabet[code]) for code in np.flatnonzero(foreign)])
        warnings.append(
            f"{corpus.name} has {plural(int(unknown.sum()), 'symbol')} outside the model's alphabet: {examples}. "
            "Each costs what a symbol that was never seen does. Check that the text is encoded as the model's was."
        )
    if as_written and (impossible := int((bits >= MOST_BITS).sum() - unknown.sum())):
        warnings.append(
            f"The model gives no chance to {plural(impossible, 'symbol')} of {corpus.name}. "
            f"Each is counted as {MOST_BITS:g} bits."
        )
    names = tuple(document.name for document in corpus.documents)
    sums = document_sums(bits, corpus)
    return DocumentScores(model.name, corpus.name, names, np.diff(corpus.offsets), sums, unknown, tuple(warnings), kind)


def _encoding_warnings(model: Model, corpus: Corpus) -> list[str]:
    """Where the corpus has the model's symbols, but they stand for something else."""
    ours, theirs = model.encoder.get("as"), corpus.encoder.get("as")
    if ours and theirs and ours != theirs and not {ours, theirs} & {"symbols", "tier"}:
        return [f"The model's corpus was encoded as {ours}, and {corpus.name} as {theirs}. Encode them alike."]
    chose_its_own = corpus.encoder.get("pool") or (theirs == "words" and not corpus.encoder.get("vocabulary"))
    lost = sorted(set(model.alphabet) - set(corpus.alphabet))
    if chose_its_own and OTHER in corpus.alphabet and lost:
        return [
            f"{corpus.name} pools its own rare symbols as {OTHER}, which hides any {listing(list(map(repr, lost)))} "
            "from the model. Encode it with the model's own symbols, or together with the model's corpus."
        ]
    return []
