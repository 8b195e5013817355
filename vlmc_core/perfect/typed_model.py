"""An unbounded tree as the fields of a form, and back. What is typed is read as data, and never evaluated."""

from collections.abc import Mapping
from typing import Any

from vlmc_core.corpus.alphabet import visible
from vlmc_core.errors import InputError
from vlmc_core.perfect.unbounded import Case, UnboundedTree
from vlmc_core.trees.new_text import typed_symbols
from vlmc_core.wording import shorten

MAX_CASES = 12
CONDITIONS = {
    "context": "the context is",
    "distance": "k is",
    "odd": "k is odd",
    "even": "k is even",
    "oldest": "the oldest symbol is",
}
_PARITY = {"even": 0, "odd": 1}


def blank_fields() -> dict[str, Any]:
    """Every field, with a value of its type. "cases" counts those with a condition; "otherwise" is the last law."""
    fields = {"alphabet": "", "reference": "", "regular": "", "epsilon": 0.2, "otherwise": "", "cases": 0}
    fields |= {"family": "power", "offset": 0.0, "scale": 1.0, "exponent": 1.0, "base": 1.1, "values": "0, 1, 2"}
    for row in range(MAX_CASES):
        fields |= {f"{row}.when": "distance", f"{row}.value": str(row), f"{row}.law": ""}
    return fields


def fields_of(model: UnboundedTree) -> dict[str, Any] | None:
    """None if the form cannot hold the model."""
    *cases, last = model.rule
    spell = model.spelling.context
    fields = {**blank_fields(), **model.lookback.to_dict(), "epsilon": model.epsilon, "cases": len(cases)}
    fields |= {"alphabet": ", ".join(map(visible, model.alphabet)), "reference": spell(model.reference)}
    fields |= {"regular": ", ".join(map(visible, model.regular)), "otherwise": _law_text(last)}
    if model.lookback.values:
        fields["values"] = ", ".join(map(str, model.lookback.values))
    for row, case in enumerate(cases):
        conditions = []
        if case.context is not None:
            conditions.append(("context", spell(case.context)))
        if case.oldest is not None:
            conditions.append(("oldest", visible(case.oldest)))
        if case.distance is not None:
            conditions.append(
                (list(_PARITY)[case.distance % 2], "") if case.period else ("distance", str(case.distance))
            )
        if len(conditions) != 1 or case.period not in (None, 2) or row >= MAX_CASES:
            return None
        fields |= {f"{row}.when": conditions[0][0], f"{row}.value": conditions[0][1], f"{row}.law": _law_text(case)}
    return fields if tuple(listed_symbols(fields["alphabet"])) == model.alphabet else None


def model_of(fields: Mapping[str, Any]) -> UnboundedTree:
    alphabet = listed_symbols(fields["alphabet"])
    if not alphabet:
        raise InputError("The alphabet is empty. List its symbols, with spaces between them.")
    family, n_cases = fields["family"], fields["cases"]
    if family == "table":
        lookback = {"values": [_whole(word, "The table of ℓ") for word in _words(fields["values"])]}
    else:
        lookback = {name: fields[name] for name in ("offset", "scale", "exponent" if family == "power" else "base")}
    rule = [_case(fields, row, alphabet) for row in range(n_cases)]
    return UnboundedTree.from_rule(
        alphabet,
        [*rule, {"probabilities": _law(fields["otherwise"], f"Case {n_cases + 1} of the rule")}],
        reference=typed_symbols(fields["reference"], alphabet),
        lookback={"family": family, **lookback},
        epsilon=fields["epsilon"],
        regular=typed_symbols(" ".join(listed_symbols(fields["regular"])), alphabet) or None,
        name="Your chain",
    )


def _case(fields: Mapping[str, Any], row: int, alphabet: list[str]) -> dict[str, Any]:
    when, value, place = fields[f"{row}.when"], fields[f"{row}.value"].strip(), f"Case {row + 1} of the rule"
    case: dict[str, Any] = {"probabilities": _law(fields[f"{row}.law"], place)}
    if when in _PARITY:
        return {**case, "distance": _PARITY[when], "period": 2}
    if not value:
        raise InputError(f"{place} says “{CONDITIONS[when]}”, but not what. Fill in its value.")
    if when == "distance":
        return {**case, "distance": _whole(value, place)}
    return {**case, when: typed_symbols(value, alphabet) if when == "context" else value}


def _law_text(case: Case) -> str:
    return ", ".join(f"{chance:.12g}" for chance in case.probabilities)


def _words(text: str) -> list[str]:
    """Spaces divide them, with or without a comma before. A comma inside a word may be a decimal one."""
    return text.replace(", ", " ").split()


def listed_symbols(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _law(text: str, place: str) -> list[float]:
    chances = []
    for word in _words(text):
        above, divided, below = word.replace(",", ".").partition("/")
        try:
            chances.append(float(above) / (float(below) if divided else 1))
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"{place} has {shorten(word, 30)!r} among its chances. Write numbers such as 0.25 or 1/3, with spaces."
            ) from None
    return chances


def _whole(word: str, place: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 10):
        raise InputError(f"{place} has {shorten(word, 30)!r}. Give a whole number from 0 to 999,999,999.")
    return int(word)
