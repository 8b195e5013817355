"""What every result can do."""

from __future__ import annotations

import copy
import json
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from vlmc_core.disk import PathLike, write_bytes
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice

if TYPE_CHECKING:
    import pandas as pd

FIGURE_FORMATS = ("svg", "pdf", "png")


class Provenance(NamedTuple):
    """What a report needs beyond the result, to quote passages and to write a script."""

    corpora: tuple[Any, ...] = ()  # each is a `Corpus`, which this layer cannot import
    script: str = ""  # the body of a `report.script.Script`, for a result that has the default report
    given: Mapping[str, Any] = {}  # the arguments that this body uses


class Result(ABC):
    """A frozen outcome that can be said in a sentence, listed, drawn and saved."""

    # It is no field, so `replace` drops it, and no file or measure of size includes it. Set it with `with_corpora`.
    _provenance = Provenance()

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

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What to know beside the result. Each has a `code`, a `severity` and a `text`."""
        return ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """The texts of the notices."""
        return tuple(map(str, self.notices))

    @property
    def report_title(self) -> str:
        """What was done, for the top of the default report."""
        return re.sub("(?<=.)(?=[A-Z])", " ", type(self).__name__).capitalize()

    def to_report(self) -> Any:
        """The `Report`. By default it holds the summary, the notices, the main figure and the main table."""
        return import_module("vlmc_core.report.page").plain_report(self)  # by name, as reports build on results

    def report(self, *, text: bool = True, symbols: bool = True) -> str:
        """One self-contained HTML page.

        Without `text` it quotes no passage. Without `symbols`, and for large corpora, its script reads your files.
        """
        return self.to_report().html(text=text, symbols=symbols)

    def save_report(self, path: PathLike, *, text: bool = True, symbols: bool = True) -> None:
        """Write `report()` to a file."""
        write_bytes(path, self.report(text=text, symbols=symbols).encode())

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, allow_nan=False)

    def save(self, path: PathLike) -> None:
        """Write `to_dict()` as JSON. For a model, `load` reads it back."""
        write_bytes(path, (self.to_json() + "\n").encode())

    def save_figure(self, path: PathLike) -> None:
        """Write the main figure, in the format that the name ends with."""
        write_bytes(path, self.draw(figure_format(path)))

    def __getstate__(self) -> dict[str, Any]:
        """The corpora stay behind when a result goes to another process."""
        return {name: value for name, value in vars(self).items() if name != "_provenance"}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def _repr_svg_(self) -> str:
        return self.draw("svg").decode()


AnyResult = TypeVar("AnyResult", bound=Result)


def with_corpora(result: AnyResult, corpora: Iterable[Any], script: str = "", **given: Any) -> AnyResult:
    """A shallow copy that remembers the corpora that it was made from, for its report."""
    remembering = copy.copy(result)
    object.__setattr__(remembering, "_provenance", Provenance(tuple(corpora), script, given))
    return remembering


def provenance_of(result: Result) -> Provenance:
    """It is empty for a model that was loaded, streamed or written by hand."""
    return result._provenance


def figure_format(path: PathLike) -> str:
    format = Path(path).suffix.lower().lstrip(".")
    if format not in FIGURE_FORMATS:
        raise InputError(f"{path}: a figure cannot be saved under that ending. End the name with .svg, .pdf or .png.")
    return format
