"""Which corpus does a document resemble?"""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import TYPED
from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.tree.controls import Fit
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.downloads import download_menu, figure_files, table
from vlmc_app.widgets.jobs import on_request
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.single.classification import MOST_CORPORA, Classification, classify
from vlmc_core.single.figures.confusion import confusion_table
from vlmc_core.trees.new_text import encoder_for, typed_corpus


def show_classification(fit: Fit) -> None:
    aside("Each corpus gets a tree, with the settings above. A document goes to the one that predicts it best.")
    if len(workspace().corpora) < 2:
        st.page_link("pages/corpora.py", label="Load a second corpus, or split this one", icon=":material/upload:")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        corpora = pickers.pick_corpora(settings.CLASSIFIED, "Corpora to tell apart", most=MOST_CORPORA)
        if len(corpora) < 2:
            aside("Choose at least two corpora.")
            return
        result = on_request("Classify", classify, corpora, depth=fit.depth, start=fit.start, **vars(fit.options))
    if result is None:
        return
    say(result.summary())
    warn(result.warnings)
    matrix, documents = st.columns([4, 6], gap="medium")
    with matrix:
        st.html(confusion_table(result, workspace().slots_of(corpora)))
        aside("Each document, or block of text, is judged by trees that were fitted without it.")
        download_menu("Figure", "tree.confusion", figure_files("confusion-matrix", result.draw))
    with documents:
        table("held-out-documents", result.to_frame(), height=215)
    with reported():
        _new_documents(result, corpora[0])


def _new_documents(result: Classification, like: Corpus) -> None:
    st.subheader("A new document", anchor=False)
    corpora = workspace().corpora
    others = [name for name in corpora if name not in result.corpora]
    source = kept.select("Documents to assign", settings.ASSIGNED, [TYPED, *others], width=360)
    if source in others:
        documents = corpora[source]
    elif (text := kept.text_area("Text", settings.UNKNOWN)).strip():
        alphabet = result.models[0].alphabet
        documents = cached(typed_corpus, text, alphabet, encoder_for(like.encoder, alphabet))
    else:
        return
    verdicts = cached(Classification.assign, result, documents)
    warn(verdicts.warnings)
    table("assigned-documents", verdicts.to_frame())
