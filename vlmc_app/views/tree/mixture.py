"""The Tree page for a mixture, which has no one tree to draw: how much each depth helps, and where."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.use import show_scores, show_simulation
from vlmc_app.views.tree.tabs import show_models
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, reported, warn
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.mixture.fit import fit_mixture
from vlmc_core.mixture.model import DEEPEST, MixtureModel, depths_chart, held_out_reach, parts_of
from vlmc_core.trees.document_scores import pieces, surprisal_html

_SHOWN = 1_200  # symbols of a passage
_MAX_LISTED = 2_000


def show_mixture(
    question: str, source: Corpus | MixtureModel, heading: DeltaGenerator, depth_box: DeltaGenerator
) -> None:
    corpus, model = (source, None) if isinstance(source, Corpus) else (None, source)
    if corpus is not None:
        with depth_box:
            bound = kept.number("Depth, at most", settings.DEPTH, DEEPEST, high=DEEPEST)
        given = bound if bound == kept.value(settings.DEPTH) else None
        with reported():
            model = in_background("Learning the mixture", fit_mixture, corpus, given)
    with heading:
        finding(question, "A mixture learns how far back to look." if model is None else model.summary())
        warn(corpus.notices if corpus is not None else ())
    if model is None:
        return
    picture, text = st.columns([4, 6], gap="medium")
    with picture:
        chart(depths_chart(model), "tree.mixture")
        download_menu("Figure", "tree.mixture.figure", figure_files("mixture", model.draw))
    if corpus is not None and model.depth > 0:
        with text, reported():
            _reach(model, corpus)
    warn(notice for notice in model.notices if corpus is None or notice not in corpus.notices)
    views = {"contexts": partial(_depths, model), "use": partial(_use, model), "models": partial(show_models, None)}
    show_open_tab(settings.TAB, views)


def _reach(model: MixtureModel, corpus: Corpus) -> None:
    parts = cached(parts_of, corpus)
    listed = np.flatnonzero(np.diff(parts.offsets))[:_MAX_LISTED].tolist()
    index = kept.select(
        "How far back it looked, in a passage that it has not seen",
        settings.PASSAGE,
        listed,
        format_func=lambda index: f"{index + 1}. {parts.documents[index].name}",
    )
    part, reach = cached(held_out_reach, model, parts, index)
    top = 4.0 * -(-model.depth // 4) if model.depth > 6 else float(model.depth)
    st.html(surprisal_html(pieces(part, reach, 0, _SHOWN), top, legend="Symbols looked back", unit="back"))


def _depths(model: MixtureModel) -> None:
    aside(
        "Every past up to the chosen length is a context, and passes some of its weight to the next shorter one. "
        "The higher a depth's discount, power and strength, the more it passes on."
    )
    table("mixture-depths", model.to_frame(), model=model)


def _use(model: MixtureModel) -> None:
    chosen = kept.segments(
        "Use the model to", settings.USE.use, ["predict", "score", "simulate"], label_visibility="collapsed"
    )
    if chosen == "predict":
        _predict(model)
    else:
        (show_scores if chosen == "score" else show_simulation)(model, settings.USE)


def _predict(model: MixtureModel) -> None:
    endings, law = st.columns([6, 4], gap="medium")
    spelling = Spelling(model.alphabet)
    with endings:
        about = "The symbols so far, oldest first, or text to encode as the model's corpus was."
        voices = model.voices(kept.text("Past", settings.USE.past, "", help=about))
        rows = [
            (spelling.context(context), seen, part.sum(), spelling.symbol(model.alphabet[part.argmax()]))
            for context, seen, part in voices
        ]
        weight = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1)
        frame = pd.DataFrame(rows, columns=["ending of the past", "times seen", "weight", "it favours"])
        st.dataframe(frame, hide_index=True, column_config={"weight": weight})
    with law:
        column = LawColumn("Probability", np.sum([voice.part for voice in voices], axis=0))
        st.html(law_table(model.alphabet, model.symbol_names, [column]))
