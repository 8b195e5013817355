"""Real texts as letters, tags and words, each divided into a part to fit and a part to hold out."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import vlmc_core as vlmc
from vlmc_core.design.units import in_blocks

_PROSE: dict[str, tuple[str, dict[str, Any]]] = {
    "Emma": ("formats/english-austen-emma-opening.txt", {}),
    "Sentimental Journey": ("formats/english-sterne-sentimental-journey-opening.txt", {}),
    "Os Canibais": ("formats/portuguese-novel-os-canibais.tei.xml", {}),
    "Federalist": ("studies/federalist.csv", {}),
    "Ruslan and Ludmila": ("formats/russian-pushkin-ruslan-windows-1251.txt", {}),
}
_TAGGED: dict[str, tuple[str, dict[str, Any]]] = {
    "Bosque": ("formats/portuguese-bosque-test.conllu", {"encoder": "pos"}),
    "English Web Treebank": ("formats/english-ewt-five-genres.conllu", {"encoder": "pos"}),
    "PUD Finnish": ("studies/parallel-tags.csv", {"column": "tags", "where": {"language": ["Finnish"]}}),
    "PUD Hindi": ("studies/parallel-tags.csv", {"column": "tags", "where": {"language": ["Hindi"]}}),
    "PUD Czech": ("studies/parallel-tags.csv", {"column": "tags", "where": {"language": ["Czech"]}}),
}


def texts(folder: Path) -> Iterator[tuple[str, vlmc.Corpus, vlmc.Corpus]]:
    """Every fifth document is held out. A text with fewer than 20 is first cut into equal blocks."""
    kinds: list[tuple[str, Any, dict[str, Any]]] = [
        ("letters", _PROSE, {"encoder": "letters"}),
        ("tags", _TAGGED, {}),
        ("100 words", _PROSE, {"encoder": "words", "top": 100}),
    ]
    for kind, sources, encoding in kinds:
        for name, (path, reading) in sources.items():
            corpus = vlmc.read(folder / path, quiet=True, **reading, **encoding)
            corpus = in_blocks(corpus, 20) if len(corpus.documents) < 20 else corpus
            numbers = range(len(corpus.documents))
            yield f"{name}, {kind}", corpus.select(n for n in numbers if n % 5 != 4), corpus.select(numbers[4::5])
