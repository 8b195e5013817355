"""What a minimal model starts from, and where its merging stops."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NotRequired, TypedDict

from vlmc_core.errors import InputError, real_number, whole_number

ORIGINS = {"tree": "The tree's contexts", "all": "All observed pasts"}
MAX_ASKED = 10**9


@dataclass(frozen=True)
class Cut:
    """Merge up to the first distance of `height` or more, and then on until the limits are met."""

    height: float | None = None  # None stands for the penalty constant: the BIC cut
    max_classes: int | None = None
    max_parameters: int | None = None

    @classmethod
    def checked(cls, n_symbols: int, height: object, max_classes: object, max_parameters: object) -> Cut:
        cut = cls(
            None if height is None else real_number("cut", height),
            None if max_classes is None else whole_number("limit on classes", max_classes, 1, MAX_ASKED),
            None if max_parameters is None else whole_number("limit on parameters", max_parameters, 0, MAX_ASKED),
        )
        if cut.max_parameters is not None and cut.max_parameters < n_symbols - 1:
            raise InputError(
                f"The limit on parameters is {cut.max_parameters}, but one class over {n_symbols:,} symbols has "
                f"{n_symbols - 1:,}. Allow at least that many."
            )
        return cut

    def height_or(self, penalty: float) -> float:
        return penalty if self.height is None else self.height


class FitArguments(TypedDict):
    method: str
    states: str
    penalty: float
    start: str
    cut: float | None
    max_classes: int | None
    max_parameters: int | None
    together: NotRequired[list[list[list[str]]]]
    apart: NotRequired[list[list[list[str]]]]
