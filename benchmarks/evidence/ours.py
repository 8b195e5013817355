"""`classify` on a split, as a user would run it."""

from typing import Any

import numpy as np

import vlmc_core as vlmc
from benchmarks.evidence.splits import Split
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.settings import encoder_for


def classified(split: Split) -> Any:
    documents = [
        Document(f"{work} {number}", {"author": author, "work": work}, text)
        for author, works in split.known.items()
        for work, texts in works.items()
        for number, text in enumerate(texts)
    ]
    known = encode(documents, MANY_WORDS, name="known")
    questioned = [Document(str(number), text=each.text) for number, each in enumerate(split.questioned)]
    unknown = encode(questioned, encoder_for(known.encoder, known.alphabet), name="questioned")
    authors = np.array([each.metadata["author"] for each in documents])
    return vlmc.classify([known.select(authors == name, name=name) for name in split.known], unknown, unit="work")


def answers(split: Split) -> dict[str, np.ndarray]:
    result = classified(split)
    ratios, best, outcome, *_ = result.new.weighed
    return {"ratios": ratios, "best": best, "outcome": outcome.astype(str), "nearest": result.new.closest}
