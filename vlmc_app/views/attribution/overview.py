"""The verdicts, and the record of the held-out documents."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table, table_files
from vlmc_app.widgets.messages import aside
from vlmc_core.attribution.figures.confusion import confusion_table
from vlmc_core.attribution.figures.verdicts import MOST_TEXTS, verdicts_chart
from vlmc_core.attribution.result import Classification
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.drawing.for_print import draw_chart

_HELP = {
    "margin": "The similarity to the nearest candidate, less that to the next.",
    "such margins were right": "Among held-out texts of about this length. Their author was always a candidate.",
}
_BASELINES = "The two Deltas use the same folds, each with the number of features that suits it best."


def _columns() -> dict[str, object]:
    margin, record = _HELP
    return {
        margin: st.column_config.NumberColumn(format="%.3f", help=_HELP[margin]),
        record: st.column_config.TextColumn(help=_HELP[record]),
    }


def show_verdicts(verdicts: Verdicts, slots: Sequence[int]) -> None:
    figure, frame = cached(verdicts_chart, verdicts, slots), verdicts.table()
    picture, listed = st.columns([4, 6], gap="medium")
    with picture:
        chart(figure, "attribution.verdicts")
        if len(frame) > MOST_TEXTS:
            aside(f"These are the first {MOST_TEXTS} texts. The table has all {len(frame):,}.")
    with listed:
        height = min(38 + 28 * len(frame), max(figure.height - 50, 220))
        st.dataframe(frame, hide_index=True, column_config=_columns(), row_height=28, height=height)  # type: ignore[arg-type]
        with st.container(horizontal=True):
            download_menu("Figure", "attribution.figure", figure_files("attribution", partial(draw_chart, figure)))
            download_menu("Table", "attribution.table", table_files("attribution", frame))


def show_record(result: Classification, slots: Sequence[int]) -> None:
    many = len(result.corpora) > 5
    matrix, methods = (st.container(), st.container()) if many else st.columns(2, gap="medium")
    with matrix:
        st.html(confusion_table(result, slots))
        download_menu("Figure", "attribution.confusion", figure_files("confusion-matrix", result.draw))
    with methods:
        table("attribution-methods", result.methods_table())
        aside(f"{_BASELINES} {result.abstaining()}")


def show_held_out(result: Classification) -> None:
    aside(f"Each is judged by profiles that never saw its {result.judge.known.noun}.")
    table("held-out-documents", result.held_out_table(), column_config=_columns())
