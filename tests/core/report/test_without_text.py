"""A report without text holds no word of the user's texts, even in its figures or in its script's data."""

import base64
import re
import zlib
from itertools import chain

import numpy as np
import pytest

import vlmc_core as vlmc
from tests.core.report.reading import Page

WORDS = {"DET": ["zyxa", "zyxo"], "NOUN": ["zyxolan", "zyxeru"], "VERB": ["zyxitamos", "zyxur"]}


def write_tagged(folder, stay, seed):
    rng = np.random.default_rng(seed)
    folder.mkdir()
    for number in range(8):
        lines = []
        for _ in range(20):
            tags = np.array(list(WORDS))[np.cumsum(rng.random(10) > stay) % 3]
            words = [rng.choice(WORDS[tag]) for tag in tags]
            lines.append(f"# text = {' '.join(words)}")
            for place, (word, tag) in enumerate(zip(words, tags, strict=True), 1):
                lines.append(f"{place}\t{word}\t{word}\t{tag}\t_\t_\t0\troot\t_\t_")
            lines.append("")
        (folder / f"{number}.conllu").write_text("\n".join(lines) + "\n")
    return folder


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Parts of speech, because a sentence about a tag quotes its commonest words."""
    root = tmp_path_factory.mktemp("tagged")
    folders = write_tagged(root / "Ann", 0.1, 0), write_tagged(root / "Bob", 0.7, 1)
    return [vlmc.read(folder, encoder="pos", quiet=True) for folder in folders]


def attributed(ann, bob):
    return vlmc.classify([ann, bob], ann.select([0]))


QUOTING = {
    "tree": lambda ann, bob: vlmc.fit_tree(ann, depth=2),
    "joint": lambda ann, bob: vlmc.fit_joint([ann, bob], 2),
    "group": lambda ann, bob: vlmc.fit_group([ann, bob], 2),
    "minimal": lambda ann, bob: vlmc.fit_minimal(ann, 2),
    "concordance": lambda ann, bob: vlmc.concordance([ann], [("DET",)]),
    "compare": lambda ann, bob: vlmc.compare([ann, bob], depth=1, permutations=99),
    "classify": attributed,
    "trend": lambda ann, bob: vlmc.trend(vlmc.Corpus.merge([ann, bob], name="both"), "order"),
    "changes": lambda ann, bob: vlmc.change_points(vlmc.Corpus.merge([ann, bob], name="both"), depth=1),
}
ANALYSES = {
    **QUOTING,
    "synonyms": lambda ann, bob: vlmc.synonyms(ann, [("DET",), ("NOUN",)]),
    "differences": lambda ann, bob: QUOTING["compare"](ann, bob).differences,
    "reasons": lambda ann, bob: attributed(ann, bob).why(0),
    "rolling": lambda ann, bob: attributed(ann, bob).rolling(0),
    "cluster": lambda ann, bob: vlmc.cluster([ann, bob, ann.select([0, 1])]),
}


def words_in(html):
    packed = re.search(r'DATA = """(.*)"""', Page(html).script, re.DOTALL)
    data = zlib.decompress(base64.b64decode(packed[1])).decode() if packed else ""
    return re.findall(rf"\b(?:{'|'.join(chain(*WORDS.values()))})\b.{{0,80}}", html + data)


@pytest.mark.parametrize("name", ANALYSES)
def test_no_word_of_the_texts_is_left(name, pair):
    result = ANALYSES[name](*pair)
    assert words_in(result.report(text=False)) == []
    if name in QUOTING:
        assert words_in(result.report())
