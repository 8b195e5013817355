"""What every result can do."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vlmc_core.disk import PathLike, write_bytes
from vlmc_core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FIGURE_FORMATS = ("svg", "pdf", "png")


class Result(ABC):
    """A frozen outcome that can be said in a sentence, listed, drawn and saved."""

    @abstractmethod
    def summary(self) -> str:
        """The finding, in a plain sentence or two."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Everything, as JSON values."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The main table."""

    @abstractmethod
    def draw(self, format: str = "svg") -> bytes:
        """The main figure, as "svg", "pdf" or "png"."""

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, allow_nan=False)

    def save(self, path: PathLike) -> None:
        """Write `to_dict()` as JSON. For a model, `load` reads it back."""
        write_bytes(path, (self.to_json() + "\n").encode())

    def save_figure(self, path: PathLike) -> None:
        """Write the main figure, in the format that the name ends with."""
        write_bytes(path, self.draw(figure_format(path)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def _repr_svg_(self) -> str:
        return self.draw("svg").decode()


def figure_format(path: PathLike) -> str:
    format = Path(path).suffix.lower().lstrip(".")
    if format not in FIGURE_FORMATS:
        raise InputError(f"{path}: a figure cannot be saved under that ending. End the name with .svg, .pdf or .png.")
    return format
