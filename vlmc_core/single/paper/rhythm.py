"""The rhythm trees of Galves, Galves, García, Garcia and Leonardi, under two ways to count an article's start."""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.errors import InputError
from vlmc_core.single.champions import champion_trees
from vlmc_core.single.choice import choose_among
from vlmc_core.study.rows import Row, fact_row, share_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.wording import listing, plural

LANGUAGES = ("Brazilian", "European")
LENGTHS = (97_750, 105_326)
_TREES = {
    "Brazilian": "2 3 4 20 21 30 001 100 200 201 210 300 0000 0010 2000 2010",
    "European": "3 4 02 12 20 21 30 32 42 000 001 010 100 200 201 210 300",
}
PUBLISHED = {language: frozenset(map(tuple, contexts.split())) for language, contexts in _TREES.items()}
CORPORA = ("the Brazilian corpus (folha.txt)", "the European corpus (publico.txt)")
CORPORA_SOURCE = (
    "Galves, Galves, García, Garcia and Leonardi collected and encoded them (Annals of Applied Statistics 6(1), 2012, "
    "doi:10.1214/11-AOAS511). They are published in the GitHub repository neuromat/smallest_maximizer_criterion, in "
    "examples/linguistic_case_study."
)

_DEPTH, _ARTICLES, _FEWEST_RUNS = 4, 40, 3
_STARTS = {"ragged": "Ragged counts", "drop": "Equal positions"}
_CHOSEN = Panel("The criterion picks the published tree", "Share of runs")
_GAIN = Panel("What splitting the context 2 gains", "Log-likelihood, in nats")


def check_rhythm_corpora(corpora: Sequence[Corpus]) -> None:
    if tuple(map(len, corpora)) == LENGTHS[::-1]:
        raise InputError("The corpora are in the wrong order. Give folha.txt and then publico.txt.")
    for corpus in corpora:
        if corpus.alphabet != tuple("01234") or len(corpus.documents) != _ARTICLES:
            raise InputError(
                f"{corpus.name} has {plural(len(corpus.documents), 'document')} over {listing(corpus.alphabet)}, and "
                f"this study needs {_ARTICLES} articles over the symbols 0 to 4. Give folha.txt and then publico.txt."
            )


def _picks_published(corpus: Corpus, language: str, start: str, rng: np.random.Generator) -> bool:
    path = champion_trees(corpus, _DEPTH, start=start)
    return set(path.model(choose_among(corpus, path, "smc", seed=rng).champion).contexts) == PUBLISHED[language]


def _is_champion(corpus: Corpus, language: str, start: str) -> bool:
    """Whether any penalty gives the published tree."""
    path, published = champion_trees(corpus, _DEPTH, start=start), PUBLISHED[language]
    alike = np.flatnonzero(path.sizes == len(published)).tolist()
    return any(set(path.model(index).contexts) == published for index in alike)


def _gain_of_splitting_2(corpus: Corpus, start: str) -> float:
    tree = count_contexts([corpus], _DEPTH, start=start)
    node = tree.find(["2"])
    if node is None or not tree.children(node):
        return 0.0
    return float(tree.log_likelihood[tree.children(node)].sum() - tree.log_likelihood[node])


def _rhythm(run: Run) -> Findings:
    check_rhythm_corpora(run.corpora)
    corpora, cases = dict(zip(LANGUAGES, run.corpora, strict=True)), list(product(_STARTS, LANGUAGES))
    claims, numbers, picked = [], [], {}
    for part, (start, language) in enumerate(cases):
        corpus, counts = corpora[language], _STARTS[start]
        hits = run.replicate(partial(_picks_published, corpus, language, start), part, len(cases))
        picked[start, language] = sum(hits)
        possible = _is_champion(corpus, language, start)
        settled = run.full or not possible or (len(hits) >= _FEWEST_RUNS and len(set(hits)) == 1)
        case = f"{counts}, {language}"
        claims += [
            fact_row(f"{case}: some penalty gives the published tree", possible, True),
            fact_row(f"{case}: most runs pick it", 2 * sum(hits) > len(hits), True, settled=settled),
        ]
        gain = Row(f"{case}: the gain from splitting 2", None, _gain_of_splitting_2(corpus, start))
        numbers += [
            share_row(f"{case}: runs that pick it", hits).at(_CHOSEN.title, language, counts),
            gain.at(_GAIN.title, language, counts),
        ]
    european = corpora["European"]
    opening = sum(european.sequence(index)[:1] == ["2"] for index in range(_ARTICLES))
    headline = (
        f"The published European tree comes out in {picked['ragged', 'European']} of "
        f"{plural(run.replications, 'run')} with ragged counts, and in {picked['drop', 'European'] or 'none'} "
        "when every tree is scored on the same positions."
    )
    notes = (
        "Ragged counts take a context of length k from position k + 1 of each article, as the authors' code does. "
        f"With equal positions, our default, no tree scores an article's first {_DEPTH} symbols.",
        f"Of the {_ARTICLES} European articles, {opening} start with 2. Ragged counts charge the symbol after it to "
        "the context 2 and to none of its children, which adds to the gain from splitting 2.",
        "The published trees are those that the authors' package g4l selects. It gives no number of runs to compare.",
    )
    return Findings([*claims, *numbers], [_CHOSEN, _GAIN], notes, headline)


RHYTHM = Study(
    title="Brazilian and European rhythm",
    question="Do the published rhythm trees depend on how an article's start is counted?",
    citation="Galves, Galves, García, Garcia and Leonardi, “Context tree selection and linguistic rhythm retrieval "
    "from written texts”.",
    design=f"The smallest maximizer criterion picks a tree of depth {_DEPTH} for each newspaper, with ragged counts "
    "and with equal positions. Each run draws the criterion's resamples anew.",
    replications=20,
    quick_replications=_FEWEST_RUNS,
    run=_rhythm,
    corpora=CORPORA,
    corpora_source=CORPORA_SOURCE,
)
