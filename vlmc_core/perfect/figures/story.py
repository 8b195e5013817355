"""A run of perfect simulation as JSON values for the browser to play: what is on stage, and a sentence a frame."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

from vlmc_core.corpus.alphabet import Context, visible
from vlmc_core.drawing import palette
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.perfect.figures import charts as perfect_colors
from vlmc_core.perfect.figures.charts import Children, top_of_tree, unbounded_children
from vlmc_core.perfect.figures.narration import (
    FiniteStory,
    Node,
    Setting,
    Site,
    UnboundedStory,
    narrate_finite,
    narrate_unbounded,
)
from vlmc_core.perfect.results import Event, FiniteSample, PerfectSample, UnboundedSample
from vlmc_core.perfect.uniforms import uniforms_from
from vlmc_core.wording import shorten

MAX_SITES = 2_000
MAX_MOVES = 150_000
_MAX_BARS = 6  # partitions side by side at one time
_MAX_BOUNDS = 100_000  # past this, a finite tree's partitions are not drawn
_TREE_LEAVES, _TREE_DEPTH = 12, 5


def story_of(sample: PerfectSample, *, blocks: bool = True) -> dict[str, Any]:
    """Without `blocks`, an unbounded tree's regeneration times are left out."""
    if sample.depth + sample.length > MAX_SITES:
        raise InputError(
            f"This run spans {sample.depth + sample.length:,} times, and the animation shows up to {MAX_SITES:,}. "
            "The sample is exact all the same. To watch a run, use a shorter window or a chain that forgets sooner."
        )
    assert isinstance(sample, UnboundedSample | FiniteSample)
    return dict(_unbounded(sample, blocks) if isinstance(sample, UnboundedSample) else _finite(sample))


def _setting(sample: PerfectSample, earliest: int) -> Setting:
    fills = perfect_colors.symbol_fills(sample.model)
    labels = [printable(shorten(visible(symbol), 9)) for symbol in sample.model.alphabet]
    return {
        "first": sample.first,
        "last": sample.last,
        "theta": sample.theta,
        "earliest": earliest,
        "uniforms": uniforms_from(sample.source, earliest, sample.last - earliest + 1).tolist(),
        "symbols": [
            {"label": label, "fill": fill, "ink": perfect_colors.ink_on(fill)}
            for label, fill in zip(labels, fills, strict=True)
        ],
        "colors": {
            **{name.lower(): getattr(palette, name) for name in ("INK", "MUTED", "PAPER", "LINE", "ACCENT")},
            **{name.lower(): getattr(perfect_colors, name) for name in ("BACK", "FORWARD", "FAILED", "BLOCKS")},
        },
        "font": palette.FONT,
    }


def _unbounded(sample: UnboundedSample, blocks: bool) -> UnboundedStory:
    model, theta, built = sample.model, sample.theta, sample.built
    frames = narrate_unbounded(sample, blocks)
    sites: list[Site] = [
        {"code": code, "spontaneous": spontaneous, "needs": theta + max(start, -MAX_SITES), "fails": []}
        for code, spontaneous, start in zip(
            sample.codes.tolist(), sample.spontaneous.tolist(), sample.context_starts.tolist(), strict=True
        )
    ]
    for site in sites[sample.depth :]:
        site["drawn"], site["known"] = 1, 2
    for number, frame in enumerate(frames):
        site = sites[frame["time"] - theta]
        if frame["kind"] == "draw":
            site["drawn"] = site["known"] = number
        elif frame["kind"] == "fail":
            site["fails"].append(number)
        elif frame["kind"] == "build":
            site["known"] = number
            site["case"] = model.case_of(built[(frame["needs"] or 0) - theta : frame["time"] - theta])
    spontaneous, order, bounds = model.partition
    cases = {used for site in sites if (used := site.get("case")) is not None}
    return {
        **_setting(sample, theta),
        "kind": "unbounded",
        "frames": frames,
        "sites": sites,
        "reference": len(model.reference),
        "order": order,
        "spontaneous": spontaneous.tolist(),
        "bounds": {str(case): bounds[case].tolist() for case in cases},
        "laws": {str(case): model.rule[case].probabilities for case in cases},
        "blocks": {"hidden": sample.hidden_times, "visible": sample.visible_times} if blocks else None,
        "tree": _tree(model.alphabet, unbounded_children(model)),
    }


def _finite(sample: FiniteSample) -> FiniteStory:
    chain, model = sample.chain, sample.model
    _check_moves(len(chain.states), len(chain.states) * sample.depth.bit_length())  # each attempt's first moves
    codes = [model.encode(state) for state in chain.states]
    by_lane = sorted(range(len(codes)), key=lambda state: codes[state][::-1])
    lane = {state: number for number, state in enumerate(by_lane)}
    attempts: list[list[Event]] = []
    for event in sample.events:
        if event.kind == "start":
            attempts.append([])
        elif event.kind == "advance":
            attempts[-1].append(event)
    attempts.append([*sample.paths(sample.theta), *sample.window_path()])
    _check_moves(len(codes), sum(len(event.moves) for attempt in attempts for event in attempt))
    below: dict[Context, list[Context]] = defaultdict(list)
    frequency = Counter(sample.symbols)
    for node in sorted(filter(None, model.nodes.contexts), key=lambda node: -frequency[node[0]]):
        if node[0] in model.alphabet:
            below[node[1:]].append(node)
    few = (event.moves for attempt in attempts for event in attempt if len(event.moves) <= _MAX_BARS)
    drawn = {move[0] for moves in few for move in moves}
    if len(drawn) * len(model.alphabet) > _MAX_BOUNDS:
        drawn.clear()
    return {
        **_setting(sample, attempts[-2][0].time if len(attempts) > 1 else sample.theta),
        "kind": "finite",
        "frames": narrate_finite(sample),
        "solved": sample.solved,
        "mostBars": _MAX_BARS,
        "lanes": [
            {
                "label": printable(shorten(chain.labels[state], 19)),
                "context": model.encode(chain.contexts[state]),
                "bounds": chain.moves.bounds[state].round(5).tolist() if state in drawn else None,
            }
            for state in by_lane
        ],
        "attempts": [{"start": attempt[0].time, "columns": _rivers(attempt, lane)} for attempt in attempts],
        "tree": _tree(model.alphabet, lambda node: below[node]),
    }


def _check_moves(n_states: int, n_moves: int) -> None:
    if n_moves > MAX_MOVES:
        raise InputError(
            f"This run moves the paths of {n_states:,} states more than {MAX_MOVES:,} times, too many to draw. "
            "The sample is exact all the same. To watch a run, use a smaller tree."
        )


def _rivers(events: list[Event], lane: dict[int, int]) -> list[list[tuple[int, int, int, int]]]:
    """Each move as its lane, symbol, next lane, and how many of the starting paths it carries."""
    carried, columns = Counter(move[0] for move in events[0].moves), []
    for event in events:
        columns.append([(lane[one], code, lane[other], carried[one]) for one, code, other in event.moves])
        arriving: Counter[int] = Counter()
        for one, _, other in event.moves:
            arriving[other] += carried[one]
        carried = arriving
    return columns


def _tree(alphabet: tuple[str, ...], children: Children) -> Node:
    shown = top_of_tree(children, _TREE_LEAVES, _TREE_DEPTH)

    def nested(node: Context) -> Node:
        return {
            "code": alphabet.index(node[0]) if node else None,
            "children": [nested(child) for child in sorted(shown[node], key=lambda child: alphabet.index(child[0]))],
            "more": len(children(node)) > len(shown[node]),
        }

    return nested(())
