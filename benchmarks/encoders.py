"""The speed of the encoders and of the concordance: python -m benchmarks.encoders"""

import re
from functools import partial
from itertools import accumulate

import numpy as np

from benchmarks.timing import best_seconds, hardware, seconds
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.passages.concordance import concordance
from vlmc_core.reading.speeches import speeches

WORDS = 1_000_000


def a_million_words() -> list[Document]:
    documents = speeches()[::-1]
    totals = accumulate(len(document.text.split()) for document in documents)
    return documents[: next(count for count, total in enumerate(totals, 1) if total >= WORDS)]


def main() -> None:
    print(hardware())
    documents = a_million_words()
    text = "\n\n".join(document.text for document in documents)
    plain = best_seconds(lambda: re.findall(r"\w+", text))
    print(f"{len(text.split()):,} words of English, tokenised by re.findall(r'\\w+'): {plain:.2f} s")

    first = seconds(partial(encode, documents, {"as": "rhythm", "language": "en"}, name="words"))
    print(f"rhythm, first call, loading the dictionary: {first:.2f} s, {first / plain:.1f} times")
    for language in ("en", "pt", "es"):
        taken = best_seconds(partial(encode, documents, {"as": "rhythm", "language": language}, name="words"), 3)
        print(f"rhythm, by the rules of {language}: {taken:.2f} s, {taken / plain:.1f} times")
    for encoder in ("letters", "word-lengths", "words"):
        print(f"{encoder}: {best_seconds(partial(encode, documents, {'as': encoder}, name='words'), 2):.2f} s")

    corpus = Corpus.from_sequences([np.random.default_rng(1).integers(0, 5, 10**7, np.uint8)])
    taken = best_seconds(lambda: concordance(corpus, "201", depth=4).passages(), 3)
    print(f"concordance of a context in 10,000,000 symbols, with its first page: {taken:.2f} s")


if __name__ == "__main__":
    main()
