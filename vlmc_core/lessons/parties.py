"""Lesson 4, third part: two parties that mean nothing, tested by piece and by player."""

from dataclasses import replace
from functools import partial
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.permutation import LEVEL, PERMUTATIONS, PermutationTest, permutation_test
from vlmc_core.comparison.verdict import p_text
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.design.design import Design
from vlmc_core.replication import Progress, replicate
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.study.sources import varied_corpus

HABITS = (0.0, 0.02, 0.04, 0.06, 0.1)
PLAYERS, PIECES, LENGTH, DEPTH, REPLICATIONS = 12, 10, 400, 2, 100
WAYS = ("Shuffling pieces", "Shuffling drummers")
_CHANCES = (0.3, 0.4, 0.55)
_PARTIES = ("Owls", "Larks")


class Parties(NamedTuple):
    by_piece: PermutationTest
    by_player: PermutationTest
    players: list[str]  # of each piece
    habits: float

    @property
    def alarms(self) -> tuple[bool, bool]:
        return self.by_piece.overall_p_value <= LEVEL, self.by_player.overall_p_value <= LEVEL

    def remark(self) -> str:
        said = [
            f"{way} gives {p_text(test.overall_p_value)}: {'a false alarm' if alarm else 'no evidence'}"
            for way, test, alarm in zip(WAYS, (self.by_piece, self.by_player), self.alarms, strict=True)
        ]
        spared = " This lottery fools neither test: try new drummers." * (self.habits > 0 and not any(self.alarms))
        return f"{said[0]}. {said[1]}{', as about 1 run in 20 must be' * self.alarms[1]}.{spared}"


def two_parties(habits: float, seed: int, permutations: int = PERMUTATIONS) -> Parties:
    """Each player's chances stray from the common ones by about `habits`, whatever her party."""
    rng, played = np.random.default_rng([seed, 2]), []
    for player in ascii_uppercase[:PLAYERS]:
        own = np.clip(rng.normal(_CHANCES, habits), 0.02, 0.98)
        pieces = varied_corpus(renewal_source(tuple(own)), [LENGTH] * PIECES, rng, spread=0)
        played.append(replace(pieces, documents=(Document(player, {"drummer": player}),) * PIECES))
    corpora = [Corpus.merge(played[side * PLAYERS // 2 :][: PLAYERS // 2], name=_PARTIES[side]) for side in (0, 1)]
    by_piece, by_player = (
        permutation_test(count_transitions(corpora, DEPTH, design=design), permutations, seed=seed)
        for design in (Design(), Design("drummer"))
    )
    players = [document.name for corpus in corpora for document in corpus.documents]
    return Parties(by_piece, by_player, players, habits)


def false_alarms(habits: float, *, progress: Progress | None = None) -> dict[str, float]:
    """For each of `WAYS`, the share of random splits in which it reports a difference."""
    alarms = replicate(partial(_alarms_in_a_sample, habits), REPLICATIONS, seed=1, progress=progress)
    return dict(zip(WAYS, np.mean(alarms, axis=0).tolist(), strict=True))


def _alarms_in_a_sample(habits: float, rng: np.random.Generator) -> tuple[bool, bool]:
    return two_parties(habits, int(rng.integers(2**31)), permutations=39).alarms
