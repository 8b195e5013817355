"""Gallo's Algorithm 2 and its function ℓ. Arrays are indexed by age: a site's distance from the window's end."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.perfect.uniforms import Uniforms, uniform_at
from vlmc_core.trees.fields import get, get_list

if TYPE_CHECKING:
    from vlmc_core.perfect.unbounded import UnboundedTree


# The function ℓ: how much further than the last reference string a context goes. It is data, never code.

FAMILIES = ("power", "exponential", "table")
FARTHEST = 2.0**50  # longer than any past that fits in memory
ROUNDING = 1e-9  # so that 0.1 × 30 counts as 3
MAX_TABLE = 10_000
_PLACE = "The function ℓ"
_FIELDS = {"power": ("offset", "scale", "exponent"), "exponential": ("offset", "scale", "base"), "table": ("values",)}
_RAISED = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True)
class Lookback:
    """ℓ(k) = ⌊offset + scale · k^exponent⌋, or ⌊offset + scale · base^k⌋, or a table whose last value holds on.

    >>> squares = Lookback.from_dict({"family": "power", "offset": 1, "exponent": 2})
    >>> str(squares), [squares(k) for k in range(4)]
    ('1 + k²', [1, 2, 5, 10])
    """

    family: str
    offset: float = 0.0
    scale: float = 1.0
    exponent: float = 0.0
    base: float = 1.0
    values: tuple[int, ...] = ()

    @classmethod
    def from_dict(cls, record: Any) -> Lookback:
        family = one_of("family of ℓ", get(record, "family", str, place=_PLACE), FAMILIES)
        for name in record:
            one_of(f"parameter of the {family} family", name, ("family", *_FIELDS[family]))
        if family == "table":
            values = get_list(record, "values", int, place=_PLACE)
            whole_number("number of values of ℓ", len(values), 1, MAX_TABLE)
            return cls(family, values=tuple(whole_number("value of ℓ", value, 0, 10**9) for value in values))

        def number(name: str, default: float, low: float, high: float) -> float:
            return real_number(f"{name} of ℓ", get(record, name, float, default, place=_PLACE), low, high)

        offset, scale = number("offset", 0, 0, 1e6), number("scale", 1, 0, 1e6)
        if family == "power":
            return cls(family, offset, scale, exponent=number("exponent", 1, 0, 10))
        if record.get("base") is None:
            raise InputError(f"{_PLACE} has no 'base'. Add it, as a number of 1 or more.")
        return cls(family, offset, scale, base=number("base", 1, 1, 100))

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in _FIELDS[self.family]}
        return {"family": self.family, **({"values": list(self.values)} if self.values else fields)}

    def __call__(self, distance: int) -> int:
        if self.values:
            return self.values[min(distance, len(self.values) - 1)]
        if distance * self.growth > 200:
            return int(FARTHEST)
        grown = self.scale * float(distance) ** self.exponent * self.base ** float(distance) if self.scale else 0.0
        return int(min(self.offset + grown + ROUNDING, FARTHEST))

    @property
    def growth(self) -> float:
        """The limit of ln ℓ(k) / k, which condition (9) bounds."""
        return math.log(self.base) if self.scale else 0.0

    def __str__(self) -> str:
        if self.values:
            return ", ".join(map(str, self.values[:8])) + ", …"
        if not self.scale or (not self.exponent and self.base == 1):
            return str(self(0))
        power = "k" + _RAISED.get(self.exponent, f"^{self.exponent:g}")  # type: ignore[call-overload]
        term = ("" if self.scale == 1 else f"{self.scale:g}·") + (power if self.exponent else f"{self.base:g}^k")
        text = f"{self.offset:g} + {term}" if self.offset else term
        whole = all(float(number).is_integer() for number in (self.offset, self.scale, self.exponent, self.base))
        return text if whole else f"⌊{text}⌋"


MAX_LENGTH = 50_000_000
DEFAULT_BACK = 1_000_000
NO_RETRY = "Trying other seeds until one ends would bias the sample."

DRAW, BUILD, FAIL = range(3)
NONE = -1  # an unknown symbol, a condition that a case lacks, or a run that passed its limit


class Tables(NamedTuple):
    """A model as bare arrays. Strings are kept latest symbol first."""

    reference: Integers
    formula: Floats  # ℓ's offset, scale, exponent and base
    values: Integers  # ℓ's table, which is empty with a formula
    spontaneous: Floats
    order: Integers
    bounds: Floats
    conditions: Integers  # (n_cases, 3) distance, period, oldest symbol
    contexts: Integers  # the cases' own contexts, end to end
    offsets: Integers  # (n_cases + 1,)


def tables_of(model: UnboundedTree) -> Tables:
    code = {symbol: number for number, symbol in enumerate(model.alphabet)}
    ell, rule = model.lookback, model.rule
    conditions = [
        (NONE if c.distance is None else c.distance, c.period or NONE, NONE if c.oldest is None else code[c.oldest])
        for c in rule
    ]
    return Tables(
        np.array([code[symbol] for symbol in reversed(model.reference)], np.int64),
        np.array([ell.offset, ell.scale, ell.exponent, ell.base], np.float64),
        np.array(ell.values, np.int64),
        model.partition.spontaneous,
        np.array(model.partition.order, np.int64),
        model.partition.bounds,
        np.array(conditions, np.int64),
        np.array([code[symbol] for case in rule for symbol in reversed(case.context or ())], np.int64),
        offsets_of([len(case.context or ()) for case in rule]),
    )


class Scratch(NamedTuple):
    """Room for the longest run allowed. The system gives memory only to the part that a run touches."""

    codes: Integers
    clear: Integers  # for each site, how many distances are known not to be that of a reference string
    pending: Integers  # the set B, as a stack with the earliest site on top

    @classmethod
    def of(cls, n_sites: int) -> Scratch:
        return cls(np.empty(n_sites, np.int16), np.empty(n_sites, np.int32), np.empty(n_sites, np.int32))


def no_log() -> Integers:
    return np.empty((0, 3), np.int64)


@kernel
def couple(tables: Tables, uniforms: Uniforms, last: int, length: int, scratch: Scratch, log: Integers) -> int:
    """Build the `length` sites up to `last`, and return how far before them θ is, or NONE.

    Events go into `log` as (kind, age, distance), if it has rows. The paper's loops ask for F before they ask
    whether B is empty; here the order is the reverse. Spontaneous sites never enter B.
    """
    codes, clear, pending = scratch
    n_known = n_pending = n_events = 0
    while n_known < length or n_pending > 0:
        if n_known == len(codes):
            return NONE
        age, uniform = n_known, uniform_at(uniforms, last - n_known)
        n_known += 1
        clear[age] = 0
        if uniform < tables.spontaneous[-1]:
            codes[age] = tables.order[_interval(tables.spontaneous, uniform)]
        else:
            codes[age] = NONE
            pending[n_pending] = age
            n_pending += 1
        n_events = _note(log, n_events, DRAW, age, NONE)
        if n_known < length or (n_known > length and codes[age] == NONE):
            continue
        while n_pending > 0:
            age = pending[n_pending - 1]
            distance = _distance(tables.reference, codes, clear, age, n_known)
            size = n_known if distance == NONE else distance + len(tables.reference) + _lookback(tables, distance)
            if age + size >= n_known:
                n_events = _note(log, n_events, FAIL, age, distance)
                break
            bounds = tables.bounds[_case(tables, codes, age, distance, size)]
            codes[age] = tables.order[_interval(bounds, uniform_at(uniforms, last - age))]
            n_pending -= 1
            n_events = _note(log, n_events, BUILD, age, distance)
    return n_known - length


@kernel
def couple_each(
    tables: Tables, keys: Integers, scratch: Scratch, log: Integers, samples: Integers, depths: Integers
) -> bool:
    """A window from time 0 for each key. False if a run passed the limit."""
    length, given = samples.shape[1], np.empty(0)
    for row in range(len(keys)):
        depths[row] = couple(tables, Uniforms(keys[row], given, 0), length - 1, length, scratch, log)
        if depths[row] == NONE:
            return False
        for time in range(length):
            samples[row, time] = scratch.codes[length - 1 - time]
    return True


@kernel
def _interval(bounds: Floats, uniform: float) -> int:
    index = 0
    while bounds[index] <= uniform:
        index += 1
    return index


@kernel
def _note(log: Integers, row: int, kind: int, age: int, distance: int) -> int:
    if row < len(log):
        log[row, 0], log[row, 1], log[row, 2] = kind, age, distance
    return row + 1


@kernel
def _distance(reference: Integers, codes: Integers, clear: Integers, age: int, n_known: int) -> int:
    """No stretch of the past is searched twice, which keeps a run linear even if the reference string is rare."""
    here, found = age, False
    while not found and here + len(reference) < n_known:
        if clear[here] > 0:
            here += clear[here]
            continue
        matched = 0
        while matched < len(reference) and codes[here + 1 + matched] == reference[matched]:
            matched += 1
        found = matched == len(reference)
        here += not found
    clear[age] = here - age
    return here - age if found else NONE


@kernel
def _lookback(tables: Tables, distance: int) -> int:
    if len(tables.values):
        return tables.values[min(distance, len(tables.values) - 1)]
    offset, scale, exponent, base = tables.formula[0], tables.formula[1], tables.formula[2], tables.formula[3]
    grown = scale * float(distance) ** exponent * base ** float(distance) if scale else 0.0
    return int(min(offset + grown + ROUNDING, FARTHEST))


@kernel
def _case(tables: Tables, codes: Integers, age: int, distance: int, size: int) -> int:
    last = len(tables.conditions) - 1
    for case in range(last):
        wanted, period, oldest = tables.conditions[case, 0], tables.conditions[case, 1], tables.conditions[case, 2]
        start, own = tables.offsets[case], tables.offsets[case + 1] - tables.offsets[case]
        if wanted != NONE and wanted != (distance if period == NONE else distance % period):
            continue
        if (oldest != NONE and oldest != codes[age + size]) or (own != 0 and own != size):
            continue
        matched = 0
        while matched < own and codes[age + 1 + matched] == tables.contexts[start + matched]:
            matched += 1
        if matched == own:
            return case
    return last


def by_coupling(model: UnboundedTree, first: int, last: int, source: Uniforms, max_back: int) -> Integers:
    """The codes from θ to `last`."""
    length = last - first + 1
    scratch = Scratch.of(length + max_back)
    depth = couple(tables_of(model), source, last, length, scratch, no_log())
    if depth == NONE:
        raise no_regeneration(model, max_back)
    return scratch.codes[: length + depth][::-1].astype(np.uint16)


def no_regeneration(model: UnboundedTree, max_back: int) -> InputError:
    cause = model.condition_report()
    if model.meets_condition:
        cause = (
            "Gallo's condition (9) holds, so it would in the end, but spontaneous symbols are too rare for contexts "
            "this long. Raise ε, shorten the reference string, or make ℓ smaller."
        )
    return InputError(f"{model.name} did not regenerate within {max_back:,} steps back. {cause} {NO_RETRY}")
