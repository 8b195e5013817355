"""Context-tree models (variable-length Markov chains): read, fit, compare and simulate.

Only the names in `__all__` are public. They load on first use, so that importing the package is instant.

>>> import vlmc_core as vlmc
>>> vlmc.fit_tree(vlmc.Corpus.from_sequences(["ab" * 50]), depth=2).contexts
(('a',), ('b',))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vlmc_core.corpus.corpus import Corpus
    from vlmc_core.corpus.reading import read
    from vlmc_core.errors import InputError
    from vlmc_core.estimators.joint import fit_joint
    from vlmc_core.estimators.single import fit_tree
    from vlmc_core.models.files import load

__version__ = "0.1.0"
__all__ = ["Corpus", "InputError", "fit_joint", "fit_tree", "load", "read"]

_HOMES = {
    "Corpus": "corpus.corpus",
    "InputError": "errors",
    "OnlineTree": "estimators.online",
    "TreeModel": "models.tree",
    "UnboundedTree": "simulation.unbounded",
    "champion_trees": "estimators.champions",
    "classify": "inference.classification",
    "compare": "inference.comparison",
    "concordance": "corpus.concordance",
    "fit_bayesian": "estimators.bayesian",
    "fit_group": "estimators.group",
    "fit_joint": "estimators.joint",
    "fit_minimal": "estimators.minimal",
    "fit_tree": "estimators.single",
    "load": "models.files",
    "perfect_sample": "simulation.perfect",
    "read": "corpus.reading",
    "reproduce": "experiments.studies",
    "stream": "corpus.streaming",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vlmc_core' has no attribute {name!r}")
    return getattr(import_module(f"vlmc_core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
