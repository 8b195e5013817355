"""The panel beside the dendrogram: the score of the cut, or else the class or the merge that was clicked."""

import math

import streamlit as st

from vlmc_app.state.settings import minimal as settings
from vlmc_app.views.minimal.dendrogram import forget_cut, forget_selection, selected_class, selected_merge
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.details import meaning
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.retirement import while_shown
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.escape import for_markdown
from vlmc_core.minimal.classes import spell_all
from vlmc_core.minimal.figures.score import score_chart
from vlmc_core.minimal.model import MinimalClass, MinimalModel
from vlmc_core.passages.gloss import Gloss
from vlmc_core.wording import plural, shorten

_MEASURED = {
    "greedy": "",
    "relation": "The relation measures the nearest two pasts, one from each side. ",
    "complete": "Complete linkage measures the farthest two pasts, one from each side. ",
}


def side_panel(model: MinimalModel, gloss: Gloss) -> None:
    group, step = selected_class(model), selected_merge(model)
    if group is not None:
        class_details(model, group, gloss)
    elif step is not None:
        merge_details(model, step)
    else:
        _score(model)
        return
    st.button("Back to the score", on_click=forget_selection, icon=":material/arrow_back:", type="tertiary")


def _score(model: MinimalModel) -> None:
    st.subheader(f"BIC {model.score:,.1f}".replace("-", "−"), anchor=False)
    gap = model.score - model.scores[model.recut().n_merges]
    where = "This is the BIC cut." if gap == 0 else f"{abs(gap):,.1f} {'above' if gap > 0 else 'below'} the BIC cut."
    aside(f"{where} The BIC is the fit, less {model.penalty:g} × ln n for each law. Higher is better.")
    chart(score_chart(model, 236), "minimal.score")
    limit = kept.bound(settings.LIMIT)

    @while_shown
    def keep_limit() -> None:
        forget_cut(model)
        limit["on_change"]()

    explained = "Goes on merging from the BIC cut until the model is this small. Each law has |A| − 1 parameters."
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
        aside(f"Even one law has {plural(model.parameters, 'parameter')}.")
    elif asked is not None and model.hierarchy.barred and len(model.classes) == model.hierarchy.barred + 1:
        aside("The pasts that you keep apart allow no further merge.")
    elif asked is not None and model.cut == model.penalty:
        aside("The BIC cut is already within this limit. For more classes, drag the cut to the left.")
    else:
        aside("A law gives the chance of each next symbol. Synonyms are pasts with the same law: they make one class.")


def class_details(model: MinimalModel, group: MinimalClass, gloss: Gloss) -> None:
    st.subheader(f"Class {group.name}", anchor=False)
    endings = sorted(group.endings, key=lambda ending: -group.endings[ending].sum())
    say(
        "Every past."
        if endings == [()]
        else f"Pasts that end in {shorten(spell_all(model.spelling, endings, 8), 160)}."
    )
    if meanings := list(filter(None, (meaning(gloss, ending) for ending in endings[:3]))):
        aside(f"{'That is' if len(meanings) == len(endings) else 'For instance'}, {'; or '.join(meanings)}.")
    if len(endings) > 1:
        aside("They lie on separate branches, so no context tree can give them one law.")
    columns = [LawColumn.of_counts(f"The law of {group.name}", group.counts)]
    st.html(law_table(model.alphabet, model.symbol_names, columns))
    aside("The Passages tab, below, shows where they occur.")


def merge_details(model: MinimalModel, step: int) -> None:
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
    st.html(law_table(model.alphabet, model.symbol_names, columns))


def _verdict(model: MinimalModel, step: int) -> str:
    distance, level = model.hierarchy.distances[step], model.hierarchy.levels[step]
    if step < model.hierarchy.forced:
        return "You keep these together, whatever their distance."
    if step >= len(model.hierarchy.distances) - model.hierarchy.barred:
        return "You keep these apart, whatever their distance."
    if step < model.n_merges:
        return f"That is below the cut at {model.cut:.3g}, so they share one law."
    if distance >= model.cut:
        return f"That is not below the cut at {model.cut:.3g}, so they stay apart."
    if level >= model.cut:
        return f"That is below the cut, but it must wait for an earlier merge at {level:.3f}, which is not."
    return "The limit was met before this merge, so they stay apart."


def _node_name(model: MinimalModel, node: int) -> str:
    members = model.hierarchy.members(node)
    by_count = members[(-model.hierarchy.counts[members].sum(axis=1)).argsort(kind="stable")]
    return shorten(spell_all(model.spelling, [model.states[member] for member in by_count], 1), 30)
