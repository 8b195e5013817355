"""How long the overview takes, in processor seconds, once the corpus is loaded: python -m benchmarks.overview FOLDER

The folder holds eltec-english.csv and novels.csv. Their sentences, drawn at random, also stand in for 100 whole novels.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.speeches import speeches

NOVEL = 4_000  # sentences, which is about 100,000 words


def measure(name: str, documents: list[Document]) -> None:
    corpus, times = encode(documents, {"as": "rhythm", "language": "en"}, name=name), []
    started = time.process_time()
    result = vlmc.overview(corpus, so_far=lambda _: times.append(time.process_time() - started))
    _ = result.notices  # which look for outliers
    words = len(result.column("words").corpus)
    print(f"| {name} | {words:,} | {times[0]:.1f} | {time.process_time() - started:.1f} |", flush=True)


def main(folder: Path) -> None:
    eltec, rng = pd.read_csv(folder / "eltec-english.csv", dtype=str), np.random.default_rng(0)
    about = eltec[["author", "gender", "year"]].to_dict("records")
    print("| corpus | words | first column | whole grid |\n| --- | ---: | ---: | ---: |")
    measure("99 samples of novels", [Document(str(k), about[k], text) for k, text in enumerate(eltec["text"])])
    measure("the addresses", speeches())
    sentences = " ".join([*eltec["text"], *pd.read_csv(folder / "novels.csv")["text"]]).split(". ")
    texts = (". ".join(sentences[index] for index in rng.integers(len(sentences), size=NOVEL)) for _ in range(100))
    measure("100 novels", [Document(str(k), about[k % len(about)], text) for k, text in enumerate(texts)])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
