"""A layer that gives each node a probability, and draws the eye to the doubtful ones."""

from collections.abc import Mapping

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import NodeStyle, TreeDiagram

_LIKELY = NodeStyle("50 to 90%", palette.SPECIFIC, 0.16, border="dashed", width=1.6)
_UNLIKELY = NodeStyle("under 50%", palette.SPECIFIC, 0.36, border="dotted", width=1.6)


def with_certainty(diagram: TreeDiagram, shares: Mapping[Context, float], caption: str) -> TreeDiagram:
    styles = {context: _UNLIKELY if share < 0.5 else _LIKELY for context, share in shares.items() if share < 0.9}
    # The space keeps the figure apart from a context of digits.
    return diagram.with_styles(styles).with_notes({c: f"\u2002{share:.0%}" for c, share in shares.items()}, caption)
