"""The frames of the animation, each with a heading and the sentence that explains it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict, Unpack

from vlmc_core.corpus.alphabet import Spelling, visible
from vlmc_core.escape import printable
from vlmc_core.perfect.results import Event, marker_repeats, signed
from vlmc_core.wording import plural, shorten

if TYPE_CHECKING:
    from vlmc_core.perfect.results import FiniteSample, PerfectSample, UnboundedSample


# The JSON that the animation's player reads. The keys are spelt as its scripts spell them.

Places = TypedDict(
    "Places",
    {"earliest": int, "from": int, "distance": int | None, "needs": int | None, "attempt": int},
    total=False,
)


class Frame(Places):
    kind: str
    time: int
    heading: str
    text: str


class Node(TypedDict):
    code: int | None
    children: list[Node]
    more: bool  # it has children that are not shown


class Site(TypedDict):
    code: int
    spontaneous: bool
    needs: int
    fails: list[int]  # this, `drawn` and `known` are numbers of frames
    drawn: NotRequired[int]
    known: NotRequired[int]
    case: NotRequired[int | None]


class Blocks(TypedDict):
    hidden: Sequence[int]
    visible: Sequence[int]


class Lane(TypedDict):
    label: str
    context: Sequence[int]
    bounds: list[float] | None


class Attempt(TypedDict):
    start: int
    columns: list[list[tuple[int, int, int, int]]]


class Symbol(TypedDict):
    label: str
    fill: str
    ink: str


class Setting(TypedDict):
    """What the stories of both algorithms have."""

    first: int
    last: int
    theta: int
    earliest: int
    uniforms: list[float]
    symbols: list[Symbol]
    colors: dict[str, str]
    font: str


class UnboundedStory(Setting):
    kind: Literal["unbounded"]
    frames: list[Frame]
    sites: list[Site]
    reference: int
    order: Sequence[int]
    spontaneous: list[float]
    bounds: dict[str, list[float]]  # by case of the rule
    laws: dict[str, Sequence[float]]
    blocks: Blocks | None
    tree: Node


class FiniteStory(Setting):
    kind: Literal["finite"]
    frames: list[Frame]
    solved: bool
    mostBars: int
    lanes: list[Lane]
    attempts: list[Attempt]
    tree: Node


def _frame(kind: str, time: int, heading: str, text: str, **more: Unpack[Places]) -> Frame:
    return {"kind": kind, "time": time, "heading": heading, "text": printable(text), **more}


def _uniform(sample: PerfectSample, time: int) -> str:
    """Cut and not rounded, so that 0.398 never reads as the bound 0.40."""
    return f"U = {math.floor(100 * sample.source.at(time) + 1e-9) / 100:.2f}"


def _name(symbol: str | None) -> str:
    return shorten(visible(symbol or ""), 16)


def _window(sample: PerfectSample) -> str:
    if sample.length == 1:
        return f"the symbol at time {signed(sample.first)}"
    return f"the symbols at times {signed(sample.first)} to {signed(sample.last)}"


def _goal(sample: PerfectSample, obstacle: str) -> Frame:
    text = f"We want {_window(sample)} of a chain that has been running for ever. {obstacle}"
    return _frame("goal", sample.first, "The goal", text)


def _tail(spelling: Spelling, symbols: Sequence[str], limit: int = 24) -> str:
    text = spelling.context(symbols)
    return text if len(text) <= limit else "…" + text[-limit:]


def narrate_unbounded(sample: UnboundedSample, blocks: bool) -> list[Frame]:
    model, first, theta = sample.model, sample.first, sample.theta
    level, n_free = model.partition.spontaneous[-1], int(sample.spontaneous[sample.depth :].sum())
    reference = _tail(model.spelling, model.reference)
    frames = [
        _goal(
            sample,
            f"Each ★ depends on its context: the k symbols since the last w = {reference}, "
            f"w itself, and ℓ(k) = {model.lookback} more. But those have contexts too, without end.",
        ),
        _frame(
            "window",
            first,
            "Draw",
            "Each time gets one random number U between 0 and 1, once and for all. The interval that U falls in "
            "will name the symbol.",
        ),
        _frame(
            "spontaneous",
            first,
            "Spontaneous",
            f"Below {level:g} the intervals are the same after every past, so a U that falls there gives its symbol "
            f"spontaneously. That settles {n_free:,} of {plural(sample.length, 'symbol')}.",
        ),
    ]
    built, earliest, cursor = sample.built, first, first
    for event in sample.events[sample.length : -1]:
        if event.kind == "draw":
            frames.append(_frame("draw", event.time, "Go back", _drawn(sample, event), earliest=event.time))
            earliest = cursor = event.time
            continue
        needs = None if event.needs is None else max(event.needs, earliest - 10**9)
        places: Places = {
            "earliest": earliest,
            "from": min(cursor, event.time),
            "distance": event.distance,
            "needs": needs,
        }
        if event.kind == "fail":
            frames.append(_frame("fail", event.time, "Stuck", _stuck(sample, event, earliest), **places))
        else:
            context = _tail(model.spelling, built[(needs or 0) - theta : event.time - theta])
            text = (
                f"The context of time {signed(event.time)} is known: {context}. Its probabilities divide the rest of "
                f"the bar, and {_uniform(sample, event.time)} falls on {_name(event.symbol)}."
            )
            frames.append(_frame("build", event.time, "Build", text, **places))
            cursor = event.time
    return frames + _closing(sample, blocks)


def _drawn(sample: UnboundedSample, event: Event) -> str:
    at, level = f"At time {signed(event.time)}, {_uniform(sample, event.time)}", sample.model.partition.spontaneous[-1]
    if event.symbol is None:
        return (
            f"{at} is not below {level:g}. This symbol needs a past of its own, so it stays ★ and we go further back."
        )
    return f"{at} is below {level:g}, so a {_name(event.symbol)} appears spontaneously. From here, try going forward."


def _stuck(sample: UnboundedSample, event: Event, earliest: int) -> str:
    model, site = sample.model, f"Time {signed(event.time)}"
    reference = _tail(model.spelling, model.reference)
    if event.distance is None or event.needs is None:
        return f"{site} needs its context, which goes back to the last {reference} at least, and none is known yet."
    return (
        f"{site} has k = {event.distance:,} since the last {reference}, and needs ℓ(k) = "
        f"{model.lookback(event.distance):,} more before it: back to time {signed(event.needs)}. "
        f"Nothing is known before time {signed(earliest)}."
    )


def _holding(times: list[int]) -> str:
    return f"Here {plural(len(times), 'such time holds', 'such times hold')} up to the window's end."


def _closing(sample: UnboundedSample, blocks: bool) -> list[Frame]:
    model, theta = sample.model, sample.theta
    marker = _tail(model.spelling, model.reference * min(marker_repeats(model), 30))
    texts = {
        "done": (
            f"θ = {signed(theta)}",
            f"After {plural(sample.steps, 'step')} no ★ is left, and no arc reaches before θ = {signed(theta)}. "
            "Whatever happened earlier, the window would hold these same symbols.",
        ),
        "hidden": (
            "Hidden",
            "Where no arc passes over, the chain starts afresh: the blocks between such times are independent. Only "
            f"the random numbers show them. {_holding(sample.hidden_times)}",
        ),
        "visible": (
            "Visible",
            f"Without the random numbers every context counts, the dotted ones too. A block starts at a {marker} if "
            f"no context after it reaches back past it. {_holding(sample.visible_times)}",
        ),
        "end": (
            "Exact",
            "The shaded window is an exact draw from the stationary chain. Each arc spans the context that a symbol "
            f"needed, and none reaches before θ = {signed(theta)}."
            + " Each row of coloured blocks cuts the sample into independent pieces."
            * blocks,
        ),
    }
    return [_frame(kind, theta, *texts[kind], earliest=theta) for kind in (texts if blocks else ("done", "end"))]


def narrate_finite(sample: FiniteSample) -> list[Frame]:
    chain, first, theta = sample.chain, sample.first, sample.theta
    n_states, attempt, alive = len(chain.states), -1, 0
    frames = [_goal(sample, f"Its state at time {signed(first)} is unknown: any of the {plural(n_states, 'row')}.")]
    for event in sample.events:
        time, when = event.time, signed(event.time)
        if event.kind == "start":
            attempt += 1
            heading, text = "Go back", f"Start a path from every state at time {when}. The true past is one of them."
            if attempt:
                text = f"Start again from every state, twice as far back, at time {when}. Later times keep their U."
        elif event.kind == "advance":
            before, alive = len(event.moves), len({move[2] for move in event.moves})
            heading, text = "Forward", f"At time {when}, the same {_uniform(sample, time)} moves every path. "
            if alive == 1:
                text += "They have all merged, and stay together." if before == 1 else "The last ones merge into one."
            else:
                text += f"{before:,} paths merge into {alive:,}." if alive < before else f"All {alive:,} stay apart."
        elif event.kind == "fail":
            heading = "Not yet"
            text = f"{alive:,} paths reach the window apart, so its symbols still depend on the past. Go further back."
        elif event.kind == "done":
            attempt += 1
            heading, text = "Start" if sample.solved else f"θ = {when}", _merged(sample)
        else:
            context = _tail(chain.spelling, chain.contexts[event.moves[0][0]])
            heading = "Build"
            text = (
                f"One path is left. At time {when} its context is {context}, and {_uniform(sample, time)} falls on "
                f"{_name(event.symbol)}."
            )
        frames.append(_frame(event.kind, time, heading, text, attempt=attempt))
    text = f"The window, from time {signed(first)} on, is an exact draw from the stationary chain. "
    if sample.depth:
        text += f"Paths from every state at θ = {signed(theta)} share one U at each time, and merge before it."
    return [*frames, _frame("end", theta, "Exact", text, attempt=attempt)]


def _merged(sample: FiniteSample) -> str:
    if sample.solved:
        return "There is no coupling here: the state at the window's start is drawn from the stationary distribution."
    if not sample.depth:
        return "There is only one state, so the past does not matter."
    return (
        f"All paths enter the window in one state. θ = {signed(sample.theta)} is the latest start from which they do, "
        "and every earlier start, even the infinite past, leads to that same state."
    )
