"""The first release stored some labels as values. This record of them is frozen: a new label changes nothing here."""

import re
from collections.abc import Mapping
from typing import Any

_USES = {"Predict": "predict", "Score": "score", "Simulate": "simulate"}
_TYPED = {"Text that I type": ""}
VALUES_BY_LABEL = {
    "corpora.tab": {
        "Symbols": "symbols",
        "Documents": "documents",
        "Correct the stress": "stress",
        "Classes and pooling": "classes",
        "Split or filter": "split",
        "Rename, merge, remove": "manage",
    },
    "tree.view": {"Graph": "graph", "Icicle": "icicle", "Sunburst": "sunburst"},
    "tree.tab": {
        "Contexts": "contexts",
        "Passages": "passages",
        "Choose a tree": "choose",
        "Fixed-order chains": "chains",
        "Bootstrap": "bootstrap",
        "Growth": "growth",
        "Classify": "classify",
        "Predict, score, simulate": "use",
        "Your models": "models",
    },
    "compare.view": {
        "One overlaid tree": "overlaid",
        "Side by side": "side-by-side",
        "Joint and separate fits": "separate",
    },
    "compare.tab": {
        "Differences": "differences",
        "Distances and map": "distances",
        "Penalty path": "path",
        "Sanity check": "halves",
        "All contexts": "contexts",
        "Report": "report",
    },
    "groups.view": {
        "Shared tree": "shared",
        "Two trees": "pair",
        "Dynamic choice": "choice",
        "Dynamic programming": "policy",
    },
    "groups.tab": {
        "Passages": "passages",
        "This node in numbers": "node",
        "Which groups are alike?": "likeness",
        "Does grouping help?": "benefit",
        "All nodes": "nodes",
        "Predict, score, simulate": "use",
    },
    "groups.pair.tab": {"All nodes": "nodes", "Passages": "passages"},
    "groups.choice.source": {"Simulated shoppers": "simulated", "My groups, as agents": "groups"},
    "groups.policy.source": {
        "A simulated machine": "simulated",
        "My log of actions": "log",
        "My groups, as actions": "groups",
    },
    "minimal.tab": {
        "Context tree": "tree",
        "Classes": "classes",
        "Passages": "passages",
        "Chain, tree or minimal model?": "rivals",
        "Predict, score, simulate": "use",
    },
    "perfect.tab": {
        "Sample and model": "sample",
        "How far back?": "depths",
        "Why from the past?": "bias",
        "Your own model": "form",
    },
    "papers.tab": {"Numbers": "numbers", "What reproduces, and what does not": "notes", "Run it yourself": "commands"},
    "tree.use.use": _USES,
    "tree.use.scored": _TYPED,
    "groups.use.use": _USES,
    "groups.use.scored": _TYPED,
    "minimal.use.use": _USES,
    "minimal.use.scored": _TYPED,
    "tree.assigned": _TYPED,
    "papers.#.corpus": {"(choose)": ""},
}


def with_values(stored: Mapping[str, Any]) -> dict[str, Any]:
    """
    >>> with_values({"groups.view": "Two trees", "papers.2.corpus": "(choose)", "tree.use.text": "Two trees"})
    {'groups.view': 'pair', 'papers.2.corpus': '', 'tree.use.text': 'Two trees'}
    """
    return {
        key: VALUES_BY_LABEL.get(re.sub("[0-9]+", "#", key), {}).get(value, value) if isinstance(value, str) else value
        for key, value in stored.items()
    }
