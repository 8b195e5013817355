"""The lessons' charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.design.transitions import Transitions
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, columns
from vlmc_core.drawing.marks import Bars, Line, Mark, Points, Rule, Values
from vlmc_core.lessons.contexts import Contest
from vlmc_core.lessons.sharing import GAPS, SharingCurve

if TYPE_CHECKING:
    from vlmc_core.lessons.synonyms import Merge

_FIRST, _SECOND = palette.corpus_style(0).color, palette.corpus_style(1).color


def contest_chart(contest: Contest, order: int, height: int) -> Chart:
    """Loss against parameters, with the chain of this order ringed."""
    chains, tree, chosen = contest.chains, contest.tree, contest.chains[order]
    sizes, new, own = zip(*((fit.parameters, fit.new_bits, fit.own_bits) for fit in chains), strict=True)

    def hover(sizes: Sequence[int], losses: Sequence[float]) -> list[str]:
        return [f"{size} probabilities, {bits:.3f} bits" for size, bits in zip(sizes, losses, strict=True)]

    orders, star = [f"order {k}" for k in range(len(chains))], ([tree.parameters], [tree.new_bits])
    marks: list[Mark] = [
        Points(
            sizes,
            new,
            size=9,
            joined=True,
            labels=orders,
            name="Chains, on new text",
            color=_FIRST,
            hover=hover(sizes, new),
        ),
        Line(sizes, own, 1.5, "dash", name="Chains, on their own sample", color=palette.LINE, hover=hover(sizes, own)),
        Points(*star, "star", 20, name="Context tree, on new text", color=_SECOND, hover=hover(*star)),
        Points([chosen.parameters], [chosen.new_bits], size=18, hollow=True, color=_FIRST),
        Rule("y", contest.floor_bits, "the true source: nothing does better on new text", "low", color=palette.SHARED),
    ]
    x = Axis("Probabilities to estimate", log=True, limits=(0.7, 355), ticks=sizes)
    y = Axis("Loss in bits (lower is better)", limits=(0.58, max(*new, tree.new_bits) + 0.05))
    return Chart(marks, x, y, height=height, large_type=True)


def sharing_chart(curve: SharingCurve, gap: float, height: int) -> Chart:
    def line(name: str, losses: Values, color: str, shape: palette.Shape) -> Points:
        sizes, hover = [15 if own == gap else 6 for own in GAPS], [f"{name}: {loss:.1f}" for loss in losses]
        return Points(GAPS, losses, shape, sizes, joined=True, name=name, color=color, hover=hover)

    apart = line("Fitted apart", curve.apart, palette.LINE, "circle")
    together = line("Fitted together", curve.together, palette.ACCENT, "diamond")
    x, y = Axis("Gap between the sources"), Axis("Error (lower is better)", from_zero=True)
    return Chart([apart, together, Rule("x", gap, width=1)], x, y, height=height, large_type=True)


def alarm_chart(alarms: Mapping[str, float], height: int) -> Chart:
    shares, colors = list(alarms.values()), [*[palette.LINE] * (len(alarms) - 1), palette.ACCENT]
    bars = Bars(range(len(shares)), shares, colors=colors, labels=[f"{share:.0%}" for share in shares])
    x = columns([way.replace(" ", "\n") for way in alarms])
    y = Axis("Deals with a false alarm", limits=(0, 1.08), numbers="percent")
    return Chart([bars, Rule("y", LEVEL, color=palette.SPECIFIC)], x, y, height=height, large_type=True)


def shuffle_chart(test: PermutationTest, height: int) -> Chart:
    """The strongest difference in each shuffle, with the observed one marked."""
    observed = test.statistics.max()
    width = max(float(np.quantile(test.maxima, 0.99)), observed, 1.0) / 24
    # An edge falls on the observed value, so no bar is of two colours. The last bar holds the far tail.
    edges = observed + width * (np.arange(28) - np.ceil((observed - min(test.maxima[0], observed)) / width))
    as_strong = test.maxima >= observed
    marks: list[Mark] = []
    for name, chosen, color in (
        ("weaker", ~as_strong, palette.LINE),
        ("at least as strong", as_strong, palette.ACCENT),
    ):
        counts = np.histogram(np.minimum(test.maxima[chosen], edges[-1]), edges)[0]
        marks.append(Bars((edges[1:] + edges[:-1]) / 2, counts, 0.94 * width, name=name, color=color))
    rule = Rule("x", observed, "this deal", color=palette.SPECIFIC, width=2, dash="solid")
    marks.append(replace(rule, side="low") if observed > edges[-1] / 2 else rule)
    return Chart(marks, Axis("Strength of the strongest difference"), Axis("Shuffles"), height=height, large_type=True)


def parties_chart(transitions: Transitions, column: int, players: Sequence[str], height: int) -> Chart:
    """One chance in each piece, with a column for each player. `players` has an item for each piece."""
    units, spelling = transitions.units, transitions.spelling
    chances = transitions.counts[:, column] / np.maximum(transitions.totals[:, column], 1)
    names = list(dict.fromkeys(players))
    places = np.array([names.index(player) for player in players])
    marks = []
    for index, party in enumerate(units.corpora):
        style, own = palette.corpus_style(index), units.corpus == index
        marks.append(Points(places[own], chances[own], style.shape, name=party, color=style.color, opacity=0.75))
    past = transitions.contexts[transitions.context[column]]
    what = f"Chance of {transitions.alphabet[transitions.symbol[column]]}" + f" after {spelling.context(past)}" * bool(
        past
    )
    x = replace(columns(names), title="Drummer")
    return Chart(marks, x, Axis(what, numbers="percent"), height=height, large_type=True)


def merge_chart(merges: Sequence[Merge], made: int, height: int) -> Chart:
    """What each merge so far has cost, against the penalty that a merge saves."""
    saving = merges[0].saving
    losses, top = [merge.loss for merge in merges[:made]], 3.5 * saving
    bars = Bars(
        range(made),
        [min(loss, top) for loss in losses],
        width=0.45,
        colors=[palette.SHARED if loss < saving else palette.SPECIFIC for loss in losses],
        labels=[f"{loss:.1f}" + " ↑" * (loss > top) for loss in losses],
    )
    x, y = columns([f"merge {k + 1}" for k in range(len(merges))]), Axis("Fit lost", limits=(0, 1.25 * top))
    return Chart([bars, Rule("y", saving, "the penalty that a merge saves")], x, y, height=height, large_type=True)
