"""Context-tree models (variable-length Markov chains): read, fit, compare and simulate.

Only the names in `__all__` are public. They load on first use, so that importing the package is instant.

>>> import vlmc_core as vlmc
>>> vlmc.fit_tree(vlmc.Corpus.from_sequences(["ab" * 50]), depth=2).contexts
(('a',), ('b',))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vlmc_core._version import __version__ as __version__

if TYPE_CHECKING:
    from vlmc_core.attribution.result import classify
    from vlmc_core.comparison.run import compare
    from vlmc_core.corpus.corpus import Corpus
    from vlmc_core.covariates.fit import fit_covariates
    from vlmc_core.errors import Cancelled, InputError
    from vlmc_core.group.action_log import ActionLog
    from vlmc_core.group.actions import fit_actions
    from vlmc_core.group.certainty import policy_certainty
    from vlmc_core.group.dynamic_choice import dynamic_effect
    from vlmc_core.group.dynamic_programming import best_policy
    from vlmc_core.group.fit import fit_group
    from vlmc_core.joint.fit import fit_joint
    from vlmc_core.joint.slope import slope_penalty
    from vlmc_core.minimal.fit import fit_minimal
    from vlmc_core.minimal.synonymy import synonyms
    from vlmc_core.mixture.fit import fit_mixture
    from vlmc_core.papers import reproduce
    from vlmc_core.passages.concordance import concordance
    from vlmc_core.perfect.sample import perfect_sample
    from vlmc_core.perfect.unbounded import UnboundedTree
    from vlmc_core.reading.read import read
    from vlmc_core.reading.streaming import stream
    from vlmc_core.similarity.result import cluster
    from vlmc_core.single.bayesian import fit_bayesian
    from vlmc_core.single.bootstrap import bootstrap_tree
    from vlmc_core.single.champions import champion_trees
    from vlmc_core.single.fit import fit_tree
    from vlmc_core.single.online import OnlineTree
    from vlmc_core.single.sequential import predict_sequentially
    from vlmc_core.storage.project import load
    from vlmc_core.timeline.changes.result import change_points
    from vlmc_core.timeline.result import trend
    from vlmc_core.trees.model import TreeModel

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
    "change_points",
    "classify",
    "cluster",
    "compare",
    "concordance",
    "dynamic_effect",
    "fit_actions",
    "fit_bayesian",
    "fit_covariates",
    "fit_group",
    "fit_joint",
    "fit_minimal",
    "fit_mixture",
    "fit_tree",
    "load",
    "perfect_sample",
    "policy_certainty",
    "predict_sequentially",
    "read",
    "reproduce",
    "slope_penalty",
    "stream",
    "synonyms",
    "trend",
]

_HOMES = {
    "ActionLog": "group.action_log",
    "Cancelled": "errors",
    "Corpus": "corpus.corpus",
    "InputError": "errors",
    "OnlineTree": "single.online",
    "TreeModel": "trees.model",
    "UnboundedTree": "perfect.unbounded",
    "best_policy": "group.dynamic_programming",
    "bootstrap_tree": "single.bootstrap",
    "champion_trees": "single.champions",
    "change_points": "timeline.changes.result",
    "classify": "attribution.result",
    "cluster": "similarity.result",
    "compare": "comparison.run",
    "concordance": "passages.concordance",
    "dynamic_effect": "group.dynamic_choice",
    "fit_actions": "group.actions",
    "fit_bayesian": "single.bayesian",
    "fit_covariates": "covariates.fit",
    "fit_group": "group.fit",
    "fit_joint": "joint.fit",
    "fit_minimal": "minimal.fit",
    "fit_mixture": "mixture.fit",
    "fit_tree": "single.fit",
    "load": "storage.project",
    "perfect_sample": "perfect.sample",
    "policy_certainty": "group.certainty",
    "predict_sequentially": "single.sequential",
    "read": "reading.read",
    "reproduce": "papers",
    "slope_penalty": "joint.slope",
    "stream": "reading.streaming",
    "synonyms": "minimal.synonymy",
    "trend": "timeline.result",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vlmc_core' has no attribute {name!r}")
    return getattr(import_module(f"vlmc_core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
