"""Calls that earlier releases took still work. A public function keeps each former argument in its signature."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from vlmc_core.errors import InputError

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

FORMER_NAMES: dict[str, dict[str, str | None]] = {
    "fit_tree": {"choose": "criterion", "frequent": "min_count_exponent"},
    "champion_trees": {"frequent": "min_count_exponent"},
    "OnlineTree": {"frequent": "min_count_exponent"},
    "bootstrap_tree": {"replications": "resamples", "level": "confidence"},
    "fit_covariates": {"choose": "criterion"},
    "change_points": {"most": "max_changes"},
    "fit_group": {"field": "by"},
    "dynamic_effect": {"level": "confidence", "replications": None, "seed": None},
}
"""For each function, its former arguments and today's names for them. One with no name today has no effect."""


def renamed(today: T | None, *, former: T) -> T:
    """The value of an argument that has two names. The former name carries the default."""
    return former if today is None else today


def depth_may_come_first(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """Where the signature has `method, depth, penalty`, also take `depth, penalty`, as every other fit does."""
    place = list(inspect.signature(function).parameters).index("method")

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> T:
        if len(args) <= place or isinstance(args[place], str):
            return function(*args, **kwargs)
        moved = dict(zip(("depth", "penalty"), args[place:], strict=False))
        if len(args) > place + len(moved) or moved.keys() & kwargs.keys():
            raise InputError("Give the depth, then the penalty, and the rest by name, as in method='kt'.")
        return function(*args[:place], **moved, **kwargs)

    return call
