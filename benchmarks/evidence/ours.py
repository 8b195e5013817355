"""`classify` on a split, as a user would run it."""

from typing import Any

import numpy as np

import vlmc_core as vlmc
from benchmarks.evidence.splits import Split
from vlmc_core.attribution.result import Classification
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.settings import encoder_for


def classified(split: Split, n_candidates: int | None = None) -> Classification:
    """The authors after the first `n_candidates` are reference authors."""
    documents = [
        Document(f"{work} {number}", {"author": author, "work": work}, text)
        for author, works in split.known.items()
        for work, texts in works.items()
        for number, text in enumerate(texts)
    ]
    known = encode(documents, MANY_WORDS, name="known")
    questioned = [Document(str(number), text=each.text) for number, each in enumerate(split.questioned)]
    unknown = encode(questioned, encoder_for(known.encoder, known.alphabet), name="questioned")
    origin = np.array([each.metadata["author"] for each in documents])
    authors = [known.select(origin == name, name=name) for name in split.known]
    reference = None if n_candidates is None else authors[n_candidates:]
    return vlmc.classify(authors[:n_candidates], unknown, reference=reference, unit="work")


def answers(split: Split, n_candidates: int | None = None) -> Any:
    """A record for each questioned text."""
    verdicts = classified(split, n_candidates).verdicts
    ratios, best, outcome, *_ = verdicts.weighed
    kinds = [("ratios", float, ratios.shape[1:]), ("best", int), ("nearest", int), ("outcome", "U24")]
    return np.array(list(zip(ratios, best, verdicts.closest, outcome, strict=True)), kinds)
