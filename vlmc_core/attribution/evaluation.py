"""Accuracy with an interval, and the score of a test set whose authors are known."""

from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Integers
from vlmc_core.attribution.calibration import cllr
from vlmc_core.attribution.evidence import NAMED
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.checks.study import names_work
from vlmc_core.design.design import Design, fields_of, values
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, plural


def share_interval(hit: Flags, work: Integers) -> tuple[float, float]:
    """A 95% interval for the share of hits, where the texts of one work may go right or wrong together.

    It is Clopper and Pearson's, on the number of independent texts that would give the same variance (Korn and
    Graubard, 1998). With no variance to go by, that is the number of works.

    >>> [round(end, 3) for end in share_interval(np.ones(20, bool), np.arange(20) // 2)]
    [0.692, 1.0]
    """
    from scipy.special import betaincinv, stdtrit

    share, group = float(hit.mean()), np.unique(work, return_inverse=True)[1]
    size = count = float(group.max() + 1)
    if count > 1 and 0 < share < 1:
        variance = count / (count - 1) * float((np.bincount(group, hit - share) ** 2).sum()) / len(hit) ** 2
        size = min(share * (1 - share) / max(variance, 1e-300), len(hit))
        size *= (stdtrit(len(hit) - 1, 0.975) / stdtrit(count - 1, 0.975)) ** 2
    low = betaincinv(size * share, size * (1 - share) + 1, 0.025) if share > 0 else 0
    high = betaincinv(size * share + 1, size * (1 - share), 0.975) if share < 1 else 1
    return float(low), float(high)


class Evaluation(NamedTuple):
    """The first counts are of the texts by candidates. A text by anybody else is a stranger's."""

    total: int
    right: int  # nearest to their author
    accuracy: float | None
    interval: tuple[float, float] | None  # 95%
    right_by_ratio: int  # with the highest ratio for their author
    named: int
    misnamed: int
    strangers: int
    strangers_named: int
    cllr: float | None

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"interval": self.interval and list(self.interval)}

    def summary(self) -> str:
        sentences = []
        if self.interval is not None:
            sentences.append(
                f"Of {plural(self.total, 'test text')} by candidates, {self.right:,} are nearest to their author: "
                f"{self.accuracy:.0%} (95% interval {self.interval[0]:.0%} to {self.interval[1]:.0%}). "
                f"The right author was named for {self.named:,}, and a wrong one for {self.misnamed:,}."
            )
        if self.strangers:
            sentences.append(
                f"Of {plural(self.strangers, 'text')} by other authors, {self.strangers_named:,} got a name."
            )
        return " ".join(sentences + ([] if self.cllr is None else [f"The Cllr is {self.cllr:.2f}."]))


def evaluate(verdicts: Verdicts, field: str) -> Evaluation:
    texts, candidates = verdicts.texts, {name: index for index, name in enumerate(verdicts.candidates)}
    labels = values(texts.documents, field)
    if lacking := [name for name, label in zip(verdicts.names, labels, strict=True) if not label]:
        raise InputError(f"{listing(lacking, 3)}: no value of {field!r}, which is to give the author. Fill it in.")
    truth = np.array([candidates.get(label, -1) for label in labels])
    known, named, best = truth >= 0, verdicts.weighed.outcome == NAMED, verdicts.weighed.best
    own, hit = truth[:, None] == np.arange(len(candidates)), (verdicts.closest == truth)[known]
    ratios = verdicts.log10_ratios
    return Evaluation(
        int(known.sum()),
        int(hit.sum()),
        float(hit.mean()) if known.any() else None,
        share_interval(hit, _works(verdicts)[known]) if known.any() else None,
        int((best == truth).sum()),
        int((named & (best == truth)).sum()),
        int((named & known & (best != truth)).sum()),
        int((~known).sum()),
        int((named & ~known).sum()),
        cllr(ratios[own], ratios[~own]) if own.any() and not own.all() else None,
    )


def _works(verdicts: Verdicts) -> Integers:
    """By the known texts' unit if the test texts have that field, or else by one that names a work."""
    texts, fields = verdicts.texts, fields_of(verdicts.texts.documents)
    field = next(
        (each for each in (verdicts.weigher.classifier.known.unit, *filter(names_work, fields)) if each in fields), None
    )
    works = Design().unit_values([texts]) if field is None else values(texts.documents, field)
    return np.unique([f"={work}" if work else str(index) for index, work in enumerate(works)], return_inverse=True)[1]
