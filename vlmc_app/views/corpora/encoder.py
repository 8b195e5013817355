"""Choosing a corpus's encoder and its options. The widgets are built from the encoders' own table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state import recodings
from vlmc_app.state.cache import cached
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import live
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding.options import ENCODERS, PLACE_IN_LINE, Option, option_as_text, option_from_text
from vlmc_core.encoding.recoding import with_material
from vlmc_core.encoding.settings import choices_for
from vlmc_core.wording import plural

_IN_THE_ROW = 2  # options beside the encoder; the rest are folded away
_IN_TABS = ("corrections", "function_words")


@dataclass(frozen=True)
class Draft:
    """The settings on the screen: the corpus's own, or those that it is about to get."""

    corpus: Corpus
    settings: Mapping[str, Any]
    others: list[str]  # the corpora that change with it
    tier: str | None

    def value(self, option: Option) -> Any:
        return option.default if self.settings.get(option.key) is None else self.settings[option.key]

    def change(self, key: str, value: Any) -> None:
        recodings.set_option(workspace(), self.corpus.name, key, value, shown=self.settings)


def draft_of(corpus: Corpus) -> Draft:
    settings, tier = recodings.intended(workspace(), corpus)
    return Draft(corpus, settings, recodings.companions(workspace(), corpus), tier)


def _choices(key: str, corpus: Corpus) -> dict[str, str]:
    choices = choices_for(key, with_material(corpus).documents, corpus.encoder)
    return {value: label for value, label in choices.items() if value != "sentence" or is_tiered(corpus.documents[0])}


def encoder_controls(draft: Draft) -> None:
    corpus, name = draft.corpus, draft.settings["as"]
    usable = list(dict.fromkeys([*cached(recodings.encoders_for, corpus), name]))
    offered = [*ENCODERS[name].options, PLACE_IN_LINE]
    options = [each for each in offered if each.key not in _IN_TABS and _is_a_choice(draft, each)]
    in_row = [each for each in options if not each.advanced][: _IN_THE_ROW - is_tiered(corpus.documents[0])]
    with st.container(horizontal=True, vertical_alignment="bottom", key="corpora-controls"):
        labels = {key: ENCODERS[key].label for key in usable}
        choose = partial(recodings.set_encoder, workspace(), corpus.name)
        live.select("Encode as", labels, name, choose, help=ENCODERS[name].help, width=205)
        if is_tiered(corpus.documents[0]):
            choose_tier = partial(recodings.set_tier, workspace(), corpus.name)
            live.select("Tier", cached(_choices, "tier", corpus), draft.tier, choose_tier, width=190)
        for option in in_row:
            option_widget(draft, option, width=200 if option.key == "tagger" else 165)
        if rest := [each for each in options if each not in in_row]:
            with st.popover("More", key="corpora-more"), st.container(width=380):
                for option in rest:
                    option_widget(draft, option)
        if others := [other for other in workspace().corpora if other != corpus.name]:
            _together(draft, others)


def _is_a_choice(draft: Draft, option: Option) -> bool:
    if option.key == "tier":
        return not is_tiered(draft.corpus.documents[0]) and len(cached(_choices, "tier", draft.corpus)) > 1
    if option.key in ("tagger", "feature"):
        return any(cached(_choices, option.key, draft.corpus))
    return not option.languages or draft.settings.get("language") in option.languages


def _together(draft: Draft, names: Sequence[str]) -> None:
    others, link = draft.others, partial(recodings.link, workspace(), draft.corpus.name)
    label = f"With {plural(len(others), 'other corpus', 'other corpora')}" if others else "This corpus only"
    with st.popover(label, icon=":material/link:", key="corpora-together"), st.container(width=380):
        live.multiselect("Encode these corpora in the same way", names, others, link)
        st.caption(
            "Corpora that you compare should be encoded alike. One that you add brings its corrections along. "
            "Those with equal settings share one word list."
        )


def option_widget(draft: Draft, option: Option, **layout: Any) -> None:
    label, value, change = option.label, draft.value(option), partial(draft.change, option.key)
    layout["help"] = option.help
    if option.type == "flag":
        live.toggle(label, value, change, help=option.help)
    elif option.type == "integer":
        live.number(label, option.low, option.high, value, change, **layout)
    elif option.type in ("choice", "open choice"):
        live.select(label, option.choices or cached(_choices, option.key, draft.corpus), value, change, **layout)
    elif option.type == "text":
        live.text(label, value, change, **layout)
    else:
        box = live.text if option.type == "numbers" else live.text_area
        written = option_as_text(option, value) if value else ""
        box(label, written, lambda text: change(option_from_text(option, text, place=label)), **layout)
