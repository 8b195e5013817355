"""A corpus's usual level with its options."""

from functools import partial

import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import LEVEL
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import live
from vlmc_app.widgets.level_options import Draft, option_widget, tier_widget
from vlmc_app.widgets.notation import pick_notation
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding.levels import own_level, possible_levels
from vlmc_core.encoding.options import ENCODERS

_IN_THE_ROW = 2  # options beside the level; the rest are folded away


def pick_usual_level(corpus: Corpus) -> Draft:
    work = workspace()
    name = levels.usual_level(work, corpus.name)
    draft = Draft([corpus.name], levels.level_of(work, corpus.name, name))
    options = draft.options()
    in_row = [each for each in options if not each.advanced][: _IN_THE_ROW - is_tiered(corpus.documents[0])]
    labels = {level: ENCODERS[level].label for level in cached(possible_levels, corpus)}
    explained = f"{ENCODERS[name].help} The other pages start from this level, and each can show another."
    live.select("Level", labels, name, partial(_set_level, corpus.name), help=explained, width=205)
    tier_widget(draft, width=190)
    for option in in_row:
        option_widget(draft, option, width=200 if option.key == "tagger" else 165)
    if rest := [each for each in options if each not in in_row]:
        with st.popover("Options", key="corpora-more"), st.container(width=380):
            if ENCODERS[name].stress:
                pick_notation()
            for option in rest:
                option_widget(draft, option)
    return draft


def _set_level(name: str, level: str) -> None:
    work = workspace()
    with work.change(f"Choose the level “{ENCODERS[level].label}” in {quoted([name])}"):
        work.set_about(name, LEVEL, None if level == own_level(work.corpus(name)).settings["as"] else level)
