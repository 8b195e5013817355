"""The Perfect simulation page's row of controls: which chain, which window, which seed."""

from typing import Any, NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import perfect as settings
from vlmc_app.state.settings.perfect import FIGURE_8, FITTED, OWN, SAVED, WORKED
from vlmc_app.state.visitors import workspace
from vlmc_app.views.perfect.fitted import fitted_tree, how_fitted, kept_start
from vlmc_app.views.perfect.form import own_model
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import aside
from vlmc_core.errors import InputError
from vlmc_core.perfect import catalogue, presets
from vlmc_core.perfect.sample import Sampled
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.trees.model import TreeModel

_ABOUT = {
    WORKED: "The tree of Gallo's Section 3.2, with eight round uniforms in place of random ones.",
    FIGURE_8: "Only the symbol 2 appears spontaneously, and it appears in no other way.",
    **{name: preset.about for name, preset in (catalogue.UNBOUNDED | catalogue.FINITE).items()},
}


class Run(NamedTuple):
    choice: str
    model: Sampled
    length: int
    seed: int
    warnings: tuple[str, ...]  # of the corpus that was fitted


def pick_run(controls: Any) -> Run | None:
    """None while a tree is being fitted."""
    saved = {name: m for name, m in workspace().models.items() if isinstance(m, TreeModel | UnboundedTree)}
    lacking = {FITTED: not workspace().corpora, SAVED: not saved}
    choices = [name for name in settings.CHAIN.labels if not lacking.get(name)]
    with controls:
        explained = "Load a corpus, or write a model on the Tree page, and it is offered here too."
        choice = kept.select("Chain", settings.CHAIN, choices, help=explained, width=330)
        if choice == FITTED:
            with controls.container(width=200):
                corpus = pickers.pick_corpus(settings.CORPUS)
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
    return None if model is None else Run(choice, model, length, seed, corpus.warnings if choice == FITTED else ())


def _pick_window() -> tuple[int, int]:
    window = "How many symbols to sample, from time 0 on. A wider window keeps the symbols that you already have."
    seed = "The seed fixes the uniform of every time, so the same seed gives the same run."
    return (
        kept.number("Window", settings.WINDOW, help=window, width=150),
        kept.number("Seed", settings.SEED, help=seed, width=150),
    )
