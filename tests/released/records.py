"""Reads the releases' records, makes a short record of a program's results, and sets one against another."""

import json
import math
import re
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

SAMPLES = Path(__file__).parents[1] / "samples"
_LONGEST_LIST = 12
# Wording may change, so it is not recorded.
_WORDING = {
    "warnings",
    "notes",
    "summary",
    "sentence",
    "scope",
    "note",
    "title",
    "label",
    "features",
    "symbol_names",
    "unmet_conditions",
    "panels",
}
_SENTENCE = re.compile(r"\w \S+ .*[.?]$|^This text$", re.DOTALL)
# Keys whose strings quote the input, and so are kept whatever they look like.
_QUOTED = {"before", "match", "after"}


def released(kind):
    """Each release's record of this kind, by the release's commit."""
    paths = sorted(SAMPLES.glob(f"released-*-{kind}.json"))
    assert paths, kind
    return {path.name.split("-")[1]: json.loads(path.read_text("utf-8")) for path in paths}


def record_of(results):
    return _shortened(_plain(results))


def _plain(value):
    if isinstance(value, pd.DataFrame):
        return _plain(value.to_dict("list"))
    if hasattr(value, "to_json"):
        return json.loads(value.to_json())
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _leaves(value):
    return [leaf for item in value for leaf in _leaves(item)] if isinstance(value, list) else [value]


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_wording(key, value):
    sentences = (isinstance(leaf, str) and _SENTENCE.search(leaf) for leaf in _leaves(value))
    return key in _WORDING or (key not in _QUOTED and any(sentences))


def _shortened(value):
    if isinstance(value, dict):
        return {key: _shortened(item) for key, item in value.items() if not _is_wording(key, item)}
    if not isinstance(value, list):
        return float(f"{value:.12g}") if isinstance(value, float) else value
    leaves = _leaves(value)
    if any(isinstance(leaf, dict) for leaf in leaves):
        # By column, so that a key added to each row changes no recorded sum.
        rows = [leaf if isinstance(leaf, dict) else {"#value": leaf} for leaf in leaves]
        keys = dict.fromkeys(key for row in rows for key in row)
        return _shortened({"#rows": len(rows), **{key: [row.get(key) for row in rows] for key in keys}})
    if len(leaves) <= _LONGEST_LIST:
        return [_shortened(item) for item in value]
    return _digest(value, leaves)


def _digest(value, leaves):
    """The length, a checksum of the nesting and of all that is not a number, and sums of the numbers."""
    digest = {"#": f"{len(value)} {zlib.crc32(json.dumps(_without_numbers(value)).encode()):08x}"}
    numbers = np.array([leaf for leaf in leaves if _is_number(leaf)], float)
    if len(numbers):
        # Uneven weights notice a change of order. The signs are summed apart, so that nothing cancels.
        weighted = numbers * (0.5 + np.arange(len(numbers)) * 0.6180339887 % 1)
        sums = [np.abs(numbers).sum(), weighted[weighted > 0].sum(), weighted[weighted < 0].sum()]
        digest["#sums"] = [_shortened(float(total)) for total in sums]
    return digest


def _without_numbers(value):
    return [_without_numbers(item) for item in value] if isinstance(value, list) else 0 if _is_number(value) else value


def _tolerances(path):
    """Relative and absolute. They are wider where single precision or an optimiser gives the number."""
    if re.search(r"classify.*/(margin|similarity|reliability|evidence)", path):
        return 1e-5, 1e-5  # another processor's matrix product moves these by 2e-6
    if re.search(r"mixture|covariates|bootstrap_tree|command_fit/|/(effect|beyond_\w+)/(points|interval)", path):
        return 1e-6, 1e-7
    return 1e-9, 1e-12


def changes(recorded, today, path=""):
    """Each recorded value that is gone or differs."""
    if isinstance(recorded, dict) and isinstance(today, dict):
        for key, value in recorded.items():
            if key in today:
                yield from changes(value, today[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is gone"
    elif isinstance(recorded, list) and isinstance(today, list) and len(recorded) == len(today):
        for index, (old, new) in enumerate(zip(recorded, today, strict=True)):
            yield from changes(old, new, f"{path}/{index}")
    elif _is_number(recorded) and _is_number(today):
        relative, absolute = _tolerances(path)
        if not math.isclose(recorded, today, rel_tol=relative, abs_tol=absolute):
            yield f"{path} was {recorded}, and is {today}"
    elif recorded != today:
        yield f"{path} was {recorded!r}, and is {today!r}"
