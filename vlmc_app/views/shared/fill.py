"""Filling the gaps of typed sequences with any tree."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ModelUse
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import say, warn
from vlmc_core.corpus.alphabet import Spelling, visible
from vlmc_core.trees.model import TreeModel


def show_filling(model: TreeModel, use: ModelUse) -> None:
    joiner = Spelling(model.alphabet).joiner
    typing, answer = st.columns(2, gap="medium")
    with typing:
        about = "What follows a gap counts, as well as what precedes it. Rows pasted from a spreadsheet work too."
        sample = list(map(visible, cached(TreeModel.simulate, model, 12, 1)))
        example = joiner.join([*sample[:5], "*", *sample[6:]])
        text = kept.text_area("Sequences, with * for each missing symbol", use.gaps, placeholder=example, help=about)
    filled = cached(TreeModel.fill_gaps, model, text or example)
    with answer:
        say(filled.summary())
        if filled.places:
            st.code(
                "\n".join(joiner.join(map(visible, row)) for row in filled.sequences), language=None, wrap_lines=True
            )
            table("filled-gaps", filled.to_frame())
        warn(filled.warnings)
