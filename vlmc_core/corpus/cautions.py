"""The warnings of a corpus that every verdict on it must repeat. The others only say how it was read."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    pass

CAUTION = "Possibly misread: "
"""Opens such a warning, so that it is still known for one in a saved project."""


def is_caution(warning: str) -> bool:
    return warning.startswith(CAUTION)


def unquoted(warning: str) -> str:
    """Without the piece of text that a caution gives as its example.

    >>> unquoted(CAUTION + "the same lines, such as 'Dear Ann', recur.")
    'Possibly misread: the same lines recur.'
    """
    return re.sub(r""", such as (['"]).*\1,""", "", warning) if is_caution(warning) else warning
