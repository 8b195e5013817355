"""What lies under the dendrogram: the tree, the classes, a class's occurrences, rival models, and the model in use."""

from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import minimal as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.minimal.dendrogram import selected_class
from vlmc_app.views.minimal.own_pasts import show_test
from vlmc_app.views.shared.chains import show_chains
from vlmc_app.views.shared.findings_tab import findings_tab
from vlmc_app.views.shared.units import in_units
from vlmc_app.views.shared.use import use_model
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import gloss_of
from vlmc_app.widgets.downloads import download_menu, table, table_files
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.sections import show_open_tab
from vlmc_app.widgets.tree_view import select, tree_view
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.minimal.classes import spell_all
from vlmc_core.minimal.figures.diagram import class_diagram
from vlmc_core.minimal.findings import minimal_findings
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.report import minimal_report
from vlmc_core.minimal.rivals import compare_models
from vlmc_core.single.chains import fit_chains
from vlmc_core.wording import shorten


def open_concordance() -> None:
    kept.keep(settings.TAB, "passages")


def show_tabs(corpus: Corpus, model: MinimalModel) -> None:
    sections = {
        "tree": lambda: _tree(model),
        "classes": lambda: _classes(model),
        "passages": lambda: _concordance(corpus, model),
        "test": lambda: show_test(corpus, model),
        "findings": lambda: _findings(corpus, model),
        "rivals": lambda: _comparison(corpus, model),
        "use": lambda: use_model(model.model(), settings.USE),
    }
    show_open_tab(settings.TAB, sections)


def _tree(model: MinimalModel) -> None:
    tree_view(class_diagram(model, selected_class(model)), settings.SELECTED, part="tree")


def _findings(corpus: Corpus, model: MinimalModel) -> None:
    gloss = gloss_of([corpus], model.depth, model.start)
    note = f"These are the most frequent pasts that the cut makes synonyms, each with its own rate. {gloss.key}"
    report = partial(minimal_report, corpus, model)
    findings_tab("minimal", cached(minimal_findings, model, gloss), note, report, workspace().slots_of([corpus]))


def _classes(model: MinimalModel) -> None:
    table("minimal-classes", model.to_frame(), model=model)
    aside(
        "The table of states gives each past's class and its node number. The merges are in the layout of a SciPy "
        "linkage, in which the k-th merge makes the node that comes k places after the last state."
    )
    with st.container(horizontal=True):
        download_menu("States", "minimal-states", table_files("minimal-states", model.state_frame()))
        download_menu("Merges", "minimal-merges", table_files("minimal-merges", model.merge_frame()))


def _concordance(corpus: Corpus, model: MinimalModel) -> None:
    chosen = selected_class(model) or max(model.classes, key=lambda group: len(group.endings) > 1)
    labels = {  # by each class's first past
        group.members[0]: f"{group.name}: {shorten(spell_all(model.spelling, list(group.endings), 5), 60)}"
        for group in model.classes
    }
    live.select("Class", labels, chosen.members[0], partial(select, settings.SELECTED), width=420)
    concordance([corpus], list(chosen.endings), depth=model.depth, start=model.start, section=settings.PASSAGES)


def _comparison(corpus: Corpus, model: MinimalModel) -> None:
    corpus = in_units(corpus)
    chains = in_background("Fitting the chains", fit_chains, corpus, model.depth, start=model.start)
    if chains is None:
        return
    if comparison := in_background("Scoring held-out text", compare_models, corpus, model, chains):
        show_chains(comparison, "minimal")
