"""The charts of a single tree: its champions, its rivals of fixed order, and its growth."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Label, Line, Mark, Points, Rule

if TYPE_CHECKING:
    from vlmc_core.single.chains import ChainComparison, ModelRow
    from vlmc_core.single.champions import ChampionPath
    from vlmc_core.single.online_growth import TreeGrowth

_SHAPES: tuple[palette.Shape, ...] = ("diamond", "square", "triangle-up", "star")
_MAX_DOTS = 300


def chains_chart(comparison: ChainComparison) -> Chart:
    def points(models: Sequence[ModelRow], name: str, color: str) -> Points:
        x, y = [max(row.parameters, 1) for row in models], [row.held_out_bits for row in models]
        hover = [f"{row.name}\n{row.parameters:,} parameters\n{row.held_out_bits:.4f} bits" for row in models]
        return Points(x, y, name=name, color=color, hover=hover)

    chains = [row for row in comparison.rows if row.order is not None]
    orders = [str(row.order) for row in chains]
    marks = [replace(points(chains, "Chains, by order", palette.LINE), size=6, joined=True, labels=orders)]
    for index, row in enumerate(row for row in comparison.rows if row.order is None):
        color = (palette.ACCENT, palette.SPECIFIC)[index % 2]
        marks.append(replace(points([row], row.name, color), size=13, shape=_SHAPES[index % 4]))
    return Chart(
        marks, Axis("Parameters", log=True, numbers="whole"), Axis("Bits per symbol on left-out text (lower is better)")
    )


def champions_chart(
    path: ChampionPath, shown: Sequence[int], current: int | None, marks: Mapping[str, int], *, height: int = 320
) -> Chart:
    """Each point carries its champion's index. `marks` names the champions that criteria chose."""
    sizes, fits, shown = path.sizes, path.log_likelihoods, list(shown)
    hover = [f"{sizes[index]:,} contexts\nlog-likelihood {fits[index]:,.1f}" for index in shown]
    size = 5 if len(shown) <= _MAX_DOTS else 2
    drawn: list[Mark] = [
        Points(sizes[shown], fits[shown], size=size, joined=True, color=palette.LINE, hover=hover, ids=shown)
    ]
    if current is not None:
        drawn.append(Points([sizes[current]], [fits[current]], "diamond", 12))
    for place, index in enumerate(sorted(set(marks.values()))):
        names = ", ".join(name for name, marked in marks.items() if marked == index)
        drawn.append(Label(sizes[index], fits[index], names, drop=26 + 18 * place))
    across = Axis("Number of contexts", log=True, numbers="whole")
    return Chart(drawn, across, Axis("Fit to the text"), height=height, zoom=False)


def whole_path_chart(path: ChampionPath) -> Chart:
    """Every champion, with BIC's marked if the path reaches it."""
    marks = {"BIC": path.index_at(path.bic_penalty)} if path.bic_penalty >= path.penalties[-1] else {}
    return replace(
        champions_chart(path, range(len(path)), marks.get("BIC"), marks), title="The best tree at each penalty"
    )


def growth_chart(growth: TreeGrowth) -> Chart:
    shots = growth.snapshots
    marks: list[Mark] = [Line([shot.length for shot in shots], [shot.size for shot in shots], steps=True)]
    if growth.stable_at is not None:
        marks.append(Rule("x", growth.stable_at, name="The tree counts as stable", dash="dash"))
    x, y = Axis("Symbols read", log=True, numbers="whole"), Axis("Contexts", from_zero=True, numbers="whole")
    return Chart(marks, x, y, inches=(6.5, 3))
