"""What a single tree is fitted with, checked once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypedDict

from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.limits import MAX_LENGTH, MAX_PENALTY
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.trees.scoring import BACKOFF

METHOD_NAMES = {"bic": "BIC", "kt": "KT", "context": "Context algorithm", "bct": "Bayesian", "sparse": "Sparse"}
METHODS = tuple(METHOD_NAMES)
CRITERIA = {"bic": "BIC", "aic": "AIC", "cv": "Cross-validation", "smc": "Smallest maximizer"}

# Each option's name in messages, its value when it is not used, and the methods that take it.
_TAKEN_BY = {
    "penalty": ("penalty", None, ("bic", "context")),
    "min_count": ("minimum count", 1, ("bic", "kt", "context")),
    "frequent": ("frequency exponent", None, ("bic", "kt")),
    "significance": ("significance level", None, ("context",)),
    "beta": ("beta", None, ("bct",)),
}


class Stopping(TypedDict, total=False):
    leaf_cost: float
    min_gain: float | None


@dataclass(frozen=True)
class TreeOptions:
    """`fit_tree` describes each of them."""

    method: str = "bic"
    penalty: float | None = None
    complete: bool = False
    min_count: int = 1
    frequent: float | None = None
    significance: float | None = None
    beta: float | None = None

    def __post_init__(self) -> None:
        name = METHOD_NAMES[one_of("method", self.method, METHODS)].removesuffix(" algorithm")
        whole_number("minimum count", self.min_count, 1, MAX_LENGTH)
        for option, (words, unused, methods) in _TAKEN_BY.items():
            if getattr(self, option) != unused and self.method not in methods:
                raise InputError(
                    f"The {name} method takes no {words}. Leave it out, or use the method {' or '.join(methods)}."
                )
        if self.penalty is not None:
            real_number("penalty", self.penalty, 0, MAX_PENALTY)
        for option, low in (("frequent", 0.0), ("significance", 0.0), ("beta", 0.5)):
            value, words = getattr(self, option), _TAKEN_BY[option][0]
            if value is not None and real_number(words, value, low, 1.0) in (0, 1):
                raise InputError(f"The {words} is {value}. Give a number between {low:g} and 1.")
        if self.penalty is not None and self.significance is not None:
            raise InputError("The penalty and the significance level both set the cut-off. Give only one of them.")
        if self.min_count > 1 and (self.complete or self.frequent is not None):
            other = "a complete tree" if self.complete else "a frequency exponent"
            raise InputError(f"A minimum count pools rare pasts, which {other} does not allow. Leave one of them out.")

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "TreeOptions":
        """From a model's settings, to fit it again."""
        if "weight" in settings:
            raise InputError("Resampling and cross-validation cannot use weights. Fit the tree without them for this.")
        return cls(**{field.name: settings[field.name] for field in fields(cls) if field.name in settings})

    def leaf_cost(self, n_symbols: int, length: int) -> float:
        """c ln n."""
        return penalty_constant(self.penalty, n_symbols) * math.log(max(length, 1))

    def counting(self, n_symbols: int, length: int, start: str = "drop") -> Stopping:
        """The arguments that let `count_contexts` stop as early as this fit allows."""
        if start == "ragged":  # an only child sheds a document's first symbols, and so gains at no cost
            return {"min_gain": None if self.method in ("kt", "sparse") else 0.0}
        if self.method == "bic":
            cost = self.leaf_cost(n_symbols, length)
            return {"leaf_cost": cost} if self.min_count == 1 else {"min_gain": cost}
        # The Bayesian evidence sums over every tree, even those that split a node with a certain next symbol.
        return {"min_gain": None if self.method == "bct" else 0.0}

    def settings(self, n_symbols: int) -> dict[str, Any]:
        """As a model records them: the method, the penalty, and each other option that is in use."""
        penalty = penalty_constant(self.penalty, n_symbols) if self.method == "bic" else self.penalty
        numbers = {name: getattr(self, name) for name in ("frequent", "significance", "beta")}
        return {
            "method": self.method,
            "penalty": None if penalty is None else float(penalty),
            **(BACKOFF if self.method == "sparse" else {}),
            **({"complete": True} if self.complete else {}),
            **({"min_count": int(self.min_count)} if self.min_count > 1 else {}),
            **{name: float(value) for name, value in numbers.items() if value is not None},
        }


def least_count(length: float, exponent: float | None) -> int:
    """The fewest occurrences that are at least n^α, safe from rounding where that is whole.

    >>> least_count(1000, 1 / 3), least_count(1001, 1 / 3), least_count(1000, None)
    (10, 11, 1)
    """
    return 1 if exponent is None else math.ceil(length**exponent * (1 - 1e-12))
