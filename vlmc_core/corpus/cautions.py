"""The warnings of a corpus that every verdict on it must repeat. The others only say how it was read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vlmc_core.corpus.corpus import Corpus

CAUTION = "Possibly misread: "
"""Opens such a warning, so that it is still known for one in a saved project."""


def is_caution(warning: str) -> bool:
    return warning.startswith(CAUTION)


def cautions_of(corpora: Iterable[Corpus]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(warning for corpus in corpora for warning in corpus.warnings if is_caution(warning)))
