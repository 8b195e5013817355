"""A project keeps its symbols, even where its files would be read otherwise today."""

from hashlib import sha256
from pathlib import Path

from vlmc_core.storage.project import unpack

SAVED = Path(__file__).parents[3] / "samples" / "project-format-1-older-readings.vlmc"
# As the release that saved the project gave them: the number of symbols, of kinds, and a digest.
RELEASED = {
    "subtitles": (313, 5, "1de5ca4e"),
    "quotes": (3, 3, "cd961b4e"),
    "catalan": (57, 5, "d0dedfc8"),
    "turkish": (11, 10, "2a48196c"),
    "ligatures": (61, 21, "50bac99e"),
    "chinese": (5, 4, "f8f1e04e"),
    "hindi": (3, 2, "78127274"),
    "hyphens": (12, 11, "9ca0d2bd"),
}


def test_a_released_project_keeps_its_symbols():
    found = {}
    for name, corpus in unpack(SAVED.read_bytes(), place=SAVED.name).corpora.items():
        symbols = [symbol for index in range(len(corpus.documents)) for symbol in corpus.sequence(index)]
        found[name] = (len(symbols), len(set(symbols)), sha256(" ".join(symbols).encode()).hexdigest()[:8])
    assert found == RELEASED
