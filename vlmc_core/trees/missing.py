"""Filling a sequence's gaps from both sides, by the forward-backward and Viterbi recursions on a tree's states."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.sequences import symbol_of
from vlmc_core.drawing.chart import Axis, Chart, Points
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.encoding.options import OTHER
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.result import Result
from vlmc_core.trees.new_text import typed_symbols
from vlmc_core.trees.scoring import smoothed_laws
from vlmc_core.wording import listing

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.trees.model import TreeModel

MARKS = ("*", "?", "NA", "")  # each stands for a gap, unless the model has it as a symbol
MAX_STEPS = 20_000_000  # from a state by a symbol, in one sequence
_GAP = -1
_CELLS = re.compile(r"[,;\t]")


@dataclass(frozen=True, eq=False, repr=False)
class FilledGaps(Result):
    """`sequences` has the likeliest filling of all a sequence's gaps together. `laws` is for each gap by itself."""

    alphabet: tuple[str, ...]
    sequences: tuple[tuple[str, ...], ...]
    places: tuple[tuple[int, int], ...]  # each gap's sequence and position, from 0
    laws: Floats  # (n_gaps, n_symbols)
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def chances(self) -> Floats:
        """That each gap holds the symbol put there."""
        chosen = [self.alphabet.index(self.sequences[row][place]) for row, place in self.places]
        return self.laws[np.arange(len(chosen)), chosen]

    def summary(self) -> str:
        if not self.places:
            return "There is no gap to fill. Mark each missing symbol with * or ?."
        chance = float(self.chances.mean())
        share = "over 99%" if chance > 0.99 else f"{chance:.0%}"
        if len(self.places) == 1:
            return f"Filled 1 gap. The model gives that symbol a chance of {share}."
        return f"Filled {len(self.places):,} gaps. The model expects {share} to be right."

    @property
    def report_title(self) -> str:
        return "The likeliest symbols for the gaps"

    def to_dict(self) -> dict[str, Any]:
        gaps = [
            {
                "sequence": row + 1,
                "position": place + 1,
                "symbol": self.sequences[row][place],
                "probabilities": dict(zip(self.alphabet, law, strict=True)),
            }
            for (row, place), law in zip(self.places, self.laws.tolist(), strict=True)
        ]
        return {"sequences": list(map(list, self.sequences)), "gaps": gaps, **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling = Spelling(self.alphabet)
        rows = [(row + 1, place + 1, spelling.symbol(self.sequences[row][place])) for row, place in self.places]
        return pd.DataFrame(rows, columns=["sequence", "position", "symbol"]).assign(probability=self.chances)

    def draw(self, format: str = "svg") -> bytes:
        dots = Points(np.arange(1, len(self.places) + 1), self.chances)
        chance = Axis("Chance of the symbol put there", limits=(0, 1.03), numbers="percent")
        return draw_chart(Chart([dots], Axis("Gap", numbers="whole"), chance, inches=(6.5, 3)), format)


class _Step(NamedTuple):
    """Every way across one position: from each state that can come before it, by each symbol that it can hold."""

    symbols: Integers  # (k,)
    chances: Floats  # (n_states, k)
    targets: Integers  # (n_states, k) indices into the next position's states


def fill_gaps(model: TreeModel, sequences: Iterable[Any]) -> FilledGaps:
    rows = _rows(sequences, model.alphabet)
    code = dict.fromkeys((None, *MARKS), _GAP) | {symbol: index for index, symbol in enumerate(model.alphabet)}
    unknown = code.get(OTHER, len(model.alphabet))
    tables = (smoothed_laws(model), smoothed_laws(model, whole=True))
    filled, places, laws = [], list[tuple[int, int]](), list[Floats]()
    for number, row in enumerate(rows):
        codes = [code.get(symbol, unknown) for symbol in row]
        gaps = [place for place, each in enumerate(codes) if each == _GAP]
        steps = _steps(model, tables, codes, number) if gaps else []
        best, own = dict(enumerate(_likeliest(steps))), _marginals(steps)
        filled.append(tuple(model.alphabet[best[at]] if codes[at] == _GAP else str(s) for at, s in enumerate(row)))
        places += [(number, place) for place in gaps]
        laws += [own[place] for place in gaps]
    strange = (str(symbol) for row in rows for symbol in row if code.get(symbol, unknown) == len(model.alphabet))
    notices = (*serious_notices([model]), *unknown_symbol_notices(strange))
    matrix = np.array(laws).reshape(len(places), len(model.alphabet))
    return FilledGaps(model.alphabet, tuple(filled), tuple(places), matrix, notices)


def is_missing(value: object) -> bool:
    """For None, and for the missing values of NumPy and pandas, also once they have been turned into text."""
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def unknown_symbol_notices(symbols: Iterable[str]) -> tuple[Notice, ...]:
    if not (named := sorted(set(map(repr, symbols)))):
        return ()
    return (
        Notice(
            "unknown_symbols",
            f"Not in the model's alphabet: {listing(named)}. No context reaches back past such a symbol.",
        ),
    )


def _rows(given: Iterable[Any], alphabet: Sequence[str]) -> list[Sequence[str | None]]:
    """Text has a sequence on each line. A list is one sequence, or holds several lists."""
    if isinstance(given, str):
        return [_typed(line, alphabet) for line in given.splitlines() if line.strip()]
    if not isinstance(given, Iterable):
        raise InputError(f"{given!r} is not a sequence. Give a list of symbols with None for a gap, or text with *.")
    items = list(given.to_numpy(object) if hasattr(given, "to_numpy") else given)
    rows = items if items and all(isinstance(i, Iterable) and not isinstance(i, str) for i in items) else [items]
    return [[None if is_missing(item) else symbol_of(item) for item in row] for row in rows]


def _typed(line: str, alphabet: Sequence[str]) -> Sequence[str]:
    if (found := _CELLS.search(line)) and not any(found[0] in symbol for symbol in alphabet):
        return [cell.strip().strip('"') for cell in line.split(found[0])]
    return typed_symbols(line, alphabet)


def _steps(model: TreeModel, tables: tuple[Floats, Floats], codes: Sequence[int], number: int) -> list[_Step]:
    """With the chances that scoring gives, also where a past is too short to reach a leaf."""
    machine, size = model.automaton, len(model.alphabet)
    depths = np.array([len(node) for node in model.nodes.contexts])
    states, known, steps, work = np.array([machine.initial]), int(model.knows_starts), [], 0
    for code in codes:
        symbols, nodes = np.arange(size) if code == _GAP else np.array([code]), machine.node[states][:, None]
        chances = np.where(depths[nodes] == known, tables[1][nodes, symbols], tables[0][nodes, symbols])
        following = machine.next_state[states[:, None], symbols] * (code != size)
        states, targets = np.unique(following, return_inverse=True)
        steps.append(_Step(symbols, chances, targets.reshape(chances.shape)))
        known, work = 0 if code == size else known + 1, work + chances.size + 20
        if work > MAX_STEPS:
            raise InputError(
                f"Sequence {number + 1} is too long, or has too many gaps, for this model. Cut it in parts."
            )
    return steps


def _marginals(steps: Sequence[_Step]) -> list[Floats]:
    forward = [np.ones(1)]
    for step in steps:
        reached = np.bincount(step.targets.ravel(), (forward[-1][:, None] * step.chances).ravel())
        forward.append(reached / reached.sum())
    backward, laws = np.ones(len(forward.pop())), []
    for step in reversed(steps):
        ahead = step.chances * backward[step.targets]
        law = forward.pop() @ ahead
        laws.append(law / law.sum())
        backward = ahead.sum(axis=1) / ahead.sum()
    return laws[::-1]


def _likeliest(steps: Sequence[_Step]) -> list[int]:
    best, choices = np.zeros(steps[-1].targets.max() + 1 if steps else 0), []
    for step in reversed(steps):
        totals = np.log(step.chances) + best[step.targets]
        choices.append(totals.argmax(axis=1))
        best = totals.max(axis=1)
    state, symbols = 0, []
    for step, choice in zip(steps, reversed(choices), strict=True):
        symbols.append(int(step.symbols[choice[state]]))
        state = step.targets[state, choice[state]]
    return symbols
