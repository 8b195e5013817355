"""The permutation test as a layer on a joint tree."""

from collections.abc import Sequence
from dataclasses import replace

from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import BORDERLINE, strength
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import NodeStyle, TreeDiagram
from vlmc_core.joint.figures.diagram import FATES, joint_diagram
from vlmc_core.joint.model import JointModel

CONFIRMED = replace(FATES["specific"], label="specific, and the test confirms it")
UNCONFIRMED = NodeStyle("specific, but may be chance", palette.SPECIFIC, 0.04, "dotted", 1.8, "?", urgent=True)
DOUBTFUL = NodeStyle("specific, on borderline evidence", palette.SPECIFIC, 0.12, "dashed", 1.8, "~", urgent=True)
UNTESTED = replace(UNCONFIRMED, label="specific, but not tested")
MISSED = NodeStyle("shared, but the test finds a difference", palette.SPECIFIC, 0.08, width=1.6, mark="!")
HINTED = NodeStyle("shared, with borderline evidence of a difference", palette.SHARED, 0.12, "dashed", 1.6, "~")


def verdict_diagram(
    model: JointModel, test: PermutationTest | None, slots: Sequence[int] = (), corpus: int | None = None
) -> TreeDiagram:
    """Only a specific context that passes the test keeps its bold look. A mark and a border repeat each colour."""
    diagram = joint_diagram(model, corpus).with_slots(slots)
    specific = model.specific
    if test is None or strength(test) == "untestable":
        styles = dict.fromkeys(specific, UNTESTED)
    else:
        styles = dict.fromkeys(specific, UNCONFIRMED)
        missed, hinted = (replace(style, urgent=not specific) for style in (MISSED, HINTED))
        for context, p in test.p_within.items():
            if p <= BORDERLINE[1] and context in styles:
                styles[context] = CONFIRMED if p <= LEVEL else DOUBTFUL
            elif p <= BORDERLINE[1] and model.fates.get(context) == "shared":
                styles[context] = missed if p <= LEVEL else hinted
    return diagram.with_styles({context: style for context, style in styles.items() if _has_law(diagram, context)})


def _has_law(diagram: TreeDiagram, context: Context) -> bool:
    """In one corpus's tree, another's context may be absent, or an inner node."""
    return context in diagram.nodes and bool(diagram.nodes[context].bars)
