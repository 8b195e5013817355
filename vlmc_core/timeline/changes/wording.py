"""Change points in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from vlmc_core.encoding.options import encoder_of
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.passages.naming import measured_in, symbol_noun
from vlmc_core.wording import listing, plural, plural_of

if TYPE_CHECKING:
    from vlmc_core.timeline.changes.result import ChangePoints

_SURE, _LIKELY = 0.95, 0.8
_FULL = 0.05  # of the posterior, at the greatest number allowed

PROSE = (
    "A new topic, a move from narrative to dialogue, or a gradual change can also give a change point. In our tests, "
    "up to 7% of texts by one author had one. So it does not prove a second author: read the passage there."
)
_SLIGHT = "A small change is still possible, especially in a short text or with many different symbols."


def chance(probability: float) -> str:
    """
    >>> [chance(each) for each in (0.9999, 0.424, 0.0001)]
    ['over 99%', '42%', 'under 1%']
    """
    return "over 99%" if probability >= 0.995 else "under 1%" if probability < 0.005 else f"{probability:.0%}"


def headline(found: ChangePoints) -> str:
    name, positions, posterior = measured_in(found.corpus), found.positions, found.posterior
    if posterior[0] >= _LIKELY:
        return f"No change shows in {name}."
    if not positions or 1 - posterior[0] < _LIKELY:
        return f"These data cannot tell whether there is a change in {name}."
    where = (
        f"at position{'s' * (len(positions) > 1)} {listing([f'{each:,}' for each in positions]).replace(', ', '; ')}"
    )
    if posterior[len(positions)] < _LIKELY:
        change = "Change" if 1 - posterior[0] >= _SURE else "Probable change"
        return f"{change} in {name}, but how many is uncertain. The most likely number is {len(positions)}, {where}."
    hedge = "At least " if is_full(found) else "" if posterior[len(positions)] >= _SURE else "Probably "
    return f"{hedge}{plural(len(positions), 'change')} in {name}, {where}."


def grounds(found: ChangePoints) -> str:
    posterior = found.posterior
    best, second = sorted(range(len(posterior)), key=lambda number: -posterior[number])[:2]
    first, other = (plural(number, "change") if number else "no change" for number in (best, second))
    nouns = plural_of(symbol_noun([found.corpus]))
    said = [f"The probability of {first} is {chance(posterior[best])}, and of {other} {chance(posterior[second])}."]
    if not found.exact:
        said.append(
            f"Changes were first located to within {found.found.step:,} {nouns}, so a shorter segment may be missed."
        )
    return " ".join(said if found.positions else [*said, _SLIGHT])


def is_full(found: ChangePoints) -> bool:
    return found.posterior[-1] >= _FULL


def is_prose(found: ChangePoints) -> bool:
    return not encoder_of(found.corpus.encoder).ready_made and found.corpus.spans is not None


def notices(found: ChangePoints) -> Iterator[Notice]:
    yield from serious_notices([found.corpus])
    if found.positions and is_prose(found):
        yield Notice("prose_changes", PROSE)
    if is_full(found):
        yield Notice(
            "change_limit",
            f"At most {plural(len(found.posterior) - 1, 'change')} could be found. Raise that limit to find more.",
        )
    if (count := len(found.corpus.documents)) > 1:
        yield Notice(
            "documents_joined",
            f"The {count:,} documents were read one after another, and positions are counted through them all.",
            "info",
        )
