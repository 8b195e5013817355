"""The Perfect simulation page's controls (the chain, the window and the seed), and the run that they ask for."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import perfect as settings
from vlmc_app.state.settings.perfect import FIGURE_8, FIT, FITTED, OWN, SAVED, WORKED
from vlmc_app.state.visitors import workspace
from vlmc_app.views.perfect.form import own_model
from vlmc_app.views.perfect.player.player import animation
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, reported, warn
from vlmc_app.widgets.texts import pick_texts
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.perfect import catalogue, presets
from vlmc_core.perfect.coalescence import NoCoupling
from vlmc_core.perfect.presets import worked_example
from vlmc_core.perfect.results import PerfectSample
from vlmc_core.perfect.sample import Sampled, perfect_sample
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.options import METHOD_NAMES, TreeOptions
from vlmc_core.trees.model import TreeModel

# The tree of the Tree page, as the Perfect simulation page samples it.


def kept_start() -> str:
    return "pad" if workspace().read(FIT.pad) else "drop"


def kept_options(corpus: Corpus) -> TreeOptions:
    given: dict[str, Any] = {
        name: workspace().read(setting) for name, setting in FIT.options(len(corpus.alphabet)).items()
    }
    if given["method"] != "bic":  # a penalty may be left from a fit on another alphabet
        given["penalty"] = None
    return TreeOptions(**given)


def fitted_tree(corpus: Corpus, depth: int) -> TreeModel | None:
    return in_background(
        "Fitting a tree", fit_tree, corpus, depth=depth, start=kept_start(), **vars(kept_options(corpus))
    )


def how_fitted(corpus: Corpus) -> str:
    options = kept_options(corpus)
    numbers = {
        "penalty": options.penalty,
        "α": options.frequent,
        "level": options.significance,
        "β": options.beta,
        "minimum count": options.min_count if options.min_count > 1 else None,
    }
    parts = [
        METHOD_NAMES[options.method],
        *(f"{name} {value:g}" for name, value in numbers.items() if value is not None),
    ]
    return ", ".join(parts + ["complete"] * options.complete + ["padded"] * (kept_start() == "pad"))


_ABOUT = {
    WORKED: "The tree of Gallo's Section 3.2, with eight round numbers in place of random ones.",
    FIGURE_8: "Only the symbol 2 appears spontaneously, and it appears in no other way.",
    **{name: preset.about for name, preset in (catalogue.UNBOUNDED | catalogue.FINITE).items()},
}


class Run(NamedTuple):
    choice: str
    model: Sampled
    length: int
    seed: int
    notices: tuple[Notice, ...]  # of the corpus that was fitted


def pick_run(controls: Any) -> Run | None:
    """None while a tree is being fitted."""
    saved = {name: m for name, m in workspace().models.items() if isinstance(m, TreeModel | UnboundedTree)}
    lacking = {FITTED: not workspace().corpora, SAVED: not saved}
    choices = [name for name in settings.CHAIN.labels if not lacking.get(name)]
    with controls:
        explained = "Load a corpus, or write a model on the Tree page, and it is offered here too."
        choice = kept.select("Chain", settings.CHAIN, choices, help=explained, width=330)
        if choice == FITTED:
            corpus = pick_texts(settings.TEXTS, controls, st.container(), "A tree fitted to a corpus").corpus
            with controls.container(width=130):
                depth = pickers.pick_depth(settings.DEPTH, [corpus], start=kept_start())
        elif choice == SAVED:
            name = kept.select("Model", settings.MODEL, list(saved), width=280)
        elif choice == FIGURE_8:
            explained = "The chance of a spontaneous 2 at each time."
            epsilon = kept.number("ε", settings.EPSILON, step=0.05, help=explained, width=150)
        length, seed = (3, 0) if choice == WORKED else _pick_window()
        if choice in _ABOUT:
            aside(_ABOUT[choice])
        elif choice == FITTED:
            aside(f"{how_fitted(corpus)}. The Tree page sets the method.")
    model: Sampled | None
    if choice == FITTED:
        model = fitted_tree(corpus, depth)
    elif choice == SAVED:
        model = saved[name]
    elif choice == FIGURE_8:
        model = cached(presets.figure_8_model, round(epsilon, 6))
    elif choice == OWN:
        try:
            model = own_model()
        except InputError as error:
            raise InputError(f"{error} The form is below, under “Your own model”.") from None
    elif choice in catalogue.FINITE:
        model = presets.finite_preset(choice)
    else:
        model = presets.unbounded_preset("section-3.2" if choice == WORKED else choice)
    return None if model is None else Run(choice, model, length, seed, corpus.notices if choice == FITTED else ())


def _pick_window() -> tuple[int, int]:
    window = "How many symbols to sample, from time 0 on. A wider window keeps the symbols that you already have."
    seed = "The seed fixes the random number of every time, so the same seed gives the same run."
    return (
        kept.number("Window", settings.WINDOW, help=window, width=150),
        kept.number("Seed", settings.SEED, help=seed, width=150),
    )


# One run on the Perfect simulation page: its animation, or why there is none.

QUESTION = "How can one sample exactly from an infinite past?"
_STAGE_HEIGHT = 566  # the animation, and two lines under it
_KEYS = (
    "Click the picture, then use ← and → to step, Space to play, − and + for speed, N for a new seed and F for the "
    "full screen. Click a symbol to see how it was made, and drag to move along a long run."
)


def show_run(run: Run) -> tuple[str, PerfectSample]:
    """The page's finding, and the sample."""
    asked = (run.model, run.length, run.seed)
    try:
        sample = cached(worked_example) if run.choice == settings.WORKED else cached(perfect_sample, *asked)
        answer = sample.summary()
    except NoCoupling as fault:
        sample = cached(perfect_sample, *asked, method="solve")
        answer = "Coupling from the past does not end for this chain."
        text = f"{fault.cause} The sample below starts from the stationary distribution instead, so it is still exact."
        warn([Notice("no_coalescence", text)])
    warn([*run.notices, *sample.notices])
    next_seed = (
        None
        if run.choice == settings.WORKED
        else partial(kept.keep, settings.SEED, (run.seed + 1) % settings.SEED.high)
    )
    with reported():
        animation(sample, settings.FRAME, on_new_seed=next_seed)
        aside(_KEYS)
    return answer, sample


def stage() -> DeltaGenerator:
    """The form lies below it, and must not move while its chain turns invalid and valid again."""
    return st.container(height=_STAGE_HEIGHT if kept.value(settings.CHAIN) == settings.OWN else "content", border=False)
