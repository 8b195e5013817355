"""Runs each page's analysis once on a little data, which leaves its kernels compiled on disk."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import vlmc_core as vlmc
from vlmc_core.corpus.corpus import Corpus, without_text
from vlmc_core.counting.chosen import transition_set
from vlmc_core.counting.transitions import document_spans
from vlmc_core.design.groups import groups_by
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode
from vlmc_core.examples import RHYTHM, alike_pasts, drift_and_step, four_sources
from vlmc_core.reading.speeches import speeches
from vlmc_core.replication import Progress, run_all

_PRESIDENTS = ("Eisenhower", "Reagan", "Clinton", "Obama")
_CHARACTERS = 6_000  # of each address
_REPEATS = 50  # which gives over two million syllables


def compile_kernels(*, progress: Progress) -> None:
    """The likeliest come first. A kernel is compiled once for symbols of 8 bits, and once for those of 16."""
    chosen = (each for each in speeches() if each.metadata["president"] in _PRESIDENTS)
    documents = [replace(each, text=each.text[:_CHARACTERS]) for each in chosen]
    rhythm, words = (encode(documents, settings, name="addresses") for settings in (RHYTHM, MANY_WORDS))
    steps: list[Callable[[], object]] = [
        partial(_one_tree, rhythm),
        *(partial(step, corpus) for step in (_many_texts, _comparison) for corpus in (words, rhythm)),
        lambda: vlmc.trend(drift_and_step(), "year", permutations=99),
        lambda: vlmc.overview(drift_and_step(), permutations=199),
        partial(_long_text, rhythm),
        lambda: vlmc.perfect_sample(vlmc.fit_tree(rhythm, depth=1), 10, seed=0),
        lambda: vlmc.fit_group(rhythm, by="president", depth=3),
        lambda: vlmc.fit_minimal(alike_pasts()),
        lambda: vlmc.change_points(four_sources()),
        partial(_one_tree, words),
        *(partial(vlmc.fit_mixture, corpus, 2) for corpus in (words, rhythm)),
    ]
    run_all(lambda step: step(), steps, progress=progress)


def _one_tree(corpus: Corpus) -> None:
    for method in ("bic", "sparse", "kt", "bct"):
        vlmc.fit_tree(corpus, method).score_corpus(corpus)
    vlmc.champion_trees(corpus, depth=2)


def _many_texts(corpus: Corpus) -> None:
    vlmc.classify(corpus, corpus.select([0]), by="president").support()
    vlmc.cluster(corpus, resamples=2)
    vlmc.overview(corpus, levels=[corpus.encoder["as"]], permutations=199)
    vlmc.trend(corpus, "year", permutations=99)


def _long_text(corpus: Corpus) -> None:
    """It is counted by another kernel than a short one."""
    long = Corpus.merge([without_text(corpus)] * _REPEATS, name=corpus.name)
    transition_set(long.alphabet, [long.alphabet[:2]]).count(long, document_spans(long))


def _comparison(corpus: Corpus) -> None:
    vlmc.compare(groups_by([corpus], "president")[0][:2], permutations=99, method="sparse").to_dict()
