"""Two tabs for a reviewer's first questions: what a plain count shows, and what context adds."""

from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.widget_keys import while_shown, widget_key
from vlmc_core.comparison.context_gain import ContextGain, context_gain
from vlmc_core.comparison.keyness import Keyness, keyness_of
from vlmc_core.comparison.run import Comparison
from vlmc_core.escape import for_markdown
from vlmc_core.wording import shorten

_FORMATS = {"per 1,000": "%.2f", "log ratio": "%+.2f", "adjusted p": "%.3f", "dispersion": "%.2f"}


def show_keyness(comparison: Comparison) -> None:
    keyness = cached(keyness_of, comparison.corpora, comparison.evidence)
    frame, key = cached(Keyness.to_frame, keyness), widget_key("compare.keyness.table", id(keyness))

    @while_shown
    def choose() -> None:
        if rows := st.session_state[key]["selection"]["rows"]:
            kept.keep(settings.KEY_SYMBOL, keyness.symbols[rows[0]])

    say(keyness.summary())
    config = {
        name: st.column_config.NumberColumn(shorten(name, 28), help=for_markdown(name), format=format)
        for name in frame
        for start, format in _FORMATS.items()
        if name.startswith(start)
    }
    look: dict[str, Any] = {"column_config": config, "hide_index": True, "row_height": 29, "placeholder": "–"}
    height = 38 + 29 * min(len(frame), 9)
    st.dataframe(frame, height=height, key=key, on_select=choose, selection_mode="single-row", **look)
    aside(f"Tick a row to see its passages. {keyness.key}")
    figure_and_table("keyness", keyness)
    chosen = kept.value(settings.KEY_SYMBOL)
    symbol = chosen if chosen in keyness.symbols else keyness.symbols[0]
    concordance(comparison.corpora, [()], depth=0, start="pad", section=settings.KEY_PASSAGES, next_symbol=symbol)


def show_gain(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("This is measured when the test has run.")
        return
    gain = cached(context_gain, comparison.evidence.decisive.transitions, seed=comparison.seed)
    say(gain.summary())
    if gain.depths:
        picture, note = st.columns([6, 4], vertical_alignment="center", gap="large")
        with picture:
            chart(cached(ContextGain.chart, gain), "compare.gain")
        with note:
            aside(gain.key)
            figure_and_table("context-gain", gain)
