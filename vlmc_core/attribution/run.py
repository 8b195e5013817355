"""Which corpus does a document resemble?"""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np

from vlmc_core.attribution.code_lengths import Trees
from vlmc_core.attribution.grams import MOST_DEPTH, usual_depth
from vlmc_core.attribution.judge import cross_validate
from vlmc_core.attribution.known import deal
from vlmc_core.attribution.result import Classification
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.counting.count import STARTS
from vlmc_core.design.alike import alike_corpora
from vlmc_core.design.copies import copies_in
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.single.options import TreeOptions
from vlmc_core.wording import listing, plural

MOST_CORPORA = 50


def classify(
    corpora: Sequence[Corpus],
    documents: Corpus | None = None,
    *,
    unit: str | None = None,
    depth: int | None = None,
    start: str = "drop",
    folds: int = 5,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Classification:
    """Assign any `documents` to the corpus that they resemble, and cross-validate over the corpora's own.

    Documents with the same value of the field `unit` are held out together. Without one, a field is looked for.
    `options` are those of `fit_tree`. They shape the result's `models` and `bits`, and change no verdict.

    >>> pair = [Corpus.from_sequences([text * 20] * 5, name=text) for text in ("ab", "aab")]
    >>> found = classify(pair, Corpus.from_sequences(["baabaab"]), depth=2)
    >>> found.accuracy, found.to_frame()["resembles"].tolist()
    (1.0, ['aab'])
    """
    given = as_corpora(corpora)
    if not 2 <= len(given) <= MOST_CORPORA:
        raise InputError(f"Classifying needs from 2 to {MOST_CORPORA} corpora, and there are {len(given)}.")
    pad, tree_options = one_of("start", start, STARTS) == "pad", TreeOptions(**options)
    alike, warnings = alike_corpora(given)
    reach = usual_depth(len(alike[0].alphabet)) if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    reach = min(reach, MOST_DEPTH)
    known = deal(alike, unit, whole_number("number of folds", folds, 2, 1_000), generator(seed))
    judge, trees = cross_validate(known, reach, pad, executor, progress), Trees(known, depth, start, tree_options)
    judgement = judge.judge(judge.scores, np.diff(known.whole.offsets), known.fold)
    held_out = Verdicts(
        known.names, known.whole, judge.scores.similarity, judgement, judge.informative, trees.held_out_bits
    )
    result = Classification(judge, trees, reach, held_out, warnings=(*_shared(alike), *warnings, *known.warnings))
    return result if documents is None else result.with_unknown(documents)


def _shared(corpora: Sequence[Corpus]) -> list[str]:
    shared = [same for same in copies_in(corpora) if same[0][0] != same[-1][0]]
    if not shared:
        return []
    owners = sorted({place for same in shared for place, _ in same})
    return [
        f"{listing([corpora[place].name for place in owners])} have {plural(len(shared), 'document')} in common, "
        f"such as {shared[0][0][1]}, so the accuracy and the verdicts mislead. Give each text to one candidate only."
    ]
