"""The table of differences, its forest plot, and the chosen row in each document and in the text."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.downloads import download_menu, figure_files, table_files
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.widget_keys import while_shown, widget_key
from vlmc_core.comparison import figures
from vlmc_core.comparison.differences import Difference, Differences
from vlmc_core.comparison.figures import dots_chart, draw_dots, forest_chart
from vlmc_core.comparison.run import Comparison
from vlmc_core.comparison.verdict import explanation, strength
from vlmc_core.escape import for_markdown
from vlmc_core.wording import shorten

_HELP = {
    "context": "The past, oldest symbol first.",
    "next": "The symbol that follows it.",
    "stands out": "The corpus that is set against the others together.",
    "difference": "The effect size: the probability in the first corpus (or the one that stands out), less the rest.",
    "95% interval": "Of the difference. It is wide enough to hold for all the tested patterns at once.",
    "counts": "How often the symbol follows the context, in each corpus.",
    "documents": "In how many documents of each corpus it does so.",
    "adjusted p": "How often shuffled documents gave a difference this strong anywhere. Up to 0.05 passes the test.",
}


def show_differences(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("The differences are ranked when the test has run.")
        return
    differences, test = comparison.differences, comparison.evidence.test
    if len(differences) == 0:
        say("There is nothing to rank: no context is frequent enough in two corpora. Add text, or lower the depth.")
        return
    say(differences.summary() + ("" if strength(test) == "untestable" else f" {explanation(test)}"))
    rank = _chosen_rank(differences)
    listed, plotted = st.columns([3, 2])
    with listed:
        _table(differences)
    with plotted:
        chart(cached(forest_chart, differences, rank), "compare.forest")
        download_menu("Forest plot", "compare.forest", figure_files("differences", differences.draw))
    aside(f"Tick a row to see it in each document, and in the text. {figures.FOREST}")
    _one_difference(comparison, differences[rank])


def _name(row: Difference) -> list[str]:
    return [*row.context, row.symbol]


def _chosen_rank(differences: Differences) -> int:
    """A row is kept by its name, as its rank changes with the corpora and the depth."""
    chosen = kept.value(settings.DIFFERENCE)
    return next((rank for rank, row in enumerate(differences.rows) if _name(row) == chosen), 0)


def _table(differences: Differences) -> None:
    key = widget_key("compare.differences", id(differences))

    @while_shown
    def choose() -> None:
        if rows := st.session_state[key]["selection"]["rows"]:
            kept.keep(settings.DIFFERENCE, _name(differences[rows[0]]))

    shown = cached(_compact, differences)
    config = {
        name: st.column_config.NumberColumn(help=_HELP.get(name), format="%.3f")
        if dtype.kind == "f"
        else st.column_config.TextColumn(help=_HELP.get(name))
        for name, dtype in shown.dtypes.items()
    }
    # The grid sizes a column by its typical cell, which would cut the longest contexts short.
    longest = max(map(len, ["context", *shown["context"]]))
    config["context"] = st.column_config.TextColumn(help=_HELP["context"], width=min(20 + 7 * longest, 220))
    for name in filter(lambda name: name.startswith("P in "), shown):
        config[name] = st.column_config.NumberColumn(shorten(name, 20), help=for_markdown(name), format="%.3f")
    look: dict[str, Any] = {"column_config": config, "hide_index": True, "height": 388, "row_height": 29}
    st.dataframe(shown, key=key, on_select=choose, selection_mode="single-row", placeholder="–", **look)
    download_menu("Table", "differences.table", table_files("differences", cached(Differences.to_frame, differences)))


def _compact(differences: Differences) -> Any:
    """To fit beside the forest plot, the screen joins columns that the files keep apart."""
    frame, rows = differences.to_frame(), differences.rows
    joined = {
        "95% interval": ["–" if row.interval is None else "{:.3f} to {:.3f}".format(*row.interval) for row in rows],
        "counts": [" / ".join(map("{:,}".format, row.counts)) for row in rows],
        "documents": [" / ".join(map("{:,}".format, row.documents)) for row in rows],
    }
    laws = [name for name in frame if name.startswith("P in ")]
    # The p-value comes before any column that a corpus's name can widen.
    middle = ["adjusted p", *["stands out"] * ("stands out" in frame), "difference", "95% interval", *laws]
    words = ["in words"] if "in words" in frame else []
    return frame.assign(**joined)[["context", "next", *middle, "counts", "documents", *words]]


def _one_difference(comparison: Comparison, row: Difference) -> None:
    differences, model, color_indices = comparison.differences, comparison.model, comparison.color_indices
    with st.container(border=True):
        st.subheader(for_markdown(differences.label(row)), anchor=False)
        say(differences.describe(row))
        _dots(differences, row, color_indices)
        options: dict[str, Any] = {"depth": model.depth, "start": model.start, "next_symbol": row.symbol}
        concordance(comparison.corpora, [row.context], section=settings.DIFFERENCE_PASSAGES, **options)


def _dots(differences: Differences, row: Difference, color_indices: Sequence[int]) -> None:
    picture, note = st.columns([7, 3], vertical_alignment="center")
    with picture:
        chart(cached(dots_chart, differences, row, color_indices), "compare.dots")
    with note:
        aside(figures.dots(differences.transitions.units.noun))
        download_menu(
            "Dots", "compare.dots", figure_files("documents", partial(draw_dots, differences, row, color_indices))
        )
