"""The tree of the Tree page, as the Perfect simulation page samples it."""

from typing import Any

from vlmc_app.state.settings.perfect import FIT
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.jobs import in_background
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.options import METHOD_NAMES, TreeOptions
from vlmc_core.trees.model import TreeModel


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
