"""The charts of a group tree: likeness, laws at a node, held-out bits, dynamic effects and a policy's values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of
from vlmc_core.corpus.alphabet import Context, visible
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Bars, Chart, Dash, HeatMap, Line, Mark, Points, Rule, columns, rows, segments
from vlmc_core.escape import for_html
from vlmc_core.group.model import GroupModel
from vlmc_core.group.scale import SCALES
from vlmc_core.wording import compact, shorten

if TYPE_CHECKING:
    from vlmc_core.group.benefit import GroupingBenefit
    from vlmc_core.group.certainty import PolicyCertainty
    from vlmc_core.group.dynamic_choice import DynamicEffect
    from vlmc_core.group.likeness import Likeness


_COLORS = (palette.corpus_style(0).color, "#f4f4f2", palette.corpus_style(1).color)
_MAX_NAMES, _MAX_NUMBERS = 45, 20  # rows


def heat_map_chart(likeness: Likeness) -> Chart:
    n_groups, points = len(likeness.groups), likeness.points.round(1) + 0.0
    reach = max(float(np.quantile(np.abs(likeness.points), 0.97)), 1.0)  # a few rare cells must not wash out the rest
    hover = [
        [
            f"{group}\n{column}: {chance:.3f}, against {pooled:.3f} in all the groups"
            for column, chance, pooled in zip(likeness.columns, row, likeness.pooled, strict=True)
        ]
        for group, row in zip(likeness.groups, likeness.chances, strict=True)
    ]
    labels = [[f"{value:+.1f}" for value in row] for row in points] if n_groups <= _MAX_NUMBERS else []
    y = rows([shorten(group, 30) for group in likeness.groups], every=-(-n_groups // _MAX_NAMES))
    return Chart(
        [
            HeatMap(
                points,
                (-reach, reach),
                _COLORS,
                labels,
                hover,
                key="Percentage points\nabove or below\nall groups together",
            )
        ],
        columns([shorten(name, 28) for name in likeness.columns], "Context → next symbol", slanted=True, on_top=True),
        y,
        height=170 + min(n_groups * 30, max(len(y.labels) * 15, 330)),
        inches=(8.5, 2.2 + 0.13 * len(y.labels)),
    )


# Every group's law at one node, as an HTML list of bars in the tree's colours.

_NAME = (
    "text-align:left;font-weight:400;overflow:hidden;text-overflow:ellipsis;white-space:nowrap;padding:1px 6px 1px 0"
)
_NUMBER = "text-align:right;padding:1px 0"
_WIDE_ENOUGH = 0.22  # of a bar, to hold its number


def group_laws_html(
    model: GroupModel, context: Context, colors: Mapping[int, str], height: int, symbol: str | None = None
) -> str:
    """`colors` are the diagram's, by symbol code. Past `height` pixels, the list scrolls. `symbol` gets a column."""
    node, head = model.index[context], "".join(model.groups[0].rpartition(", ")[:2])
    common = head if all(name.startswith(head) for name in model.groups) else ""
    codes = [] if symbol is None else [model.alphabet.index(symbol)]

    def rates(counts: np.ndarray) -> str:
        return "".join(f'<td style="{_NUMBER}">{laws_of(counts)[code]:.1%}</td>' for code in codes)

    rows = "".join(
        f'<tr><th style="{_NAME}" title="{for_html(name)}">{for_html(_short(name, common))}</th>'
        f"<td>{_bar(model, laws_of(counts), colors)}</td>{rates(counts)}"
        f'<td style="{_NUMBER}">{100 * radius:.1f}</td>'
        f'<td style="{_NUMBER};opacity:.72">{compact(counts.sum())}</td></tr>'
        for name, counts, radius in zip(model.groups, model.counts[node], model.radii[node], strict=True)
    )
    sign = for_html(shorten(model.spelling.sign(symbol or ""), 7))
    named = f'<th style="{_NUMBER};width:4em">{sign}</th>' * len(codes)
    head = (
        f'<tr style="text-align:left"><th style="width:28%">Group</th><th>Next, %</th>{named}'
        f'<th style="{_NUMBER};width:4em">Radius</th><th style="{_NUMBER};width:3.3em">Cases</th></tr>'
    )
    style = "width:100%;table-layout:fixed;border-collapse:collapse;font-size:.8rem;font-variant-numeric:tabular-nums"
    table = f'<table class="vlmc-group-laws" style="{style}"><thead>{head}</thead><tbody>{rows}</tbody></table>'
    named = 'role="group" aria-label="The probabilities of each group"'
    return f'<div style="max-height:{height}px;overflow-y:auto" tabindex="0" {named}>{table}</div>'


def _short(name: str, common: str) -> str:
    """Groups' names tend to differ at their ends, so what they all start with goes, and then the middle."""
    name = name if len(name) <= 18 else name.removeprefix(common)
    return name if len(name) <= 18 else f"{name[:5]}…{name[-12:]}"


def _bar(model: GroupModel, law: Floats, colors: Mapping[int, str]) -> str:
    parts = [
        (shorten(model.spelling.symbol(model.alphabet[code]), 40), law[code], color) for code, color in colors.items()
    ]
    parts.append(("others", 1 - law[list(colors)].sum(), palette.OTHER_SYMBOLS))
    cells = "".join(
        f'<div title="{for_html(name)}: {share:.3f}" style="width:{share:.2%};background:{color};color:{_ink(color)}">'
        f"{f'{100 * share:.0f}' if share >= _WIDE_ENOUGH else ''}</div>"
        for name, share, color in parts
        if share > 1e-9
    )
    return f'<div style="display:flex;height:16px;font-size:11px;line-height:16px;text-align:center">{cells}</div>'


def _ink(color: str) -> str:
    return palette.INK if np.mean(list(bytes.fromhex(color[1:]))) > 150 else palette.PAPER


# Held-out bits of the group tree against its scale, beside the pooled tree and the separate trees.

_RIVALS: tuple[tuple[int, str, Dash], ...] = ((1, palette.SPECIFIC, "dash"), (2, palette.LINE, "dot"))
_TICKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10)


def _curve(benefit: GroupingBenefit) -> tuple[Floats, Floats, tuple[float, float]]:
    """With a range that shows the three models apart, though the ends of the curve may leave it."""
    scales = np.union1d(SCALES, [max(benefit.scale, SCALES[0])])
    bits = benefit.curve.bits_per_symbol(scales)
    low, high = min(bits.min(), benefit.bits_per_symbol.min()), benefit.bits_per_symbol.max()
    span = max(high - low, 0.002)
    return scales, bits, (low - 0.25 * span, high + span)


def benefit_chart(benefit: GroupingBenefit) -> Chart:
    (scales, bits, shown), level = _curve(benefit), benefit.bits_per_symbol
    hover = [f"{value:.4f} bits at scale {scale:.3g}" for scale, value in zip(scales, bits, strict=True)]
    marks: list[Mark] = [Line(scales, bits, name=benefit.models[0], hover=hover)]
    for rival, color, dash in _RIVALS:
        name = benefit.models[rival]
        hover = [f"{name}: {level[rival]:.4f} bits"] * 2
        marks.append(Line(scales[[0, -1]], [level[rival]] * 2, dash=dash, name=name, color=color, hover=hover))
    here = f"scale {benefit.scale:g}"
    marks.append(Points([benefit.scale], [level[0]], size=11, name=here, hover=[f"{level[0]:.4f} bits at {here}"]))
    x = Axis("Scale (a higher one gives a smaller tree)", log=True, ticks=_TICKS)
    return Chart(marks, x, Axis("Bits per symbol, in cross-validation", limits=shown))


# The agents' dynamic effects, with their average and its interval.


def _histogram(effect: DynamicEffect) -> tuple[Floats, Integers, float]:
    """The bars' middles, heights and width, over a range that holds zero."""
    points = 100 * effect.effects
    span = max(points.max(), 0) - min(points.min(), 0)
    width = next(width for width in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20) if span <= 45 * width)
    bins, heights = np.unique(np.round(points / width), return_counts=True)
    return bins * width, heights, width


def effect_chart(effect: DynamicEffect) -> Chart:
    middles, heights, width = _histogram(effect)
    option, one, other = (shorten(text, 24) for text in (visible(effect.option), *effect.read_as))
    middle, low, high = (100 * value for value in (effect.average, *effect.interval))
    hover = [f"{height} near {points:.1f} percentage points" for points, height in zip(middles, heights, strict=True)]
    average = Points(
        [middle],
        [1.12 * heights.max()],
        "diamond",
        x_intervals=[(low, high)],
        name=f"average, with its {100 * effect.level:g}% interval",
        color=palette.SPECIFIC,
        hover=[f"{middle:.1f} percentage points, from {low:.1f} to {high:.1f}"],
    )
    return Chart(
        [
            Bars(middles, heights, 0.92 * width, opacity=0.7, name="agents", hover=hover),
            average,
            Rule("x", 0, name="no effect"),
        ],
        Axis(f"Chance of {option} after {one}, minus that after {other} (percentage points)", from_zero=True),
        Axis("Agents", from_zero=True, numbers="whole"),
        height=390,
    )


# Each history's value, with its interval.

_MAX_ROWS = 25


def value_chart(certainty: PolicyCertainty) -> Chart:
    policy = certainty.policy
    shown = policy.lasting[:_MAX_ROWS]
    labels = [shorten(f"{policy.spelling.context(history)} → {policy.action(history)}", 44) for history in shown]
    values, places = policy.values[[policy.index[history] for history in shown]], np.arange(len(shown))
    across = segments((place, place) for place in range(len(shown)))
    marks: list[Mark] = []
    if certainty.bound.tells:
        ends = segments((value - certainty.bound.error, value + certainty.bound.error) for value in values)
        marks.append(
            Line(
                ends, across, width=1, dash="dash", name="bound of Belloni and Oliveira's Theorem 6", color=palette.LINE
            )
        )
    marks.append(Line(segments(certainty.intervals[: len(shown)]), across, width=3, name="95% interval"))
    for clear, name in ((True, "best action clear"), (False, "not clear")):
        if len(own := places[certainty.clear[: len(shown)] == clear]):
            hover = [f"{labels[row]}: best in {certainty.support[row]:.0%} of resamples" for row in own]
            color = palette.ACCENT if clear else palette.SPECIFIC
            marks.append(
                Points(values[own], own, "circle" if clear else "diamond", 11, name=name, color=color, hover=hover)
            )
    title = "Value" if len(shown) == len(policy.lasting) else f"Value, for the {len(shown)} shortest histories"
    return Chart(marks, Axis(title), rows(labels), height=130 + 24 * len(shown), inches=(6.5, 1.4 + 0.25 * len(shown)))
