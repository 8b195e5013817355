"""How long the search for copies takes, and how many it finds: python -m benchmarks.copies"""

import time

import numpy as np

from benchmarks.designs.texts import edited
from benchmarks.timing import hardware
from vlmc_core.checks.copies import find_copies
from vlmc_core.study.sources import corpus_of_codes

DOCUMENTS, LENGTH, WORDS = 50_000, 300, 300
EDITS, EACH = (0, 0.01, 0.03, 0.05, 0.1), 200


def main() -> None:
    rng, shares = np.random.default_rng(0), 1 / np.arange(1, WORDS + 1)
    texts = list(rng.choice(WORDS, (DOCUMENTS - EACH * len(EDITS), LENGTH), p=shares / shares.sum()).astype(np.uint16))
    first = len(texts)
    texts += [edited(texts[index], share, rng) for index, share in enumerate(np.repeat(EDITS, EACH))]
    corpus = corpus_of_codes(texts, tuple(f"{word:03}" for word in range(WORDS)), "texts")
    find_copies([corpus.select([0, first])])  # compiles the kernels
    started = time.process_time()
    found = {tuple(document for _, document in same) for same in find_copies([corpus])}
    print(f"{hardware()}. {DOCUMENTS:,} documents of {LENGTH} words: {time.process_time() - started:.1f} s.")
    planted = [(index, first + index) for index in range(DOCUMENTS - first)]
    for share, hits in zip(EDITS, np.reshape([pair in found for pair in planted], (-1, EACH)), strict=True):
        print(f"With {share:.0%} of the words replaced, {hits.sum()} of {EACH} copies are found.")
    print(f"Wrongly found: {len(found - set(planted))}.")


if __name__ == "__main__":
    main()
