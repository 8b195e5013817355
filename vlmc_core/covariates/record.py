"""The model file: a tree's, with the covariates and each context's regression added."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.covariates.columns import Covariate, owners
from vlmc_core.covariates.regression import Regression
from vlmc_core.errors import InputError
from vlmc_core.trees.fields import get, get_list
from vlmc_core.trees.model import TreeModel

if TYPE_CHECKING:
    from vlmc_core.covariates.model import CovariateModel


def written(model: CovariateModel) -> dict[str, Any]:
    record = model.tree.to_dict()
    for item, (regression, lags, p_values) in zip(record["contexts"], model.effects, strict=True):
        item |= {
            "lags": lags,
            "next": [model.alphabet[code] for code in regression.seen],
            "coefficients": regression.coefficients.tolist(),
            "log_likelihood": regression.log_likelihood,
            "p_values": dict(p_values),
            "separated": regression.separated,
            "rank": regression.rank,
        }
    return record | {
        "kind": "covariates",
        "log_likelihood": model.log_likelihood,
        "parameters": model.n_parameters,
        "covariates": [
            asdict(each) | {"levels": list(each.levels), "shown": list(each.shown), "means": list(each.means)}
            for each in model.covariates
        ],
    }


def read_covariates(record: object) -> tuple[Covariate, ...]:
    covariates = []
    for number, item in enumerate(get(record, "covariates", list), 1):
        place = f"Item {number} of 'covariates'"
        levels, shown, means = (
            tuple(get_list(item, key, kind, [], place=place))
            for key, kind in (("levels", str), ("shown", float), ("means", float))
        )
        by_document = get(item, "by_document", bool, False, place=place)
        covariate = Covariate(get(item, "name", str, place=place), levels, shown, means, by_document)
        if not means or len(means) != len(covariate.columns) or len(shown) != (0 if levels else 2):
            raise InputError(f"{place} has the wrong number of levels, means or ends. Fit the model again.")
        covariates.append(covariate)
    if not covariates:
        raise InputError("The model's 'covariates' is empty. Fit the model again.")
    return tuple(covariates)


def read_effects(
    record: object, tree: TreeModel, covariates: Sequence[Covariate]
) -> Iterator[tuple[Regression, int, dict[str, float]]]:
    if tree.counts is None:
        raise InputError("A model with covariates needs its contexts' counts. Fit the model again.")
    for number, (item, context) in enumerate(zip(get(record, "contexts", list), tree.contexts, strict=True), 1):
        place = f"Item {number} of 'contexts'"
        lags, following = get(item, "lags", int, place=place), get_list(item, "next", str, place=place)
        if not 0 <= lags <= len(context):
            raise InputError(f"{place} has {lags} lags. Give from 0 to the context's length, {len(context)}.")
        if not following or len(set(following) & set(tree.alphabet)) != len(following):
            raise InputError(f"{place} has a wrong 'next'. List symbols of the alphabet, each once.")
        rows = [
            get_list({"coefficients": row}, "coefficients", float, place=place)
            for row in get(item, "coefficients", list, place=place)
        ]
        shape = (len(following) - 1, 1 + lags * len(owners(covariates)))
        if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
            raise InputError(f"{place} has the wrong number of coefficients. Give {shape[0]} lists of {shape[1]}.")
        regression = Regression(
            np.array([tree.alphabet.index(symbol) for symbol in following]),
            np.array(rows, np.float64).reshape(shape),
            get(item, "log_likelihood", float, 0.0, place=place),
            get(item, "rank", int, shape[1], place=place),
            get(item, "separated", bool, False, place=place),
        )
        p_values = get(item, "p_values", dict, {}, place=place)
        yield regression, lags, {name: get(p_values, name, float, place=place) for name in p_values}
