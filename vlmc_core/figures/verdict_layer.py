"""The permutation test as a layer on a joint tree."""

from dataclasses import replace

from vlmc_core.figures import palette
from vlmc_core.figures.diagram import NodeStyle, TreeDiagram
from vlmc_core.figures.model_diagrams import FATES
from vlmc_core.inference.permutation import LEVEL, PermutationTest
from vlmc_core.inference.verdict import BORDERLINE, strength

CONFIRMED = replace(FATES["specific"], label="specific, and the test confirms it")
UNCONFIRMED = NodeStyle("specific, but may be chance", palette.SPECIFIC, 0.04, "dotted", 1.8, "?", urgent=True)
DOUBTFUL = NodeStyle("specific, on borderline evidence", palette.SPECIFIC, 0.12, "dashed", 1.8, "~", urgent=True)
UNTESTED = replace(UNCONFIRMED, label="specific, but not tested")
MISSED = NodeStyle("not specific, but the test finds a difference", palette.SPECIFIC, 0.08, width=1.6, mark="!")
HINTED = NodeStyle("shared, with borderline evidence of a difference", palette.SHARED, 0.12, "dashed", 1.6, "~")


def with_verdict(diagram: TreeDiagram, test: PermutationTest | None) -> TreeDiagram:
    """Only a specific context that passes the test keeps its bold look. A mark and a border repeat each colour."""
    specific = {context for context, node in diagram.nodes.items() if node.style == FATES["specific"]}
    if test is None or strength(test) == "untestable":
        return diagram.with_styles(dict.fromkeys(specific, UNTESTED))
    styles = {}
    for context, node in diagram.nodes.items():
        p = test.p_within.get(context, 1.0)
        if context in specific:
            styles[context] = CONFIRMED if p <= LEVEL else DOUBTFUL if p <= BORDERLINE[1] else UNCONFIRMED
        elif node.style == FATES["shared"] and p <= BORDERLINE[1]:
            styles[context] = replace(MISSED if p <= LEVEL else HINTED, urgent=not specific)
    return diagram.with_styles(styles)
