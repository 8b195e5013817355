"""How often a tagger, given a treebank's bare text, agrees with the treebank's own annotation.

python -m benchmarks.tag_agreement english-ewt-five-genres.conllu [--tagger en_core_web_sm]
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence

from vlmc_core import read
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode

_MEASURED = {
    "part of speech": {"as": "pos"},
    "relation": {"as": "relation"},
    "Number": {"as": "feature", "feature": "Number"},
    "Tense": {"as": "feature", "feature": "Tense"},
}


def labels_by_place(documents: Sequence[Document], settings: dict[str, str]) -> dict[tuple[str, int], str]:
    """By the word's letters and how many letters precede it, which does not depend on spacing."""
    corpus = encode(documents, settings, name="treebank")
    assert corpus.spans is not None
    labels = {}
    for index, document in enumerate(documents):
        spans = corpus.spans[corpus.offsets[index] : corpus.offsets[index + 1]].tolist()
        for (start, end), label in zip(spans, corpus.sequence(index), strict=True):
            labels[f"{index} {document.text[start:end]}", len("".join(document.text[:start].split()))] = label
    return labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank")
    parser.add_argument("--tagger", default="en_core_web_sm")
    arguments = parser.parse_args()
    annotated = read(arguments.treebank, quiet=True).documents
    # Each document is one paragraph, so that the tagger must find the sentences too.
    bare = [Document(each.name, text=" ".join(each.text.split())) for each in annotated]
    for name, settings in _MEASURED.items():
        theirs, started = labels_by_place(annotated, settings), time.process_time()
        ours = labels_by_place(bare, {**settings, "tagger": arguments.tagger})
        pairs = Counter((label, ours[place]) for place, label in theirs.items() if place in ours)
        agreed = sum(count for (first, second), count in pairs.items() if first == second)
        confused = [f"{a} as {b} {count}" for (a, b), count in pairs.most_common() if a != b][:4]
        print(
            f"{name}: {len(theirs):,} tokens, {pairs.total() / len(theirs):.1%} divided alike; "
            f"agreement {agreed / pairs.total():.1%} of those, {agreed / len(theirs):.1%} of all; "
            f"{time.process_time() - started:.1f} s; {', '.join(confused)}"
        )


if __name__ == "__main__":
    main()
