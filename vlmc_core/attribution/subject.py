"""One text, with the profiles that judged it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.attribution.grams import Spans, Tape
from vlmc_core.attribution.judge import Judge
from vlmc_core.attribution.known import spans_of
from vlmc_core.attribution.profiles import Profiles, lengths_of
from vlmc_core.attribution.trials import Judgement
from vlmc_core.corpus.corpus import Corpus


@dataclass(frozen=True, eq=False)
class Subject:
    judge: Judge
    text: Corpus  # of one document
    fold: int | None  # if it is a candidate's own

    @property
    def profiles(self) -> Profiles:
        return self.judge.profiles if self.fold is None else self.judge.without[self.fold]

    @cached_property
    def tape(self) -> Tape:
        return Tape.of(self.text, self.judge.known.whole.alphabet)

    @property
    def span(self) -> Spans:
        return spans_of(self.text)

    def weigh(self, spans: Spans) -> tuple[Floats, Judgement]:
        scores = self.profiles.scores(self.tape, spans)
        folds = None if self.fold is None else np.full(len(spans), self.fold)
        return scores.similarity, self.judge.judge(scores, lengths_of(spans), folds)
