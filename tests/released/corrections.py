"""The released results that were wrong, and have been corrected. The release notes describe each.

The records stay as they are. A value that is not named here must still equal its record.
"""

from fnmatch import fnmatchcase
from typing import NamedTuple


class Correction(NamedTuple):
    why: str
    programs: str  # their names, with spaces between them
    values: str  # their paths, with spaces between them. A path includes all below it, and * stands for any text.

    def covers(self, change):
        """`change` begins with the program's name and the value's path, as in "compare_plain/json/p_value was"."""
        program, _, path = change.replace(" ", "/", 1).partition("/")
        return program in self.programs.split() and any(fnmatchcase(path, f"{own}/*") for own in self.values.split())


COMPARISONS: list[Correction] = []


TIMELINES: list[Correction] = []


TREES: list[Correction] = []


CORRECTIONS = [*COMPARISONS, *TIMELINES, *TREES]
