"""What lies under the dendrogram: the tree, the classes, a class's occurrences, rival models, and the model in use."""

import streamlit as st

from vlmc_app.views.minimal.dendrogram import selected_class
from vlmc_app.views.shared.chains import show_chains
from vlmc_app.views.shared.use import use_model
from vlmc_app.widgets import kept
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.downloads import download_menu, table, table_files
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.retirement import while_shown
from vlmc_app.widgets.sections import show_open_tab
from vlmc_app.widgets.tree_view import select, tree_view
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.minimal.classes import spell_all
from vlmc_core.minimal.figures.diagram import class_diagram
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.rivals import compare_models
from vlmc_core.single.chains import fit_chains
from vlmc_core.wording import shorten

_PASSAGES = "Passages"


def open_concordance(key: str) -> None:
    kept.keep(f"{key}.tab", _PASSAGES)


def show_tabs(corpus: Corpus, model: MinimalModel, key: str) -> None:
    sections = {
        "Context tree": lambda: _tree(model, key),
        "Classes": lambda: _classes(model),
        _PASSAGES: lambda: _concordance(corpus, model, key),
        "Chain, tree or minimal model?": lambda: _comparison(corpus, model, key),
        "Predict, score, simulate": lambda: use_model(model.model(), f"{key}.use"),
    }
    show_open_tab(f"{key}.tab", sections)


def _tree(model: MinimalModel, key: str) -> None:
    tree_view(class_diagram(model, selected_class(model, key)), f"{key}.tree", selection_key=key)


def _classes(model: MinimalModel) -> None:
    table("minimal-classes", model.to_frame(), model=model)
    aside(
        "The table of states gives each past's class and its node number. The merges are in the layout of a SciPy "
        "linkage, in which the k-th merge makes the node that comes k places after the last state."
    )
    with st.container(horizontal=True):
        download_menu("States", "minimal-states", table_files("minimal-states", model.state_frame()))
        download_menu("Merges", "minimal-merges", table_files("minimal-merges", model.merge_frame()))


def _concordance(corpus: Corpus, model: MinimalModel, key: str) -> None:
    chosen = selected_class(model, key) or max(model.classes, key=lambda group: len(group.endings) > 1)
    by_label = {
        f"{group.name}: {shorten(spell_all(model.spelling, list(group.endings), 5), 60)}": group
        for group in model.classes
    }
    box = f"{key}.class_box"
    st.session_state[box] = next(label for label, group in by_label.items() if group is chosen)
    st.selectbox(
        "Class",
        list(by_label),
        key=box,
        on_change=while_shown(lambda: select(key, by_label[st.session_state[box]].members[0])),
        width=420,
    )
    concordance([corpus], list(chosen.endings), depth=model.depth, start=model.start, key=f"{key}.concordance")


def _comparison(corpus: Corpus, model: MinimalModel, key: str) -> None:
    chains = in_background("Fitting the chains", fit_chains, corpus, model.depth, start=model.start)
    if chains is None:
        return
    if comparison := in_background("Scoring held-out text", compare_models, corpus, model, chains):
        show_chains(comparison, key)
