"""The map beside the grid, and the texts that it opens."""

from functools import partial

import numpy as np
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import overview as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key
from vlmc_core.design.design import fields_of
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.escape import for_markdown, printable
from vlmc_core.variation.columns import label_of
from vlmc_core.variation.figures import MAP_KEY, map_chart
from vlmc_core.variation.result import Overview
from vlmc_core.wording import capital, listing, shorten

_MAP, _CLICKED = "overview.map", "overview.clicked"
_OFFERED, _CHARACTERS, _SYMBOLS = 8, 5_000, 1_000


def pick_map(result: Overview) -> tuple[str, str | None]:
    """At first, the field that comes first in the answer, at the level where it explains most."""
    fields, best = [plan.name for plan in result.plans if plan.name == plan.field.name], result.leading
    field = None
    if fields:
        field = kept.select("Colour by", settings.COLOUR, fields, best[0].field if best else None, width=160)
    first = next((cell.level for cell in best if cell.field == field), None)
    names = [column.name for column in result.columns]
    level = kept.select("Map of", settings.MAP_LEVEL, names, first, format_func=label_of, width=160)
    return level, field


def show_map(result: Overview, level: str, field: str | None) -> None:
    key, figure = widget_key(_MAP, id(result), level, field), cached(map_chart, result, level, field, 370)

    @while_shown
    def choose() -> None:
        if points := st.session_state[key]["selection"]["points"]:
            st.session_state[_CLICKED] = int(np.ravel(points[0]["customdata"])[0])
            renew(_MAP)  # so that the same point can be opened again

    chart(figure, key, on_select=choose, selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        aside(f"{MAP_KEY} Click one to read it.")
        download_menu("Map", "overview.map.file", figure_files("map", partial(draw_chart, figure)))
    if (point := st.session_state.pop(_CLICKED, None)) is not None:
        _show_text(result, point)


def offer_odd_texts(result: Overview) -> None:
    copies = [int(result.point[copy]) for copy in result.copies] * (result.point_noun == "document")
    if odd := list(dict.fromkeys([*list(result.outliers)[:_OFFERED], *copies[:_OFFERED]])):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            for point in odd:
                label = f"{'Outlier' if point in result.outliers else 'Copy'}: {shorten(result.point_names[point], 30)}"
                opened = partial(st.session_state.__setitem__, _CLICKED, point)
                st.button(for_markdown(label), f"overview-odd-{point}", icon=":material/article:", on_click=opened)


@st.dialog("The text", width="medium")
def _show_text(result: Overview, point: int) -> None:
    corpus, own = result.corpus, np.flatnonzero(result.point == point).tolist()
    documents = [corpus.documents[index] for index in own]
    st.subheader(for_markdown(result.point_names[point]), anchor=False)
    held = {field: {each.metadata.get(field, "") for each in documents} for field in fields_of(documents)}
    aside("; ".join(f"{field}: {shorten(min(values), 60)}" for field, values in held.items() if len(values) == 1))
    if far := result.outliers.get(point):
        where = listing([f"{distance:.1f} times in {label_of(level)}" for level, distance in far])
        aside(capital(f"it lies farther from the middle of the corpus than is usual: {where}."))
    if len(own) == 1 and own[0] in result.copies:
        aside(f"It repeats {corpus.documents[result.copies[own[0]]].name}, so it was left out of the tests.")
    texts = (corpus.documents[i].text or " ".join(corpus.sequence(i)[:_SYMBOLS]) for i in own[:_SYMBOLS])
    with st.container(height=360):
        st.text("\n".join(map(printable, shorten("\n".join(texts), _CHARACTERS).splitlines())))
