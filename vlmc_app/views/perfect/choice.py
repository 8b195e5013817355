"""The Perfect simulation page's row of controls: which chain, which window, which seed."""

from typing import Any, NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.visitors import workspace
from vlmc_app.views.perfect.form import own_model
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside
from vlmc_core.perfect import presets
from vlmc_core.perfect.sample import Model
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.single.fit import fit_tree
from vlmc_core.trees.model import TreeModel

KEY = "perfect"
WORKED, FIGURE_8, OWN, FITTED, SAVED = "worked", "figure-8", "own", "fitted", "saved"
MAX_WINDOW, MAX_SEED = 1_000, 10**9
_OPENING_SEED = 105  # a run that gets stuck, and has blocks of both kinds

_TITLES = {
    WORKED: "Worked example, to follow by hand",
    **{name: preset.title for name, preset in presets.UNBOUNDED.items()},
    FIGURE_8: "Figure 8’s chain, at any ε",
    OWN: "Your own unbounded tree",
    **{name: f"Finite: {preset.title[0].lower()}{preset.title[1:]}" for name, preset in presets.FINITE.items()},
    FITTED: "Finite: a tree fitted to a corpus",
    SAVED: "A model from the Tree page",
}
_ABOUT = {
    WORKED: "The tree of Gallo's Section 3.2, with eight round uniforms in place of random ones.",
    FIGURE_8: "Only the symbol 2 appears spontaneously, and it appears in no other way.",
    **{name: preset.about for name, preset in (presets.UNBOUNDED | presets.FINITE).items()},
}


class Run(NamedTuple):
    choice: str
    model: Model
    length: int
    seed: int


def pick_run(controls: Any) -> Run | None:
    """None while a tree is being fitted."""
    saved = {name: m for name, m in workspace().models.items() if isinstance(m, TreeModel | UnboundedTree)}
    lacking = {FITTED: not workspace().corpora, SAVED: not saved}
    choices = [name for name in _TITLES if not lacking.get(name)]
    with controls:
        explained = "Load a corpus, or write a model on the Tree page, and it is offered here too."
        choice = kept.select(
            "Chain", f"{KEY}.model", choices, "section-3.2", format_func=_TITLES.get, help=explained, width=330
        )
        if choice == FITTED:
            with controls.container(width=240):
                corpus = pickers.pick_corpus(KEY)
            with controls.container(width=140):
                depth = pickers.pick_depth(KEY, [corpus])
        elif choice == SAVED:
            name = kept.select("Model", f"{KEY}.saved", list(saved), width=280)
        elif choice == FIGURE_8:
            explained = "The chance of a spontaneous 2 at each time."
            epsilon = kept.number("ε", f"{KEY}.epsilon", 0.1, 1.0, 0.4, step=0.05, help=explained, width=150)
        length, seed = (3, 0) if choice == WORKED else _pick_window()
        if choice in _ABOUT:
            aside(_ABOUT[choice])
    model: Model | None
    if choice == FITTED:
        model = in_background("Fitting a tree", fit_tree, corpus, depth=depth)
    elif choice == SAVED:
        model = saved[name]
    elif choice == FIGURE_8:
        model = cached(presets.figure_8_model, round(epsilon, 6))
    elif choice == OWN:
        model = own_model()
    elif choice in presets.FINITE:
        model = presets.finite_preset(choice)
    else:
        model = presets.unbounded_preset("section-3.2" if choice == WORKED else choice)
    return None if model is None else Run(choice, model, length, seed)


def _pick_window() -> tuple[int, int]:
    window = "How many symbols to sample, from time 0 on. A wider window keeps the symbols that you already have."
    seed = "The seed fixes the uniform of every time, so the same seed gives the same run."
    return (
        kept.number("Window", f"{KEY}.length", 1, MAX_WINDOW, 12, help=window, width=150),
        kept.number("Seed", f"{KEY}.seed", 0, MAX_SEED, _OPENING_SEED, help=seed, width=150),
    )
