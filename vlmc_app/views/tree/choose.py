"""Choosing among trees: the champions of BIC by four criteria, or the most probable Bayesian trees."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.shared.units import in_units
from vlmc_app.views.tree.controls import Fit
from vlmc_app.views.tree.penalty import champion_picker, set_penalty
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import download_menu, figure_files, model_button, table, table_files
from vlmc_app.widgets.jobs import in_background, on_request
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.single.bayesian import BayesianTrees, bayesian_trees
from vlmc_core.single.champions import ChampionPath
from vlmc_core.single.choice import Choice, choose_champion
from vlmc_core.single.options import CRITERIA
from vlmc_core.wording import plural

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
    corpus = in_units(fit.corpus)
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
            warn(choice.warnings)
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
            warn(rate.warnings)
