"""The tabs on a corpus's symbols and the user's own classes."""

from typing import Literal

import pandas as pd
import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import live
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, table_files
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.level_options import Draft, option_widget
from vlmc_app.widgets.widget_keys import while_shown, widget_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.frequency_charts import frequency_chart
from vlmc_core.encoding.options import COMMON
from vlmc_core.reading.describing import symbol_frame

_HEIGHT = 220


def _height(frame: pd.DataFrame) -> int | Literal["content"]:
    return _HEIGHT if len(frame) > 5 else "content"


def symbols_tab(corpus: Corpus) -> None:
    picture, numbers = st.columns([1, 1.1], gap="medium")
    with picture:
        chart(frequency_chart([corpus], colours_of([corpus]), height=_HEIGHT + 30), "corpora-frequencies")
    frame, key = symbol_frame(corpus), widget_key("corpora-names", corpus.digest)

    @while_shown
    def name_symbols() -> None:
        rows = st.session_state[key]["edited_rows"].items()
        names = {corpus.alphabet[int(row)]: cells.get("name") or "" for row, cells in rows}
        live.attempt(levels.name_symbols, workspace(), corpus.name, corpus, names)

    with numbers:
        columns = {
            "share": st.column_config.NumberColumn(format="%.1f%%", width=70),
            "count": st.column_config.NumberColumn(format="localized", width=70),
            "name": st.column_config.TextColumn(max_chars=60),
        }
        st.data_editor(
            frame.assign(share=100 * frame["share"]),
            hide_index=True,
            disabled=["symbol", "count", "share"],
            column_config=columns,
            height=_height(frame),
            key=key,
            on_change=name_symbols,
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            download_menu("Table", "corpora-symbols", table_files("symbols", frame))
            st.caption("Double-click a name to change it in all figures and tables.", width="stretch")


def classes_tab(draft: Draft, recipe: levels.Recipe) -> None:
    common = {option.key: option for option in COMMON}
    classes_option, pool_option = common["classes"], common["pool"]
    classes = draft.value(classes_option)
    table, typed = st.columns([1.5, 1], gap="medium")
    with typed:
        option_widget(draft, pool_option)
        as_text = classes_option._replace(label="Classes, typed or pasted")
        option_widget(draft, as_text, height=140, placeholder="a = vowel\ne = vowel\np = stop")
    with table:
        unclassed = {
            **draft.settings,
            **{key: common[key].default for key in ("classes", "pool") if draft.settings.get(key)},
        }
        asked = levels.to_encode([recipe._replace(level=draft.level._replace(settings=unclassed))])
        plain = in_background("Listing the symbols", levels.encode_levels, asked) if asked else [recipe.corpus]
        if plain is not None:
            _class_table(draft, plain[0], classes)


def _class_table(draft: Draft, plain: Corpus, classes: dict[str, str]) -> None:
    frame: pd.DataFrame = symbol_frame(plain)[["symbol", "count"]]
    frame["class"] = [classes.get(symbol, "") for symbol in plain.alphabet]
    frame["leave out"] = [classes.get(symbol) == "" for symbol in plain.alphabet]
    key = widget_key("corpora-classes", plain.digest, classes)

    @while_shown
    def edited() -> None:
        table = dict(classes)
        for row, cells in st.session_state[key]["edited_rows"].items():
            symbol, name = plain.alphabet[int(row)], (cells.get("class") or "").strip()
            table.pop(symbol, None)
            if name or cells.get("leave out"):
                table[symbol] = "" if cells.get("leave out") else name
        live.attempt(draft.change, "classes", table)

    st.caption("Double-click under “class” to name a symbol's class. Symbols of one class become one symbol.")
    st.data_editor(
        frame,
        hide_index=True,
        disabled=["symbol", "count"],
        column_config={"count": st.column_config.NumberColumn(format="localized")},
        height=_height(frame),
        key=key,
        on_change=edited,
    )
