"""A minimal model as JSON values. The states, the merges and the cut define it; the classes follow from them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import stored_names
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH, MAX_PENALTY
from vlmc_core.minimal.choices import Choices, Sets
from vlmc_core.minimal.hierarchy import METHODS, Hierarchy, most_states
from vlmc_core.minimal.options import ORIGINS, Cut
from vlmc_core.trees.fields import FORMAT, Columns, get, get_list, get_texts
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel

_REMEDY = "Save the model again. To write or change laws by hand, use a tree's model file."


def write_record(model: MinimalModel) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "minimal",
        "name": model.name,
        "alphabet": list(model.alphabet),
        "symbol_names": stored_names(model.symbol_names),
        "length": model.length,
        "depth": model.depth,
        "score": model.score,
        "parameters": model.parameters,
        "settings": model.settings,
        "encoder": dict(model.encoder),
        "transitive": model.intransitivity is None if model.hierarchy.method == "relation" else None,
        "warnings": list(model.fit_warnings),
        "classes": [
            {
                "name": group.name,
                "members": [list(member) for member in group.members],
                "counts": group.counts.tolist(),
                "probabilities": group.probabilities.tolist(),
            }
            for group in model.classes
        ],
        "states": [
            {"context": list(state), "counts": counts}
            for state, counts in zip(model.states, model.hierarchy.counts.tolist(), strict=True)
        ],
        "merges": [
            [int(one), int(other), distance, int(size)] for one, other, distance, size in model.linkage.tolist()
        ],
        **({"forced": model.hierarchy.forced, "barred": model.hierarchy.barred} if model.choices else {}),
    }


def read_record(kind: type[MinimalModel], record: object) -> MinimalModel:
    columns = Columns(record)
    if get(record, "states", list, None) is None:
        raise InputError(f"The minimal model has no 'states'. {_REMEDY}")
    settings, place = get(record, "settings", dict), "The model's 'settings'"
    hierarchy = _hierarchy(record, columns, one_of("method", get(settings, "method", str, place=place), METHODS))
    limits = (settings.get(key) for key in ("cut", "max_classes", "max_parameters"))
    model = kind(
        alphabet=columns.alphabet,
        hierarchy=hierarchy,
        penalty=real_number("penalty", get(settings, "penalty", float, place=place), 0, MAX_PENALTY),
        depth=whole_number("depth", get(record, "depth", int), max(map(len, hierarchy.states)), MAX_DEPTH),
        origin=one_of("set of states", get(settings, "states", str, "tree", place=place), ORIGINS),
        start=get(settings, "start", str, "drop", place=place),
        rule=Cut.checked(len(columns.alphabet), *limits),
        name=get(record, "name", str, "model"),
        symbol_names=get_texts(record, "symbol_names"),
        encoder=get(record, "encoder", dict, {}),
        fit_warnings=tuple(get_list(record, "warnings", str, [])),
        choices=Choices(_sets(settings, "together", columns), _sets(settings, "apart", columns)),
    )
    _check_classes(record, columns, model)
    return model


def _hierarchy(record: object, columns: Columns, method: str) -> Hierarchy:
    items = columns.records(record, "states")
    whole_number("number of states", len(items), 1, most_states(len(columns.alphabet)))
    states = tuple(columns.context(item, place) for place, item in items)
    counts = np.array([columns.counts(item.get("counts"), place) for place, item in items])
    inner = {context[1:] for context in with_suffixes(states) if context}
    if len(set(states) - inner) < len(states) or not counts.any(axis=1).all():
        raise InputError(f"One of the model's 'states' repeats, ends another, or has no counts. {_REMEDY}")
    length = whole_number("length", get(record, "length", int), 1, MAX_LENGTH)
    if counts.sum(dtype=np.float64) > length:
        raise InputError(f"The model's 'states' have more counts than its 'length' of {length:,}. {_REMEDY}")
    forced = whole_number("number of forced merges", get(record, "forced", int, 0), 0, len(states) - 1)
    barred = whole_number("number of barred merges", get(record, "barred", int, 0), 0, len(states) - 1 - forced)
    return Hierarchy(states, counts, _linkage(record, len(states)), length, method, forced, barred)


def _sets(settings: object, key: str, columns: Columns) -> Sets:
    place = f"The model's {key!r}"
    return tuple(
        tuple(columns.context({"past": past}, place, "past") for past in pasts)
        for pasts in get_list(settings, key, list, [], place=place)
    )


def _linkage(record: object, n_states: int) -> Floats:
    rows = get(record, "merges", list)
    if len(rows) != n_states - 1:
        raise InputError(f"The model has {len(rows):,} 'merges' for {n_states:,} 'states'. {_REMEDY}")
    unmerged = dict.fromkeys(range(n_states), 1)
    for step, row in enumerate(rows):
        place = f"Item {step + 1} of 'merges'"
        values = get_list({"merge": row}, "merge", float, place=place)
        sizes = [unmerged.pop(node, 0) for node in values[:2]]
        if len(values) != 4 or not all(sizes) or values[2] < 0 or values[3] != sum(sizes):
            raise InputError(f"{place} is not two unmerged nodes, their distance and their size. {_REMEDY}")
        unmerged[n_states + step] = sum(sizes)
    return np.array(rows, np.float64).reshape(-1, 4)


def _check_classes(record: object, columns: Columns, model: MinimalModel) -> None:
    """An edit to the classes would otherwise be dropped in silence."""
    items = columns.records(record, "classes")
    if len(items) != len(model.classes):
        raise InputError(
            f"The model lists {len(items):,} 'classes', and its cut gives {len(model.classes):,}. {_REMEDY}"
        )
    for (place, item), group in zip(items, model.classes, strict=True):
        members = {
            columns.context({"member": member}, place, "member") for member in get(item, "members", list, place=place)
        }
        law = columns.probabilities(item.get("probabilities"), place)
        if members != set(group.members) or not np.allclose(law, group.probabilities, rtol=0, atol=1e-6):
            raise InputError(f"{place} does not follow from the model's states and merges. {_REMEDY}")
