"""What a perfect sample tells: its symbols, how far back it had to go, and each thing that happened on the way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.perfect import backward
from vlmc_core.perfect.coalescence import Chain, chain_of
from vlmc_core.perfect.figures.stills import draw_arcs, draw_paths
from vlmc_core.perfect.uniforms import Uniforms, uniforms_from
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.trees.model import TreeModel


# Times that cut a sample into independent blocks. Both kinds depend on the whole future, so here they are known
# to hold only up to the end of the symbols given. Positions count from 0.

OUT_OF_SIGHT = -(2**60)


def occurrences(codes: Integers, word: list[int]) -> Flags:
    """Where `word` starts."""
    room = max(len(codes) - len(word) + 1, 0)
    starts = np.arange(len(codes)) < room
    for offset, code in enumerate(word):
        starts[:room] &= codes[offset : offset + room] == code
    return starts


def context_starts(model: UnboundedTree, codes: Integers) -> Integers:
    """Where each site's context starts: below 0 if it starts before the symbols given."""
    size, sites = len(model.reference), np.arange(len(codes))
    ends = np.flatnonzero(occurrences(codes, _reference(model))) + size
    before = np.searchsorted(ends, sites, side="right") - 1
    starts, seen = np.full(len(codes), OUT_OF_SIGHT), before >= 0
    distances = sites[seen] - ends[before[seen]]
    lengths = np.array([model.context_length(k) for k in range(distances.max(initial=0) + 1)])
    starts[seen] = sites[seen] - lengths[distances]
    return starts


def hidden_positions(starts: Integers, spontaneous: Flags) -> Integers:
    """Corollary 5.2: from here on, no site that needs a context needs an earlier symbol."""
    sites = np.arange(len(starts))
    return np.flatnonzero(_least_from(np.where(spontaneous, sites, starts)) >= sites)


def marker_repeats(model: UnboundedTree) -> int:
    """σ of Section 8. The paper takes ℓ to be increasing; the maximum serves when it is not."""
    size = len(model.reference)
    return -(-max(map(model.lookback, range(size))) // size) + 1


def visible_positions(model: UnboundedTree, codes: Integers, starts: Integers) -> Integers:
    """Equation (33): σ reference strings start here, and no context after them reaches further back."""
    size, repeats = len(model.reference), marker_repeats(model)
    found = occurrences(codes, _reference(model))
    candidates = np.flatnonzero(found[: max(len(codes) - size * repeats + 1, 0)])
    for repeat in range(1, repeats):
        if not len(candidates):
            break
        candidates = candidates[found[candidates + repeat * size]]
    reach = np.append(_least_from(starts), len(codes))
    return candidates[reach[candidates + size * repeats] >= candidates]


def _reference(model: UnboundedTree) -> list[int]:
    return [model.alphabet.index(symbol) for symbol in model.reference]


def _least_from(values: Integers) -> Integers:
    return np.minimum.accumulate(values[::-1])[::-1]


MAX_EVENTS = 2_000_000  # for a finite tree, moves of single paths


class Event(NamedTuple):
    """One thing that the algorithm did, at one time.

    In an unbounded tree, "draw" gives a time its uniform, and its symbol if that is spontaneous. "build" takes a symbol
    from its context, and "fail" finds the context not yet known in full. In a finite tree, "start" and "advance" move
    the paths, "fail" finds them still apart at the window, and "build" takes a symbol from the merged path. The last
    event is "done", whose time is θ.
    """

    kind: str
    time: int
    symbol: str | None = None
    distance: int | None = None  # k, if the known past holds a reference string
    needs: int | None = None  # the first time of the context
    moves: tuple[tuple[int, int, int], ...] = ()  # of a finite tree's paths: state, symbol code, next state


def signed(time: int) -> str:
    """With a true minus sign."""
    return f"{time:,}".replace("-", "−")


@dataclass(frozen=True, eq=False, repr=False)
class PerfectSample(Result):
    """The result of `perfect_sample`.

    Attributes
    ----------
    symbols : list of str
        The symbols of the window.
    theta : int
        The regeneration time. No random number before it affects the sample.
    steps : int
        The number of steps, which is N in Section 9.2 of Gallo's paper.

    Examples
    --------
    >>> sample = vlmc.perfect_sample(vlmc.UnboundedTree.preset("renewal"), 10, seed=1)
    >>> len(sample.symbols), sample.theta <= 0
    (10, True)
    """

    model: Any
    first: int
    last: int
    theta: int  # no uniform before this time matters
    codes: Integers  # indices into the alphabet, up to `last`; they may start before the window
    source: Uniforms

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    @property
    def depth(self) -> int:
        """How far before the window θ is."""
        return self.first - self.theta

    @property
    def steps(self) -> int:
        """N of Section 9.2: once through the window, and back and forth over the times from θ to it."""
        return self.length + 2 * self.depth

    @property
    def symbols(self) -> list[str]:
        """Those of the window."""
        return self._spell(self.codes[-self.length :])

    @property
    def notices(self) -> tuple[Notice, ...]:
        return serious_notices([self.model])

    @cached_property
    def uniforms(self) -> Floats:
        """Those of the times from θ to the window's end."""
        return uniforms_from(self.source, self.theta, self.depth + self.length)

    def _spell(self, codes: Integers) -> list[str]:
        return np.array(self.model.alphabet, dtype=object)[codes].tolist()

    def _outcome(self) -> str:
        return (
            f"the {plural(self.length, 'symbol')} from time {signed(self.first)} on"
            if self.length > 1
            else (f"the symbol at time {signed(self.first)}")
        )

    @property
    def report_title(self) -> str:
        return f"An exact sample from {self.model.name}"

    def to_dict(self) -> dict[str, Any]:
        window = {"window": [self.first, self.last], "symbols": self.symbols}
        found = {**window, "theta": self.theta, "steps": self.steps}
        return {"alphabet": list(self.model.alphabet), **found, **notice_fields(self.notices)}


@dataclass(frozen=True, eq=False, repr=False)
class UnboundedSample(PerfectSample):
    """`codes` start at θ."""

    model: UnboundedTree

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self.model.notices

    @property
    def built(self) -> list[str]:
        """The symbols from θ to the window's end."""
        return self._spell(self.codes)

    @cached_property
    def spontaneous(self) -> Flags:
        return self.uniforms < self.model.partition.spontaneous[-1]

    @cached_property
    def context_starts(self) -> Integers:
        """For each site from θ on, the position of its context's oldest symbol: negative if that is before θ."""
        return context_starts(self.model, self.codes)

    @cached_property
    def hidden_times(self) -> list[int]:
        """Regeneration times that the uniforms show (Corollary 5.2). They hold up to the window's end."""
        return (self.theta + hidden_positions(self.context_starts, self.spontaneous)).tolist()

    @cached_property
    def visible_times(self) -> list[int]:
        """Regeneration times that the symbols alone show (equation 33). They hold up to the window's end."""
        return (self.theta + visible_positions(self.model, self.codes, self.context_starts)).tolist()

    @cached_property
    def events(self) -> tuple[Event, ...]:
        n_sites = len(self.codes)
        _check_events(room := 2 * n_sites + self.depth + 1)
        log = np.full((room, 3), backward.NONE)
        tables, scratch = backward.tables_of(self.model), backward.Scratch.of(n_sites)
        backward.couple(tables, self.source, self.last, self.length, scratch, log)
        built, events = self.built, []
        for kind, age, distance in log[log[:, 0] != backward.NONE].tolist():
            time = self.last - age
            if kind == backward.DRAW:
                events.append(Event("draw", time, built[-1 - age] if self.spontaneous[-1 - age] else None))
            elif distance == backward.NONE:
                events.append(Event("fail", time))
            else:
                name, symbol = ("build", built[-1 - age]) if kind == backward.BUILD else ("fail", None)
                events.append(Event(name, time, symbol, distance, time - self.model.context_length(distance)))
        return (*events[: self.length][::-1], *events[self.length :], Event("done", self.theta))

    def summary(self) -> str:
        if self.depth == 0:
            return f"No past was needed: θ = {signed(self.theta)}, and that gives {self._outcome()} exactly."
        return f"Going back to time θ = {signed(self.theta)} was enough: no earlier past can change {self._outcome()}."

    def to_dict(self) -> dict[str, Any]:
        times = {"hidden_times": self.hidden_times, "visible_times": self.visible_times}
        return {**super().to_dict(), "built": self.built, **times}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        times = np.arange(self.theta, self.last + 1)
        return pd.DataFrame(
            {
                "time": times,
                "uniform": self.uniforms,
                "symbol": self.built,
                "symbols needed": np.where(self.spontaneous, 0, times - self.theta - self.context_starts),
                "hidden regeneration": np.isin(times, self.hidden_times),
                "visible regeneration": np.isin(times, self.visible_times),
            }
        )

    def draw(self, format: str = "svg") -> bytes:
        return draw_arcs(self, format)


@dataclass(frozen=True, eq=False, repr=False)
class FiniteSample(PerfectSample):
    """`codes` are those of the window. The paths from all states at θ have merged when it starts."""

    model: TreeModel
    state: int  # of `chain`, at the window's start
    solved: bool = False  # that state was drawn from the stationary law, without coupling

    @property
    def chain(self) -> Chain:
        return chain_of(self.model)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Propp and Wilson's attempts, from 1, 2, 4, … steps back, and then the window."""
        events, n_moves, back = [], 0, 0
        while back < self.depth:
            back = 2 * back or 1
            events.append(Event("start", self.first - back))
            for event in self.paths(self.first - back):
                _check_events(n_moves := n_moves + len(event.moves))
                events.append(event)
            if back < self.depth:
                events.append(Event("fail", self.first))
        _check_events(n_moves + self.length)
        return (*events, Event("done", self.theta), *self.window_path())

    def paths(self, start: int) -> Iterator[Event]:
        """The moves of the paths from every state at `start`, up to the window."""
        alive: Any = range(len(self.chain.states))
        for time in range(start, self.first):
            uniform = self.source.at(time)
            moves = tuple((state, *self.chain.step(state, uniform)) for state in alive)
            alive = sorted({move[2] for move in moves})
            yield Event("advance", time, moves=moves)

    def window_path(self) -> Iterator[Event]:
        state = self.state
        for time, code in enumerate(self.codes.tolist(), self.first):
            move = (state, code, int(self.chain.moves.next_state[state, code]))
            yield Event("build", time, self.model.alphabet[code], moves=(move,))
            state = move[2]

    def summary(self) -> str:
        if self.solved:
            return f"A start drawn from the stationary distribution gives {self._outcome()} exactly."
        if self.depth == 0:
            return f"The chain has a single state, so no past can change {self._outcome()}."
        paths = plural(len(self.chain.states), "path")
        return f"From time θ = {signed(self.theta)} all {paths} merge: no earlier past can change {self._outcome()}."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        contexts = [self.chain.spelling.context(context) for context in self.chain.contexts]
        return pd.DataFrame(
            {
                "time": np.arange(self.first, self.last + 1),
                "uniform": self.uniforms[self.depth :],
                "context": [contexts[event.moves[0][0]] for event in self.window_path()],
                "symbol": self.symbols,
            }
        )

    def draw(self, format: str = "svg") -> bytes:
        return draw_paths(self, format)


def _check_events(count: int) -> None:
    if count > MAX_EVENTS:
        raise InputError(f"This run has more than {MAX_EVENTS:,} events, too many to list. Use a shorter window.")
