"""The tree with its effects marked, and one context's curves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.covariates.curves import Curve
from vlmc_core.covariates.wording import back, clear_effects
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, columns
from vlmc_core.drawing.diagram import NodeStyle, TreeDiagram
from vlmc_core.drawing.marks import Line, Mark, Points
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.covariates.model import CovariateModel

_CLEAR = NodeStyle("clear effect", palette.SPECIFIC, 0.2, width=1.8, mark="↗", urgent=True)
_DOUBTFUL = NodeStyle("effect that may be chance", palette.SPECIFIC, 0.05, border="dotted", width=1.6)
_MOST_LINES = 5


def diagram(model: CovariateModel) -> TreeDiagram:
    clear = clear_effects(model)
    kept = [context for context, effects in model.by_context.items() if effects.p_values]
    return model.tree.diagram().with_styles({context: _CLEAR if context in clear else _DOUBTFUL for context in kept})


def curve_chart(model: CovariateModel, curve: Curve) -> Chart:
    """The symbols that move most, in the colours that the tree gives them."""
    spelling, colors = Spelling(model.alphabet, model.symbol_names), model.tree.diagram().symbol_colors
    levels, marks = curve.covariate.levels, list[Mark]()
    for symbol in sorted((-curve.swings).argsort()[:_MOST_LINES].tolist()):
        if curve.swings[symbol] > 0:
            name, color = shorten(spelling.sign(model.alphabet[symbol]), 16), colors.get(symbol, palette.LINE)
            if levels:
                marks.append(Points(curve.x, curve.laws[:, symbol], name=name, color=color))
            else:
                marks.append(Line(curve.x, curve.laws[:, symbol], name=name, color=color))
    title = shorten(curve.covariate.name, 30) + f", {back(curve.lag)}" * (not curve.covariate.by_document)
    x = columns([shorten(level, 12) for level in levels], title, slanted=len(levels) > 5) if levels else Axis(title)
    return Chart(marks, x, Axis("Chance of being next", numbers="percent", from_zero=True), height=250, zoom=False)
