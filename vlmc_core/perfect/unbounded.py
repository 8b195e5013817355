"""Unbounded context trees with a reference string (Gallo, Section 4)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.perfect.backward import DEFAULT_BACK, MAX_LENGTH, Lookback, by_coupling
from vlmc_core.perfect.catalogue import UNBOUNDED
from vlmc_core.perfect.figures.charts import unbounded_diagram
from vlmc_core.perfect.uniforms import Uniforms
from vlmc_core.replication import Seed
from vlmc_core.result import Result
from vlmc_core.trees.automaton import cumulative_laws
from vlmc_core.trees.fields import FORMAT, Columns, get
from vlmc_core.wording import listing

if TYPE_CHECKING:
    import pandas as pd


# The rule that gives a law to each of infinitely many contexts: a list of cases, of which the first that fits wins.

MAX_CASES = 1_000
_FIELDS = ("context", "distance", "period", "oldest", "probabilities")


@dataclass(frozen=True)
class Case:
    """A law, for the contexts that meet all of its conditions."""

    probabilities: tuple[float, ...]
    context: Context | None = None  # this context only
    distance: int | None = None  # this many symbols follow the last reference string
    period: int | None = None  # with it, `distance` is the remainder of a division by the period
    oldest: str | None = None  # the context begins with this symbol

    @classmethod
    def from_dict(cls, record: Any, columns: Columns, place: str) -> Case:
        distance, period = (get(record, name, int, None, place=place) for name in ("distance", "period"))
        if unknown := [name for name in record if name not in _FIELDS]:
            raise InputError(f"{place} has the field {unknown[0]!r}. Use only these: {', '.join(_FIELDS)}.")
        if period is not None:
            whole_number(f"period in {place.lower()}", period, 1, 10**9)
        if distance is not None or period is not None:
            whole_number(f"distance in {place.lower()}", distance, 0, (period or 10**9) - 1)
        context = None if record.get("context") is None else symbols_of(record, "context", columns, place)
        oldest = record.get("oldest")
        if oldest is not None:
            (oldest,) = symbols_of({"oldest": [oldest]}, "oldest", columns, place)
        law = columns.probabilities(record.get("probabilities"), place)
        return cls(tuple(law.tolist()), context, distance, period, oldest)

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in _FIELDS}
        return {name: list(v) if isinstance(v, tuple) else v for name, v in fields.items() if v is not None}

    @property
    def fits_all(self) -> bool:
        return self.context is None and self.distance is None and self.oldest is None

    def fits(self, context: Context, distance: int) -> bool:
        remainder = distance % self.period if self.period else distance
        return (
            self.context in (None, context) and self.distance in (None, remainder) and self.oldest in (None, context[0])
        )

    def condition(self, spelling: Spelling) -> str:
        """In words."""
        parts = [] if self.context is None else [f"the context is {spelling.context(self.context)}"]
        if self.period == 2:
            parts.append(f"k is {'odd' if self.distance else 'even'}")
        elif self.distance is not None:
            parts.append(f"k = {self.distance}" + (f" modulo {self.period}" if self.period else ""))
        if self.oldest is not None:
            parts.append(f"the oldest symbol is {spelling.symbol(self.oldest)}")
        return " and ".join(parts) or "otherwise"


def symbols_of(record: Any, key: str, columns: Columns, place: str) -> Context:
    """A field that lists symbols of the alphabet. A string stands for its characters."""
    if isinstance(record, Mapping) and isinstance(record.get(key), str | tuple):
        record = {key: list(record[key])}
    symbols = columns.context(record, place, key)
    if START in symbols:
        raise InputError(f"{place} uses {START}, but an infinite past has no start. Remove it.")
    return symbols


MAX_SYMBOLS = 256
_SLACK = 1e-9  # rounding, in a probability that should be at least ε


class Partition(NamedTuple):
    """Figure 4: the spontaneous intervals of [0, 1), and then the intervals that depend on the context."""

    spontaneous: Floats  # (n_regular,) upper ends
    order: tuple[int, ...]  # symbol codes, the ε-regular ones first
    bounds: Floats  # (n_cases, n_symbols) upper ends, in that order


@dataclass(frozen=True, eq=False, repr=False)
class UnboundedTree(Result):
    """A context tree with no greatest depth, as in Gallo's paper. It can only be simulated.

    If k symbols follow the last occurrence of the reference string, the context is those symbols, the reference string,
    and ℓ(k) symbols before it.

    Attributes
    ----------
    meets_condition : bool
        Whether it meets the paper's condition (9), under which a simulation is sure to end.

    Examples
    --------
    >>> tree = vlmc.UnboundedTree.preset("section-3.2")
    >>> "".join(tree.context("2221211")), tree.context("211")
    ('21211', None)
    """

    alphabet: tuple[str, ...]
    reference: Context  # w
    lookback: Lookback  # ℓ
    epsilon: float
    regular: tuple[str, ...]  # each has a chance of at least ε after every past
    rule: tuple[Case, ...]
    name: str = "model"

    @classmethod
    def from_rule(
        cls,
        alphabet: Iterable[str],
        rule: Iterable[Mapping[str, Any]],
        *,
        reference: Iterable[str],
        lookback: Mapping[str, Any],
        epsilon: float,
        regular: Iterable[str] | None = None,
        name: str = "model",
    ) -> UnboundedTree:
        """Write a tree by hand.

        Parameters
        ----------
        alphabet : str or list of str
            The symbols.
        rule : list of dict
            Cases, each with its conditions and its `probabilities`. The first case that fits a context applies.
        reference : str or list of str
            The reference string.
        lookback : dict
            The function ℓ: its `family`, which is "power", "table" or "exponential", and its parameters.
        epsilon : float
            The least probability of a regular symbol, after any past.
        regular : str or list of str, optional
            The regular symbols. By default they are those of the reference string.
        name : str, default "model"
            The model's name in sentences and figures.

        Returns
        -------
        UnboundedTree
            That tree.
        """
        cases = [{**case, "probabilities": list(map(float, case.get("probabilities", ())))} for case in rule]
        record = {"alphabet": list(alphabet), "reference": list(reference), "lookback": dict(lookback), "rule": cases}
        chosen = None if regular is None else list(regular)
        return cls.from_dict({**record, "epsilon": epsilon, "regular": chosen, "name": name})

    @classmethod
    def preset(cls, name: str) -> UnboundedTree:
        """Give a ready-made tree.

        Parameters
        ----------
        name : str
            "renewal", "discontinuous", "section-3.2", "squares" or "two-symbols".

        Returns
        -------
        UnboundedTree
            That tree.
        """
        return cls.from_rule("12", name="This chain", **UNBOUNDED[one_of("preset", name, UNBOUNDED)].parts)

    @classmethod
    def from_dict(cls, record: Any) -> UnboundedTree:
        columns = Columns(record)
        whole_number("size of the alphabet", len(columns.alphabet), 1, MAX_SYMBOLS)
        reference = symbols_of(record, "reference", columns, "The reference string")
        regular = reference
        if record.get("regular") is not None:
            regular = symbols_of(record, "regular", columns, "The list of ε-regular symbols")
        cases = get(record, "rule", list)
        whole_number("number of cases in the rule", len(cases), 1, MAX_CASES)
        return cls(
            alphabet=columns.alphabet,
            reference=reference,
            lookback=Lookback.from_dict(get(record, "lookback", dict)),
            epsilon=real_number("value of ε", get(record, "epsilon", float), 0, 1),
            regular=tuple(symbol for symbol in columns.alphabet if symbol in regular),
            rule=tuple(Case.from_dict(case, columns, f"Case {n} of the rule") for n, case in enumerate(cases, 1)),
            name=get(record, "name", str, "model"),
        )

    def __post_init__(self) -> None:
        if not self.reference:
            raise InputError("The reference string is empty. Give at least one symbol.")
        if self.epsilon <= 0:
            raise InputError("ε is 0, so no symbol could ever appear without a past. Give a value above 0.")
        if irregular := [symbol for symbol in dict.fromkeys(self.reference) if symbol not in self.regular]:
            raise InputError(
                f"The reference string uses {listing(irregular)}, which is not ε-regular. So it never appears "
                "spontaneously, and the chain never regenerates. Add it to the ε-regular symbols."
            )
        if len(self.regular) * self.epsilon > 1 + _SLACK:
            raise InputError(
                f"{len(self.regular)} symbols cannot each have a chance of ε = {self.epsilon:g}. "
                f"Lower ε to {1 / len(self.regular):g} or less."
            )
        for number, case in enumerate(self.rule, 1):
            self._check_case(case, f"Case {number} of the rule", last=number == len(self.rule))

    def _check_case(self, case: Case, place: str, *, last: bool) -> None:
        if last and not case.fits_all:
            raise InputError(
                "The rule leaves some contexts without probabilities. End it with a case that has no condition."
            )
        if case.fits_all and not last:
            raise InputError(f"{place} has no condition, so the cases after it never apply. Move it to the end.")
        for symbol, chance in zip(self.alphabet, case.probabilities, strict=True):
            if symbol in self.regular and chance < self.epsilon - _SLACK:
                raise InputError(
                    f"{place} gives the ε-regular symbol {symbol} a chance of {chance:g}, below ε = {self.epsilon:g}. "
                    "Raise that chance, or lower ε."
                )
        if case.context is not None and self.context(case.context) != case.context:
            named = f"{place} names {self.spelling.context(case.context)}, which is not a context"
            if (distance := self.distance(case.context)) is None:
                raise InputError(f"{named}: it lacks the reference string. Correct it.")
            raise InputError(
                f"{named}: with k = {distance}, a context has length {self.context_length(distance):,}. "
                "Write it in full, oldest symbol first."
            )

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet)

    def distance(self, past: Sequence[str]) -> int | None:
        """k: how many symbols follow the last reference string, if `past` holds one."""
        size = len(self.reference)
        ends = range(len(past), size - 1, -1)
        return next((len(past) - end for end in ends if tuple(past[end - size : end]) == self.reference), None)

    def context_length(self, distance: int) -> int:
        return distance + len(self.reference) + self.lookback(distance)

    def context(self, past: Sequence[str]) -> Context | None:
        """Find the context that a past ends with.

        Parameters
        ----------
        past : str or list of str
            The symbols so far, oldest first.

        Returns
        -------
        tuple or None
            The context, or None if the past is too short to tell.
        """
        distance = self.distance(past)
        if distance is None or self.context_length(distance) > len(past):
            return None
        return tuple(past[len(past) - self.context_length(distance) :])

    def case_of(self, past: Sequence[str]) -> int | None:
        """The index of the case of the rule that applies after `past`."""
        context, distance = self.context(past), self.distance(past)
        if context is None or distance is None:
            return None
        return next(index for index, case in enumerate(self.rule) if case.fits(context, distance))

    @cached_property
    def partition(self) -> Partition:
        flags = np.isin(self.alphabet, self.regular)
        order = np.argsort(~flags, kind="stable")
        spontaneous = self.epsilon * np.arange(1.0, len(self.regular) + 1)
        if spontaneous[-1] > 1 - _SLACK:
            spontaneous[-1] = 1.0
        rest = np.maximum(np.array([case.probabilities for case in self.rule]) - self.epsilon * flags, 0.0)
        shares = cumulative_laws(laws_of(rest[:, order]))
        bounds = np.where(shares == 1, 1.0, spontaneous[-1] + (1 - spontaneous[-1]) * shares)
        return Partition(spontaneous, tuple(order.tolist()), np.ascontiguousarray(bounds))

    @property
    def growth_bound(self) -> float:
        """C_ε of condition (9): the rate at which a long wait for a spontaneous reference string becomes rare."""
        chance = self.epsilon ** len(self.reference)
        return math.inf if chance == 1 else -math.log1p(-chance) / len(self.reference)

    @property
    def meets_condition(self) -> bool:
        """Condition (9), limsup ln ℓ(k) / (C_ε k) < 1, under which the algorithm is sure to stop."""
        return self.lookback.growth == 0 or self.lookback.growth < self.growth_bound

    def condition_report(self) -> str:
        rates = f"ln ℓ(k) / k tends to {self.lookback.growth:.3g}"
        if self.meets_condition:
            return (
                f"The algorithm is sure to stop, as Gallo's condition (9) holds: {rates}, below C = "
                f"{self.growth_bound:.3g}."
            )
        return (
            f"The algorithm may never stop, as Gallo's condition (9) fails: {rates}, which is not below C = "
            f"{self.growth_bound:.3g}. Raise ε, or give ℓ a base below "
            f"{math.floor(1e3 * math.exp(self.growth_bound)) / 1e3:g}."
        )

    @property
    def notices(self) -> tuple[Notice, ...]:
        return () if self.meets_condition else (Notice("may_never_stop", self.condition_report()),)

    def simulate(self, length: int, seed: Seed = None) -> list[str]:
        """Draw symbols of the stationary chain, exactly.

        Parameters
        ----------
        length : int
            How many symbols to draw.
        seed : int, optional
            The seed of the random numbers. Without one, each call gives another result.

        Returns
        -------
        list of str
            The new symbols.
        """
        length = whole_number("length", length, 1, MAX_LENGTH)
        codes = by_coupling(self, 0, length - 1, Uniforms.of(seed, None), DEFAULT_BACK)
        return np.array(self.alphabet, dtype=object)[codes[-length:]].tolist()

    def model(self, which: object = None) -> NoReturn:
        raise InputError(f"{self.name} is an unbounded tree, which can only be simulated. Use a finite tree here.")

    def summary(self) -> str:
        return (
            f"{self.name} looks back to the last {self.spelling.context(self.reference)}, k symbols ago, and then "
            f"ℓ(k) = {self.lookback} further. After any past, {listing(self.regular)} "
            f"{'has' if len(self.regular) == 1 else 'each have'} a chance of at least ε = {self.epsilon:g}."
        )

    @property
    def report_title(self) -> str:
        return f"The unbounded tree {self.name}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "unbounded",
            "name": self.name,
            "alphabet": list(self.alphabet),
            "reference": list(self.reference),
            "lookback": self.lookback.to_dict(),
            "epsilon": self.epsilon,
            "regular": list(self.regular),
            "rule": [case.to_dict() for case in self.rule],
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        rows = [(case.condition(self.spelling), *case.probabilities) for case in self.rule]
        return pd.DataFrame(rows, columns=["when", *(f"P({symbol})" for symbol in self.alphabet)])

    def diagram(self) -> TreeDiagram:
        return unbounded_diagram(self)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)
