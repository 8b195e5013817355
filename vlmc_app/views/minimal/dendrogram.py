"""A dendrogram whose cut can be dragged, with a heat map of its leaves' laws and a panel on what was clicked."""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.settings import minimal as settings
from vlmc_app.views.minimal.choices import offer_for_class, offer_for_merge, offer_to_drop
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.dendrogram import Words, dendrogram_view
from vlmc_app.widgets.details import first_passages, meaning
from vlmc_app.widgets.downloads import download_menu
from vlmc_app.widgets.export import figure_files
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.tree_view import select, selection
from vlmc_app.widgets.widget_keys import while_shown
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.escape import for_markdown
from vlmc_core.minimal.figures.charts import score_chart
from vlmc_core.minimal.figures.dendrogram import draw_dendrogram
from vlmc_core.minimal.figures.layout import (
    FIRST_ROWS,
    MAX_ROWS,
    ROWS_AT_ONCE,
    Layout,
    Marks,
    Row,
    inversion_note,
    lay_out,
    percent,
)
from vlmc_core.minimal.findings import spell_all
from vlmc_core.minimal.model import MinimalClass, MinimalModel
from vlmc_core.passages.patterns import MARKS_KEY, PatternDescriber
from vlmc_core.wording import compact, plural, shorten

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
    height: int = 392,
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
            folds.rows = min(2 * folds.rows, MAX_ROWS)
        elif kind == "fold":
            folds.rows, folds.opened = FIRST_ROWS, []

    group, step, folded = selected_class(model), selected_merge(model), len(layout.rows) < len(model.states)
    data = {
        "rows": [_row(row, model) for row in layout.rows],
        "joins": [{**join._asdict(), "note": _choice_at(model, join.node)} for join in layout.joins],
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
        "canUnfold": folded and len(layout.rows) + ROWS_AT_ONCE <= MAX_ROWS,
        "canFold": len(layout.rows) > FIRST_ROWS,
        "legend": _legend(model, layout, folded),
        "height": height,
    }
    dendrogram_view(_KEY, data, _WORDS, act)
    if downloads:
        download_menu("Figure", _KEY, figure_files("dendrogram", partial(draw_dendrogram, model, layout=layout)))


def _choice_at(model: MinimalModel, node: int) -> str:
    return "kept apart" * (node - len(model.states) >= model.hierarchy.allowed[-1])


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


def _legend(model: MinimalModel, layout: Layout, folded: bool) -> list[str]:
    lines = [
        "Pasts that predict more alike join further left.",
        "Pasts that join before the cut form a class. Drag the cut or use ← and →. Click a class or a merge ○.",
    ]
    if model.spelling.in_marks:
        lines.append(MARKS_KEY)
    if folded:
        lines.append("► This row hides more pasts. Click the triangle to show them.")
    if any(join.distance < join.level for join in layout.joins):
        lines.append(inversion_note(model))
    return lines


# The panel beside the dendrogram: the score of the cut, or else the class or the merge that was clicked.

_MEASURED = {
    "greedy": "",
    "sequential": "",
    "relation": "The relation measures the nearest two pasts, one from each side. ",
    "complete": "Complete linkage measures the farthest two pasts, one from each side. ",
}


def side_panel(corpus: Corpus, model: MinimalModel, describer: PatternDescriber) -> None:
    group, step = selected_class(model), selected_merge(model)
    if group is not None:
        class_details(corpus, model, group, describer)
    elif step is not None:
        merge_details(corpus, model, step)
    else:
        _score(model)
    if (clicked := group is not None or step is not None) or model.choices:
        with st.container(horizontal=True):
            if clicked:
                st.button("Back to the score", on_click=forget_selection, icon=":material/arrow_back:", type="tertiary")
            if model.choices:
                offer_to_drop(corpus)


def _score(model: MinimalModel) -> None:
    st.subheader("How many classes?", anchor=False)
    score = f"{model.score:,.1f}".replace("-", "−")
    gap = model.score - cached(MinimalModel.recut, model).score
    where = "" if gap == 0 else f", which is {abs(gap):,.1f} {'above' if gap > 0 else 'below'} that of the BIC cut"
    aside(
        "BIC is a score that rewards good prediction, and takes off a penalty for each class. Higher is better. "
        f"This cut scores {score}{where}."
    )
    chart(score_chart(model, 236), "minimal.score")
    limit = kept.bound(settings.LIMIT)

    @while_shown
    def keep_limit() -> None:
        forget_cut(model)
        limit["on_change"]()

    explained = (
        "Merging goes on past the BIC cut until the model is this small. Each class has one parameter for every "
        "symbol but one."
    )
    number_box, unit_box = st.columns([2, 3], vertical_alignment="bottom")
    asked = number_box.number_input(
        "At most",
        settings.LIMIT.low,
        settings.LIMIT.high,
        **{**limit, "on_change": keep_limit},
        placeholder="any",
        help=explained,
    )
    with unit_box:
        kept.select("Limit on", settings.LIMIT_ON, label_visibility="collapsed")
    if asked is not None and model.rule.max_parameters is not None and asked < model.parameters:
        aside(f"Even one class has {plural(model.parameters, 'parameter')}.")
    elif asked is not None and model.hierarchy.barred and len(model.classes) == model.hierarchy.barred + 1:
        aside("The pasts that you keep apart allow no further merge.")
    elif asked is not None and model.cut == model.penalty:
        aside("The BIC cut is already within this limit. For more classes, drag the cut to the left.")
    else:
        aside("Click a class or a merge to see its probabilities, or to keep pasts together or apart.")


def class_details(corpus: Corpus, model: MinimalModel, group: MinimalClass, describer: PatternDescriber) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Class {group.name}", anchor=False)
        offer_for_class(corpus, model, group)
    endings = sorted(group.endings, key=lambda ending: -group.endings[ending].sum())
    say(
        "Every past."
        if endings == [()]
        else f"Pasts that end in {shorten(spell_all(model.spelling, endings, 8), 160)}."
    )
    if meanings := list(filter(None, (meaning(describer, ending) for ending in endings[:3]))):
        aside(f"{'That is' if len(meanings) == len(endings) else 'For instance'}, {'; or '.join(meanings)}.")
    first_passages(describer, endings[0])
    if len(endings) > 1:
        aside("They lie on separate branches, so a context tree cannot join them.")
    columns = [LawColumn.of_counts(f"Class {group.name}", group.counts)]
    st.html(law_table(model.alphabet, model.symbol_names, columns))


def merge_details(corpus: Corpus, model: MinimalModel, step: int) -> None:
    """The two laws of a merge, and its distance worked out."""
    hierarchy, pair = model.hierarchy, model.hierarchy.measured_pair(step)
    sides = (_node_name(model, node) for node in hierarchy.children[step])
    st.subheader(for_markdown("Merging {} with {}".format(*sides)), anchor=False)
    columns = [LawColumn.of_counts(_node_name(model, node), hierarchy.pooled[node]) for node in pair]
    counts = hierarchy.pooled[list(pair)]
    apart, pooled = float(log_likelihood(counts).sum()), float(log_likelihood(counts.sum(axis=0)))
    distance, log_length = hierarchy.distances[step], math.log(max(model.length, 2))
    aside(f"{_MEASURED[hierarchy.method]}Distance = (log-likelihood apart − pooled) / ln n:")
    st.latex(rf"\small\frac{{{apart:.2f} - ({pooled:.2f})}}{{{log_length:.3f}}} = {distance:.3f}")
    aside(_verdict(model, step))
    offer_for_merge(corpus, model, step)
    st.html(law_table(model.alphabet, model.symbol_names, columns))


def _verdict(model: MinimalModel, step: int) -> str:
    distance, level = model.hierarchy.distances[step], model.hierarchy.levels[step]
    if step < model.hierarchy.forced:
        return "You keep these together, whatever their distance."
    if step >= len(model.hierarchy.distances) - model.hierarchy.barred:
        return "You keep these apart, whatever their distance."
    if step < model.n_merges:
        return f"That is below the cut at {model.cut:.3g}, so they form one class."
    if distance >= model.cut:
        return f"That is not below the cut at {model.cut:.3g}, so they stay apart."
    if model.hierarchy.method == "sequential" and level >= model.cut:
        return "That is below the cut, but they stay apart: they were further apart when their turn came."
    if level >= model.cut:
        return (
            "That is below the cut, but they stay apart: an earlier merge is needed first, and its distance of "
            f"{level:.3f} is above the cut."
        )
    return "The limit was met before this merge, so they stay apart."


def _node_name(model: MinimalModel, node: int) -> str:
    members = model.hierarchy.members(node)
    by_count = members[(-model.hierarchy.counts[members].sum(axis=1)).argsort(kind="stable")]
    return shorten(spell_all(model.spelling, [model.states[member] for member in by_count], 1), 30)
