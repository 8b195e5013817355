"""A group model as JSON values, and back. The counts are what is read: probabilities are written for scripts."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.corpus.alphabet import START, Context, context_key, stored_names
from vlmc_core.errors import InputError, real_number
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.trees.fields import FORMAT, Columns, encoder_setting, get, get_list, get_texts

if TYPE_CHECKING:
    from vlmc_core.group.model import GroupModel


class _Node(NamedTuple):
    counts: NDArray[np.int64]
    radii: list[float]
    critical: float
    pair: tuple[Context, Context]


def write_record(model: GroupModel) -> dict[str, Any]:
    columns = (model.critical.tolist(), model.pairs, model.counts, model.probabilities, model.radii)
    return {
        "format": FORMAT,
        "kind": "group",
        "alphabet": list(model.alphabet),
        "symbol_names": stored_names(model.symbol_names),
        **encoder_setting(model.encoder),
        "groups": list(model.groups),
        "lengths": model.lengths,
        "depth": model.depth,
        "scale": model.scale,
        "slack": model.slack,
        "settings": dict(model.settings),
        "unmet_conditions": list(model.unmet),
        "warnings": list(model.warnings),
        "nodes": [
            {
                "context": list(context),
                "critical": critical if context else None,
                "pair": {"within": list(pair[0]), "against": list(pair[1])} if context else None,
                "counts": counts.tolist(),
                "probabilities": laws.tolist(),
                "radii": radii.tolist(),
            }
            for context, critical, pair, counts, laws, radii in zip(model.contexts, *columns, strict=True)
        ],
    }


def read_record(kind: type[GroupModel], record: object) -> GroupModel:
    columns, groups = Columns(record), get_list(record, "groups", str)
    if not groups or len(set(groups)) != len(groups):
        raise InputError("The model's 'groups' is empty or repeats a name. List each group once.")
    items = columns.records(record, "nodes")
    if len(items) * len(groups) * len(columns.alphabet) > MAX_MODEL_CELLS:
        raise InputError(f"The model is past the limit of {MAX_MODEL_CELLS:,} probabilities. Use a smaller one.")
    nodes: dict[Context, _Node] = {}
    for place, item in items:
        context = columns.context(item, place)
        if context in nodes or START in context:
            raise InputError(f"{place} repeats a context, or uses {START}. Remove it.")
        nodes[context] = _read_node(columns, item, place, len(groups), is_root=not context)
    if orphans := [context for context in nodes if context[1:] not in nodes]:
        raise InputError(f"The model has the node {list(orphans[0])} but not {list(orphans[0][1:])}. Add that one.")
    contexts = tuple(sorted(nodes, key=context_key))
    counts, radii, critical, pairs = zip(*(nodes[context] for context in contexts), strict=True)
    return kind(
        alphabet=columns.alphabet,
        groups=tuple(groups),
        contexts=contexts,
        counts=np.array(counts),
        radii=np.array(radii, np.float64),
        critical=np.array(critical, np.float64),
        pairs=pairs,
        depth=get(record, "depth", int),
        scale=real_number("model's scale", get(record, "scale", float)),
        slack=real_number("model's slack", get(record, "slack", float), 1e-9),
        settings=get(record, "settings", dict, {}),
        unmet=tuple(get_list(record, "unmet_conditions", str)),
        symbol_names=get_texts(record, "symbol_names"),
        encoder=get(record, "encoder", dict, {}),
        warnings=tuple(get_list(record, "warnings", str, [])),
    )


def _read_node(columns: Columns, item: object, place: str, n_groups: int, *, is_root: bool) -> _Node:
    counts = [columns.counts(row, place) for row in get(item, "counts", list, place=place)]
    radii = get_list(item, "radii", float, place=place)
    if len(counts) != n_groups or len(radii) != n_groups or not all(row.any() for row in counts):
        raise InputError(f"{place} lacks counts or a radius for one of the {n_groups} groups. Save the model again.")
    if is_root:
        return _Node(np.array(counts), radii, math.inf, ((), ()))
    pair = get(item, "pair", dict, place=place)
    pasts = (columns.context(pair, place, "within"), columns.context(pair, place, "against"))
    return _Node(np.array(counts), radii, get(item, "critical", float, place=place), pasts)
