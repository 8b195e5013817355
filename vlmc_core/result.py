"""What every result can do."""

from __future__ import annotations

import copy
import json
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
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


class Brief(NamedTuple):
    """What a notebook shows of a result, beside its notices."""

    paragraphs: Sequence[str]  # the first opens with the answer
    findings: Sequence[Any] = ()  # each is a `Finding`
    key: str = ""  # how to read their examples
    chart: Any = None  # in place of the main figure
    html: str = ""  # in place of any figure; we wrote and escaped it
    table: pd.DataFrame | None = None


class Result(ABC):
    """What every analysis and every fitted model can do. A result never changes.

    In Jupyter, it shows its answer, its notices, its findings and its main figure.

    Attributes
    ----------
    notices : tuple of Notice
        What to know beside the answer.
    warnings : tuple of str
        The texts of the notices.

    Examples
    --------
    >>> tree = vlmc.fit_tree(vlmc.load_example("two-sources"), depth=2)
    >>> isinstance(tree, vlmc.Result), tree.draw("pdf")[:4]
    (True, b'%PDF')
    """

    # It is no field, so `replace` drops it, and no file or measure of size includes it. Set it with `with_corpora`.
    _provenance = Provenance()

    @abstractmethod
    def summary(self) -> str:
        """Say what was found.

        Returns
        -------
        str
            A few plain sentences.
        """

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Give the whole result as plain values.

        Returns
        -------
        dict
            Values that JSON can hold.
        """

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Give the main table.

        Returns
        -------
        DataFrame
            The table.
        """

    def chart(self) -> Any:
        """The main figure as a `Chart`. A result whose figure is none, such as a tree, overrides `draw` instead."""
        return None

    def draw(self, format: str = "svg") -> bytes:
        """Draw the main figure.

        Parameters
        ----------
        format : str, default "svg"
            "svg", "pdf" or "png".

        Returns
        -------
        bytes
            The content of a file in that format.
        """
        return _above("drawing.for_print").draw_chart(self.chart(), format)

    def plot(self, ax: Any = None) -> Any:
        """Draw the main figure on Matplotlib axes, in your own style.

        A chart stays editable. A tree, or a figure of several panels, is placed as an image.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            Those axes.
        """
        return _above("drawing.for_notebook").plot(self, ax)

    def to_plotly(self) -> Any:
        """Give the main figure in Plotly.

        A chart is interactive. A tree, or a figure of several panels, is placed as an image.

        Returns
        -------
        plotly.graph_objects.Figure
            The figure.
        """
        return _above("drawing.for_notebook").plotly_figure(self)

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
        return _above("report.page").plain_report(self)

    def report(self, *, text: bool = True, symbols: bool = True) -> str:
        """Write a report, with a methods paragraph and a script that prints its numbers.

        Parameters
        ----------
        text : bool, default True
            Whether the report may quote passages of the texts.
        symbols : bool, default True
            Whether the report's script holds the encoded data. If not, and for large corpora, it reads your files.

        Returns
        -------
        str
            One HTML page, which needs no other file.
        """
        return self.to_report().html(text=text, symbols=symbols)

    def save_report(self, path: PathLike, *, text: bool = True, symbols: bool = True) -> None:
        """Write the report to a file.

        Parameters
        ----------
        path : str or Path
            The file to write.
        text : bool, default True
            Whether the report may quote passages of the texts.
        symbols : bool, default True
            Whether the report's script holds the encoded data. If not, and for large corpora, it reads your files.
        """
        write_bytes(path, self.report(text=text, symbols=symbols).encode())

    def to_json(self) -> str:
        """Give the whole result as JSON.

        Returns
        -------
        str
            The text of `to_dict()`.
        """
        return json.dumps(self.to_dict(), ensure_ascii=False, allow_nan=False)

    def save(self, path: PathLike) -> None:
        """Write the whole result as JSON. `load` reads a model back.

        Parameters
        ----------
        path : str or Path
            The file to write.
        """
        write_bytes(path, (self.to_json() + "\n").encode())

    def save_figure(self, path: PathLike) -> None:
        """Write the main figure to a file.

        Parameters
        ----------
        path : str or Path
            The file to write. Its name ends in `.svg`, `.pdf` or `.png`.
        """
        write_bytes(path, self.draw(figure_format(path)))

    def __getstate__(self) -> dict[str, Any]:
        """The corpora stay behind when a result goes to another process."""
        return {name: value for name, value in vars(self).items() if name != "_provenance"}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def _brief(self) -> Brief:
        return Brief([self.summary()])

    def _repr_html_(self) -> str:
        return _above("report.notebook").brief_html(self, self._brief())

    def _repr_svg_(self) -> str:
        return self.draw("svg").decode()


def _above(module: str) -> Any:
    """Drawings and reports build on results, so they are imported by name."""
    return import_module(f"vlmc_core.{module}")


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
