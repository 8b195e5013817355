"""Three checks on a fitted tree: against fixed-order chains, under resampling, and as the sample grows."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.chains import show_chains
from vlmc_app.views.shared.units import in_units
from vlmc_app.views.tree.controls import Fit
from vlmc_app.views.tree.growth_player import growth_player
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import figure_and_table, table
from vlmc_app.widgets.jobs import in_background, on_request
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.single.bootstrap import bootstrap_tree
from vlmc_core.single.chains import Chains, fit_chains
from vlmc_core.single.online import MIN_LENGTH
from vlmc_core.single.online_growth import tree_growth


def show_fixed_orders(fit: Fit) -> None:
    chains = in_background("Fitting the chains", fit_chains, in_units(fit.corpus), fit.depth, start=fit.start)
    if chains is not None:
        show_chains(chains.beside(cached(Chains.tree_row, chains, fit.model)), "tree")


def show_bootstrap(fit: Fit) -> None:
    aside(
        "Would other documents of this kind give the same tree? The bootstrap draws documents from the corpus at "
        "random, with replacement, and fits each such resample again. Few documents are first cut into blocks."
    )
    corpus = in_units(fit.corpus)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        replications = kept.select("Resamples", settings.RESAMPLES, width=140)
        result = on_request("Run the bootstrap", bootstrap_tree, corpus, fit.model, replications=replications)
    if result is None:
        return
    say(result.summary())
    picture, numbers = st.columns([6, 4], gap="medium")
    with picture:
        context = tree_view(result.diagram(), settings.BOOTSTRAP_SELECTED, height=360)
    with numbers:
        frame = result.to_frame()
        if context in fit.model.contexts and st.toggle("Only the clicked context", True):
            frame = frame[frame["context"] == Spelling(fit.model.alphabet).context(context)]
        aside(f"Low and high bound a {result.level:.0%} interval for each probability, given this tree.")
        support = st.column_config.NumberColumn(format="percent")
        table("tree-bootstrap", frame, column_config={"support": support}, height=min(360, 38 + 35 * len(frame)))


def show_growth(fit: Fit) -> None:
    if fit.options.method not in ("bic", "kt"):
        say("The on-line estimators are BIC and KT. Choose one of them to see the tree grow with the sample.")
        return
    plain = " It keeps only observed contexts, with no minimum count."
    aside(
        "The on-line estimator reads one symbol at a time. Its stopping rule stops once the tree has outlasted a "
        f"doubling of the sample, from {MIN_LENGTH} symbols on."
        + plain
        * (fit.options.complete or fit.options.min_count > 1)
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        grows = kept.toggle("Let the depth grow with the sample", settings.GROWING, help="As ⌊ln n / ln ln n⌋.")
        depth = None if grows else fit.depth
        growth = on_request("Read it on-line", tree_growth, fit.corpus, fit.options, depth, start=fit.start)
    if growth is None:
        return
    say(growth.summary())
    growth_player(growth, "tree.growth")
    aside("Orange nodes have just come in. The root is on the right, and contexts read oldest symbol first.")
    figure_and_table("tree-growth", growth)
