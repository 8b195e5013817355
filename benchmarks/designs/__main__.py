"""Every analysis against every study design that applies to it, with default settings.

    python -m benchmarks.designs FOLDER [--runs 400] [--only WORD ...] [--workers 2]

The folder holds the tables that `texts.py` names. Each row gives the share of runs with a confident finding, and the
share in which the analysis said that it cannot tell. In a row without a true effect, every finding is false.
"""

import argparse
import zlib
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from benchmarks.designs import many_texts, one_corpus, timeline
from benchmarks.designs.texts import Texts
from vlmc_core.replication import replicate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--only", nargs="+", default=[""], help="rows whose analysis or design has one of these")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    texts = Texts(arguments.folder)
    print("| analysis | design | truth | found | cannot tell | runs |\n| --- | --- | --- | ---: | ---: | ---: |")
    with ProcessPoolExecutor(arguments.workers) if arguments.workers > 1 else nullcontext() as executor:
        for row in (row for module in (many_texts, timeline, one_corpus) for row in module.rows(texts)):
            if any(word in f"{row.analysis} {row.design} {row.truth}" for word in arguments.only):
                seed = zlib.crc32(row.design.encode()) + arguments.seed
                found, refused = np.mean(replicate(row.run, arguments.runs, seed=seed, executor=executor), axis=0)
                cells = f"{found:.1%} | {refused:.1%} | {arguments.runs}"
                print(f"| {row.analysis} | {row.design} | {row.truth} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
