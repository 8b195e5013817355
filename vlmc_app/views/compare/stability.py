"""The stability layer of the Compare page. The tree is drawn first, and again when the resamples are in."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from vlmc_app.state.cache import RESULTS, cached, call_key
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.pickers import penalty_stops
from vlmc_core.comparison.run import Comparison
from vlmc_core.comparison.stability import Stability, count_by_unit, joint_stability
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import Design
from vlmc_core.joint.model import JointModel
from vlmc_core.replication import Progress


def known_stability(comparison: Comparison) -> Stability | None:
    return RESULTS.get(call_key(_stability, _arguments(comparison), {}))


def measure_stability(comparison: Comparison) -> None:
    if in_background("Redrawing the documents", _stability, *_arguments(comparison)) is not None:
        st.rerun()


def _arguments(comparison: Comparison) -> tuple[Any, ...]:
    return comparison.corpora, comparison.model, comparison.blocks, comparison.design, comparison.seed


def _stability(
    corpora: Sequence[Corpus], model: JointModel, blocks: int | None, design: Design, seed: int, *, progress: Progress
) -> Stability:
    lowest = penalty_stops(len(model.alphabet))[0]  # so that one count serves the whole slider
    counts = cached(count_by_unit, corpora, model.depth, lowest, start=model.start, blocks=blocks, design=design)
    return joint_stability(counts, model, seed=seed, progress=progress)
