"""A model's log-loss, document by document."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Points, Rule
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.trees.document_scores import DocumentScores


def scores_chart(scores: DocumentScores) -> Chart:
    filled, bits = np.flatnonzero(scores.lengths), scores.by_document
    hover = [f"{shorten(scores.names[index], 60)}: {bits[index]:.3f}" for index in filled]
    dots = Points(filled + 1, bits[filled], size=7, hover=hover)
    whole = Rule("y", scores.bits_per_symbol, name="whole corpus", dash="dash")
    return Chart([dots, whole], Axis("Document", numbers="whole"), Axis("Bits per symbol"), inches=(6.5, 3))
