"""A dendrogram whose cut can be dragged, beside a heat map of its leaves' laws."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.settings import minimal as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.dendrogram import Words, dendrogram_view
from vlmc_app.widgets.downloads import download_menu, figure_files
from vlmc_app.widgets.tree_view import select, selection
from vlmc_core.minimal.figures.dendrogram import draw_dendrogram
from vlmc_core.minimal.figures.layout import (
    FIRST_ROWS,
    INVERSION,
    MOST_ROWS,
    ROWS_AT_ONCE,
    Layout,
    Marks,
    Row,
    lay_out,
    percent,
)
from vlmc_core.minimal.model import MinimalClass, MinimalModel
from vlmc_core.wording import compact, plural

_KEY = "minimal"
_WORDS = Words("Past", "Next symbol, %", "Seen", "True", "Class", "classes", "BIC")


@dataclass
class _Folds:
    shape: int  # folds belong to one set of merges: another starts afresh
    rows: int = FIRST_ROWS
    opened: list[int] = field(default_factory=list)


def at_cut(model: MinimalModel) -> MinimalModel:
    """The model under the limit, or else at the cut, that is kept."""
    limit, cut = kept.value(settings.LIMIT), kept.value(_cut(model))
    if limit is not None and kept.value(settings.LIMIT_ON) == "parameters":
        return cached(MinimalModel.recut, model, max_parameters=max(limit, len(model.alphabet) - 1))
    if limit is not None:
        return cached(MinimalModel.recut, model, max_classes=limit)
    return model if cut is None else cached(MinimalModel.recut, model, cut)


def _cut(model: MinimalModel) -> Number[float]:
    return settings.CUT.of(len(model.alphabet))


def forget_cut(model: MinimalModel) -> None:
    kept.forget(_cut(model), settings.LIMIT)
    forget_selection()


def forget_selection() -> None:
    kept.forget(settings.SELECTED, settings.MERGE)


def selected_class(model: MinimalModel) -> MinimalClass | None:
    """The class last clicked here, or in a tree view of the page."""
    context = selection(settings.SELECTED)
    return model.class_of(context) if context is not None else None


def selected_merge(model: MinimalModel) -> int | None:
    """The index of the merge last clicked, unless the merges have changed since or a class is selected."""
    match kept.value(settings.MERGE):
        case [int(shape), int(step)] if shape == _shape(model) and 0 <= step < len(model.states) - 1:
            return None if selected_class(model) else step
    return None


def _shape(model: MinimalModel) -> int:
    return zlib.crc32(model.linkage[:, :2].tobytes())


def dendrogram(
    model: MinimalModel,
    *,
    height: int = 430,
    marks: Marks | None = None,
    downloads: bool = True,
    on_class: Callable[[], None] | None = None,
) -> None:
    """Draw `at_cut(model)`'s model. `on_class` is called when a class is clicked."""
    folds = st.session_state.get(f"{_KEY}.folds")
    if folds is None or folds.shape != _shape(model):
        folds = st.session_state[f"{_KEY}.folds"] = _Folds(_shape(model))
    layout = lay_out(model, folds.rows, folds.opened, marks)

    def act(event: Any) -> None:
        kind, node = event.get("kind"), event.get("node")
        known = type(node) is int and 0 <= node <= model.hierarchy.root
        if kind == "cut" and settings.CUT.fits(event.get("cut")):
            forget_cut(model)
            if event["cut"] != model.penalty:
                kept.keep(_cut(model), float(event["cut"]))
        elif kind == "merge" and known:
            forget_selection()
            kept.keep(settings.MERGE, [_shape(model), node - len(model.states)])
        elif kind == "class" and known:
            forget_selection()
            select(settings.SELECTED, model.states[model.hierarchy.members(node)[0]])
            if on_class is not None:
                on_class()
        elif kind == "unfold" and known:
            folds.opened.append(node)
        elif kind == "more":
            folds.rows = min(2 * folds.rows, MOST_ROWS)
        elif kind == "fold":
            folds.rows, folds.opened = FIRST_ROWS, []

    group, step, folded = selected_class(model), selected_merge(model), len(layout.rows) < len(model.states)
    data = {
        "rows": [_row(row, model) for row in layout.rows],
        "joins": [join._asdict() for join in layout.joins],
        "columns": layout.columns,
        "columnNames": [model.spelling.symbol(column) for column in layout.columns],
        "axis": layout.axis._asdict(),
        "ticks": layout.axis.ticks(),
        "levels": model.hierarchy.levels.tolist(),
        "bic": model.penalty,
        "cut": model.cut,
        "made": model.n_merges,
        "lawSize": len(model.alphabet) - 1,
        "group": None if group is None else group.node,
        "merge": None if step is None else len(model.states) + step,
        "canUnfold": folded and len(layout.rows) + ROWS_AT_ONCE <= MOST_ROWS,
        "canFold": len(layout.rows) > FIRST_ROWS,
        "legend": _legend(layout, folded),
        "height": height,
    }
    dendrogram_view(_KEY, data, _WORDS, act)
    if downloads:
        download_menu("Figure", _KEY, figure_files("dendrogram", partial(draw_dendrogram, model, layout=layout)))


def _row(row: Row, model: MinimalModel) -> dict[str, Any]:
    others = f" and {plural(row.size - 1, 'other past')}" if row.size > 1 else ""
    words = f" ({model.spelling.in_words(row.state)})" if model.symbol_names and row.state else ""
    return {
        **row._asdict(),
        "more": f" +{row.size - 1:,}" if row.size > 1 else "",
        "percents": [percent(share) for share in row.law],
        "seen": compact(row.seen),
        "about": f"{row.label}{words}{others}: seen {plural(row.seen, 'time')}",
    }


def _legend(layout: Layout, folded: bool) -> list[str]:
    lines = [
        "Branches join at the distance between their laws.",
        "Drag the cut, or click it and use ← and →. Click a class, or a merge ○.",
    ]
    if folded:
        lines.append("► A folded row: +k more pasts. Click the triangle to unfold it.")
    if any(join.distance < join.level for join in layout.joins):
        lines.append(f"◇ {INVERSION}")
    return lines
