"""Context-tree models (variable-length Markov chains): read, fit, compare and simulate.

Only the names in `__all__` are public. They load on first use, so that importing the package is instant.

>>> import vlmc_core as vlmc
>>> vlmc.fit_tree(vlmc.Corpus.from_sequences(["ab" * 50]), depth=2).contexts
(('a',), ('b',))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vlmc_core.corpus.action_log import ActionLog
    from vlmc_core.corpus.concordance import concordance
    from vlmc_core.corpus.corpus import Corpus
    from vlmc_core.corpus.reading import read
    from vlmc_core.corpus.streaming import stream
    from vlmc_core.errors import Cancelled, InputError
    from vlmc_core.estimators.bayesian import fit_bayesian
    from vlmc_core.estimators.champions import champion_trees
    from vlmc_core.estimators.group import fit_group
    from vlmc_core.estimators.group_actions import fit_actions
    from vlmc_core.estimators.joint import fit_joint
    from vlmc_core.estimators.minimal import fit_minimal
    from vlmc_core.estimators.online import OnlineTree
    from vlmc_core.estimators.single import fit_tree
    from vlmc_core.experiments.studies import reproduce
    from vlmc_core.inference.classification import classify
    from vlmc_core.inference.comparison import compare
    from vlmc_core.inference.dynamic_choice import dynamic_effect
    from vlmc_core.inference.dynamic_programming import best_policy
    from vlmc_core.inference.tree_bootstrap import bootstrap_tree
    from vlmc_core.models.files import load
    from vlmc_core.models.tree import TreeModel
    from vlmc_core.simulation.perfect import perfect_sample
    from vlmc_core.simulation.unbounded import UnboundedTree

__version__ = "0.1.0"
__all__ = [
    "ActionLog",
    "Cancelled",
    "Corpus",
    "InputError",
    "OnlineTree",
    "TreeModel",
    "UnboundedTree",
    "best_policy",
    "bootstrap_tree",
    "champion_trees",
    "classify",
    "compare",
    "concordance",
    "dynamic_effect",
    "fit_actions",
    "fit_bayesian",
    "fit_group",
    "fit_joint",
    "fit_minimal",
    "fit_tree",
    "load",
    "perfect_sample",
    "read",
    "reproduce",
    "stream",
]

_HOMES = {
    "ActionLog": "corpus.action_log",
    "Cancelled": "errors",
    "Corpus": "corpus.corpus",
    "InputError": "errors",
    "OnlineTree": "estimators.online",
    "TreeModel": "models.tree",
    "UnboundedTree": "simulation.unbounded",
    "best_policy": "inference.dynamic_programming",
    "bootstrap_tree": "inference.tree_bootstrap",
    "champion_trees": "estimators.champions",
    "classify": "inference.classification",
    "compare": "inference.comparison",
    "concordance": "corpus.concordance",
    "dynamic_effect": "inference.dynamic_choice",
    "fit_actions": "estimators.group_actions",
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
