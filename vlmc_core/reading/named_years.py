"""The field `year`, from a year in each file's name."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from vlmc_core.corpus.document import Document
from vlmc_core.notices import Notice
from vlmc_core.wording import listing

YEAR = "year"
YEAR_IN_NAME = "year_in_name"  # the code of a notice

_FOUR = r"(?:1[1-9]|20)[0-9]{2}"
_IN_NAME = re.compile(
    rf"(?<![0-9])({_FOUR}(?:[-–]{_FOUR}(?![0-9])|(?<=0)s(?![a-z]))?)(?:(?:0[1-9]|1[0-2])[0-3][0-9])?(?![0-9])"
)
_STRAYS = 0.1  # other long numbers for each year, above which the years are only serial numbers too


def year_in(name: str) -> str:
    """Empty if the name has none, or two that brackets do not choose between.

    >>> [year_in(name) for name in ("essay_1916.txt", "1984 (1949).txt", "18880513a", "1857-1859", "1812 of 1869")]
    ['1916', '1949', '1888', '1857-1859', '']
    """
    years = set(_IN_NAME.findall(name))
    if len(years) > 1:
        years = {year for year in years if f"({year})" in name or f"[{year}]" in name}
    return years.pop() if len(years) == 1 else ""


def hold_years(names: Iterable[str]) -> bool:
    """False for files that are merely numbered, as in pg1342.txt beside pg2701.txt."""
    numbered = [bool(_IN_NAME.search(name)) for name in set(names) if re.search("[0-9]{3}", name)]
    return any(numbered) and numbered.count(False) <= _STRAYS * numbered.count(True)


def with_years(documents: Sequence[Document], are_years: bool | None) -> tuple[list[Document], list[Notice]]:
    """A year that a file or a table gives is kept. `are_years` is settled beforehand for the batches of a stream."""
    if not (hold_years(each.metadata["file"] for each in documents) if are_years is None else are_years):
        return list(documents), []
    names = dict.fromkeys(each.metadata["file"] for each in documents)
    dated = {each.metadata["file"] for each in documents if YEAR in map(str.lower, each.metadata)}
    years = {name: year for name in names if name not in dated and (year := year_in(name))}
    notices = []
    if years:
        examples = listing([f"{year} from {name}" for name, year in years.items()], 3)
        notices.append(Notice(YEAR_IN_NAME, f"The field {YEAR!r} was taken from the files' names: {examples}.", "info"))
    if doubtful := [name for name in names if name not in years and name not in dated and _IN_NAME.search(name)]:
        text = f"These names hold two years, so neither was taken: {listing(doubtful, 3)}."
        notices.append(Notice(YEAR_IN_NAME, f"{text} Put the right one in brackets, as in Essay (1916).txt."))
    return [
        replace(each, metadata={**each.metadata, YEAR: own}) if (own := years.get(each.metadata["file"])) else each
        for each in documents
    ], notices
