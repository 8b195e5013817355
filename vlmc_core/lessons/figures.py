"""The lessons' figures: charts, strips of symbols and trees."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Bars, Chart, Line, Mark, Points, Rule, Values, columns
from vlmc_core.drawing.diagram import DiagramNode, NodeStyle, TreeDiagram
from vlmc_core.lessons.change import YEARS, Cut, followed
from vlmc_core.lessons.contexts import Contest, Draw, Fit
from vlmc_core.lessons.pruning import Trace
from vlmc_core.lessons.sharing import GAPS, SharingCurve
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.timeline.figures import course_chart
from vlmc_core.timeline.result import Trend
from vlmc_core.trees.diagram import CONTEXT
from vlmc_core.trees.nodes import with_suffixes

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
    y = Axis("Runs with a false alarm", limits=(0, 1.08), numbers="percent")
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
    rule = Rule("x", observed, "these halves", color=palette.SPECIFIC, width=2, dash="solid")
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


# A course through time, with the two levels that a cut makes of it.


def cut_chart(found: Trend, cut: Cut, height: int) -> Chart:
    chart, edge = course_chart(found, followed(found), height), cut.year - 0.5
    marks = [replace(mark, name="Smooth curve") if isinstance(mark, Line) else mark for mark in chart.marks]
    x, y = [YEARS[0], edge, np.nan, edge, YEARS[-1]], [cut.before, cut.before, np.nan, cut.after, cut.after]
    color = palette.corpus_style(3).color
    marks += [
        Line(x, y, width=3, dash="dash", name="Means before and after", color=color),
        Rule("x", edge, color=color),
    ]
    return replace(
        chart, marks=marks, y=Axis("Share of a after a", limits=(0.05, 0.55), numbers="percent"), large_type=True
    )


# The first lessons' strips of symbols and bars, as HTML that the Learn page styles.

_SHOWN = 16
_LETTERS_ACROSS = 70  # that fit in a whole bar


def sequence_strip(draw: Draw) -> str:
    """The past, with its context boxed, and the symbol that was just drawn."""

    def part(kind: str, symbols: Context, label: str) -> str:
        cells = "".join(f"<b>{symbol}</b>" for symbol in symbols)
        return f'<div class="{kind}"><div>{cells}</div><small>{label}</small></div>'

    older = part("older", ("…", *draw.past[-_SHOWN : -len(draw.context)]), "the older past does not matter")
    latest = part("context", draw.context, "context") + part("next", (draw.symbol,), "next")
    return f'<div class="vlmc-strip">{older}{latest}</div>'


def draw_bar(draw: Draw) -> str:
    """The interval from 0 to 1, divided by the context's law, with the uniform on it."""
    zeros = f'<div style="flex:1;background:{palette.SYMBOLS[0]};color:{palette.PAPER}">0</div>'
    ones = f'<div style="width:{draw.chance:.0%};background:{palette.SYMBOLS[1]};color:{palette.INK}">1</div>'
    pointer = f'<span style="left:{draw.uniform + 0.005:.1%}">▲</span>'
    return f'<div class="vlmc-draw"><div>{zeros}{ones}{pointer}</div><small>a random point picks</small></div>'


def share_bars(fits: Mapping[str, Fit]) -> str:
    """For each model, a bar that its contexts divide by how often the sample shows them."""
    rows = ["<small>How each model divides the sample among its pasts. A thin slice gives a poor estimate.</small>"]
    for color_index, (name, fit) in enumerate(fits.items()):
        total, color, slices = sum(fit.seen.values()), palette.corpus_style(color_index).color, []
        seen = sorted(((count, context) for context, count in fit.seen.items() if count), reverse=True)
        for index, (count, context) in enumerate(seen):
            label = "".join(context) or "any past"
            shown = label if count / total * _LETTERS_ACROSS >= len(label) else ""
            look = f"flex-grow:{count};background:{palette.tint(color, 0.2 if index % 2 else 0.5)}"
            slices.append(f'<i style="{look}" title="{label}: seen {count:,} times">{shown}</i>')
        rows.append(f"<span>{name}</span><div>{''.join(slices)}</div>")
    return f'<div class="vlmc-shares">{"".join(rows)}</div>'


# The lessons' trees: a recursion caught halfway, and an estimate marked against the truth.

FOUND = NodeStyle("found", palette.SHARED, 0.16, mark="✓")
MISSED = NodeStyle("missed: true, but not in the fit", palette.SPECIFIC, 0.1, border="dashed", width=1.8, mark="?")
EXTRA = NodeStyle("extra: in the fit, but not true", palette.SYMBOLS[4], 0.24, width=1.8, mark="+")

_LEAF = replace(CONTEXT, label="a context so far", opacity=0.24)
_CUT = NodeStyle("cut off", palette.LINE, border="dotted", mark="×")
_DECIDING = NodeStyle("just decided", palette.SPECIFIC, 0.26, width=2.6, mark="►")


def _diagram(alphabet: tuple[str, ...], nodes: Mapping[Context, DiagramNode], *captions: str) -> TreeDiagram:
    return TreeDiagram(alphabet, nodes, np.ones(len(alphabet)), captions=captions)


def trace_diagram(trace: Trace, steps: int) -> TreeDiagram:
    """Every node stays in the picture, even once it is cut, so that the eye can follow."""
    best = trace.best_after(steps)
    styles = dict.fromkeys(trace.cut_after(steps), _CUT) | dict.fromkeys(trace.leaves_after(steps), _LEAF)
    if steps:
        styles[trace.decisions[steps - 1].context] = _DECIDING
    notes = {context: f"{score:.1f}".replace("-", "−") for context, score in best.items()}
    nodes = {
        context: DiagramNode(style=styles.get(context, NodeStyle()), note="\u2002" + notes.get(context, "?"))
        for context in trace.leaf_scores
    }
    return _diagram(trace.counts.alphabet, nodes, "Number: the node's best score, alone or split")


def merged_diagram(model: MinimalModel, best: MinimalModel) -> TreeDiagram:
    """A class that was merged against BIC's advice is not one of synonyms."""
    caption = "Contexts with one class name (C1, C2…) predict alike."
    if model.n_merges > best.n_merges:
        caption += " Some were merged by force."
    elif model.n_merges:
        caption += " BIC accepts every merge so far."
    return replace(model.diagram(), captions=(caption,))


def against_truth(alphabet: tuple[str, ...], true: Collection[Context], fitted: Collection[Context]) -> TreeDiagram:
    """Both trees overlaid."""
    styles = {context: FOUND if context in fitted else MISSED for context in true}
    styles |= {context: EXTRA for context in fitted if context not in true}
    nodes = {context: DiagramNode(style=styles.get(context, NodeStyle())) for context in with_suffixes(list(styles))}
    return _diagram(alphabet, nodes)
