"""The Tree page's checks on a fit: fixed-order chains, resampling, growth, and the choice among trees."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.use import show_chains
from vlmc_app.views.tree.controls import Fit, champion_picker, set_penalty
from vlmc_app.views.tree.growth_player import growth_player
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import download_menu, figure_and_table, figure_files, model_button, table, table_files
from vlmc_app.widgets.jobs import in_background, on_request
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.single.bayesian import BayesianTrees, bayesian_trees
from vlmc_core.single.bootstrap import bootstrap_tree
from vlmc_core.single.chains import Chains, fit_chains
from vlmc_core.single.champions import ChampionPath
from vlmc_core.single.choice import Choice, choose_champion
from vlmc_core.single.online import MIN_LENGTH
from vlmc_core.single.online_growth import tree_growth
from vlmc_core.single.options import CRITERIA
from vlmc_core.wording import plural


def show_fixed_orders(fit: Fit) -> None:
    chains = in_background("Fitting the chains", fit_chains, fit.corpus, fit.depth, start=fit.start)
    if chains is not None:
        show_chains(chains.beside(cached(Chains.tree_row, chains, fit.model)), "tree")


def show_bootstrap(fit: Fit) -> None:
    aside(
        "Would other documents of this kind give the same tree? The bootstrap draws documents from the corpus at "
        "random, with replacement, and fits each such resample again. Few documents are first cut into blocks."
    )
    corpus = fit.corpus
    with st.container(horizontal=True, vertical_alignment="bottom"):
        replications = kept.select("Resamples", settings.RESAMPLES, width=140)
        result = on_request("Run the bootstrap", bootstrap_tree, corpus, fit.model, replications=replications)
    if result is None:
        return
    say(result.summary())
    warn(notice for notice in result.notices if notice not in corpus.notices)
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


# Choosing among trees: the champions of BIC by four criteria, or the most probable Bayesian trees.

_AT_ONCE = 500_000  # symbols that are resampled without being asked for


def show_choices(fit: Fit) -> None:
    if fit.path is not None:
        _criteria(fit, fit.path)
    elif fit.options.method == "bct":
        _most_probable(fit)
    else:
        say("This method gives one tree. BIC gives a path of trees to choose from, and Bayesian ranks the likeliest.")
        st.button("Switch to BIC", on_click=kept.keep, args=(settings.METHOD, "bic"))


def _criteria(fit: Fit, path: ChampionPath) -> None:
    aside(f"{path.summary()} A champion is a tree that some penalty chooses. Each criterion picks one of them.")
    corpus = fit.corpus
    rows, picture = st.columns([6, 4], gap="medium")
    current, marks = path.index_at(fit.model.settings["penalty"]), {}
    for criterion, name in CRITERIA.items():
        with rows, st.container(border=True), reported():
            if (choice := _choice(corpus, path, criterion, name)) is None:
                continue
            marks[name] = choice.champion
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container(gap=None):
                    size = plural(path.sizes[choice.champion], "context")
                    st.markdown(f"**{name}**: {size}, at penalty {choice.penalty:.4g}")
                    aside(choice.about)
                shown = choice.champion == current
                st.button(
                    "Shown" if shown else "Show",
                    key=f"tree.show.{criterion}",
                    disabled=shown,
                    on_click=set_penalty,
                    args=(path, choice.penalty),
                )
            warn(choice.notices)
    with picture:
        champion_picker(path, fit.model.settings["penalty"], "tree.criteria", height=320, marks=marks)
        with st.container(horizontal=True):
            download_menu("Figure", "tree.criteria", figure_files("champion-trees", path.draw))
            download_menu(
                "Table", "tree.criteria.table", table_files("champion-trees", cached(ChampionPath.to_frame, path))
            )


def _choice(corpus: Corpus, path: ChampionPath, criterion: str, name: str) -> Choice | None:
    if criterion in ("bic", "aic"):
        return choose_champion(corpus, path, criterion)
    run = in_background if len(corpus) <= _AT_ONCE else on_request
    return run(f"Choose by {name.lower()}", choose_champion, corpus, path, criterion)


def _most_probable(fit: Fit) -> None:
    heading = st.container()
    numbers, picture = st.columns([4, 6], gap="medium")
    with numbers:
        with st.container(horizontal=True):
            top = kept.number("Trees to list", settings.TOP)
            trees = cached(bayesian_trees, fit.counts, fit.options, top)
            rank = kept.number("Rank to draw", settings.RANK, min(2, len(trees.ranked)), high=len(trees.ranked)) - 1
        posterior = st.column_config.NumberColumn(format="%.3g")
        table("probable-trees", trees.to_frame(), column_config={"posterior": posterior})
    with heading:
        say(trees.summary())
        aside("The evidence is the probability of the text, averaged over all trees. Some trees split unseen pasts.")
    with picture:
        model = cached(BayesianTrees.model, trees, rank, complete=fit.options.complete)
        tree_view(
            trees.diagram(model).with_title(f"Rank {rank + 1}"), settings.RANKED_SELECTED, height=340, downloads=False
        )
        model_button(f"tree-of-rank-{rank + 1}", model)
    with numbers, reported():
        best = cached(bayesian_trees, fit.counts, fit.options, 1)
        if (rate := on_request("Estimate the entropy rate", BayesianTrees.entropy_rate, best)) is not None:
            say(rate.summary())
            warn(rate.notices)
