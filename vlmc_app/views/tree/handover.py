"""Passing the tree on screen to the Perfect simulation page.

That page keeps its own copy of the settings, so that a link to it carries them.
"""

from typing import Any

import streamlit as st

from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.settings import perfect
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.tree.controls import Fit
from vlmc_app.widgets import kept


def hand_over(name: str, fit: Fit | None) -> None:
    """`name` is what the corpus box shows."""
    if fit is None:
        return kept.keep(perfect.MODEL, name.removeprefix(settings.MODEL_PREFIX))
    kept.keep(perfect.CORPUS, name)
    _copy(perfect.DEPTH, kept.value(settings.DEPTH))
    _copy(perfect.FIT.pad, fit.start == "pad")
    for option, setting in perfect.FIT.options(len(fit.corpus.alphabet)).items():
        _copy(setting, getattr(fit.options, option))


def _copy(setting: Setting[Any], value: Any) -> None:
    if value == setting.default:
        kept.forget(setting)
    else:
        kept.keep(setting, value)


def offer_exact_sample(fit: Fit | None) -> None:
    def go() -> None:
        kept.keep(perfect.CHAIN, perfect.SAVED if fit is None else perfect.FITTED)
        st.switch_page("pages/perfect.py")

    about = "Opens this tree on the Perfect simulation page."
    st.button("Sample this tree exactly", help=about, on_click=go, icon=":material/arrow_forward:", type="tertiary")
