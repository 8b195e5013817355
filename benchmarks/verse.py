"""How many hendecasyllables get eleven syllables, and their published scansion.

python -m benchmarks.verse sonnets.csv  # with the columns author, met and text
"""

import argparse

import pandas as pd

from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode

_MARKS = {"0": "-", "1": "+", "2": "-", "3": "+", "4": ""}


def scansions(lines: list[str], *, join_vowels: bool) -> list[str]:
    settings = {"as": "rhythm", "language": "es", "line_ends": True, "join_vowels": join_vowels, "classes": _MARKS}
    corpus = encode([Document("line", text=line) for line in lines], settings, name="lines")
    return ["".join(corpus.sequence(index)) for index in range(len(lines))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table")
    parser.add_argument("--author", help="measure only this one")
    parser.add_argument("--show", type=int, default=0, metavar="N", help="list N lines of another length")
    arguments = parser.parse_args()
    for author, own in pd.read_csv(arguments.table, dtype=str).groupby("author"):
        if arguments.author not in (None, author):
            continue
        for join_vowels in (False, True):
            lines = own.assign(ours=scansions(own["text"].tolist(), join_vowels=join_vowels))
            eleven, same = lines["ours"].str.len() == 11, lines["ours"] == lines["met"]
            print(f"{author}, {len(own)} lines, {join_vowels=}: {eleven.mean():.1%} eleven, {same.mean():.1%} the same")
        for line in lines[~eleven].head(arguments.show).itertuples():
            print(f"{line.ours:<14}{line.met:<14}{line.text}")


if __name__ == "__main__":
    main()
