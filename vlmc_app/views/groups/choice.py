"""Dynamic choice: groups are agents, and we ask what a past does to their next choice."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.views.groups import controls
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table
from vlmc_app.widgets.messages import aside, finding
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.groups import Groups, make_groups
from vlmc_core.group.dynamic_choice import DynamicEffect, dynamic_effect, telling_question
from vlmc_core.group.figures.charts import effect_chart
from vlmc_core.group.figures.trees import effect_diagram
from vlmc_core.group.model import GroupModel
from vlmc_core.group.paper.sources import SHOPPERS_EFFECT, shoppers

_EXAMPLE = ("A", ("A", "A"), ("B", "B"))
_ABOUT_EXAMPLE = (
    "Simulated: each shopper chooses among brands A, B and C, with a taste and a loyalty of their own, and is more "
    f"loyal after two in a row. For A, after AA against BB, the true average is {100 * SHOPPERS_EFFECT:g} points."
)


def show_choice(heading: DeltaGenerator) -> None:
    headline = heading.empty()
    source_box, *boxes, scale_box, more_box = st.columns([2.3, 1.4, 1.7, 1.7, 3, 1.1], vertical_alignment="bottom")
    with source_box:
        simulated = kept.select("Data", settings.CHOICE_SOURCE) == settings.SIMULATED
    question = f"{'Simulated shoppers: how' if simulated else 'How'} much does the past change an agent’s next choice?"
    agents = settings.SIMULATED_AGENTS if simulated else settings.OWN_AGENTS
    with headline:
        finding(question, "Looking for the agents’ shared tree…")
    more = more_box.popover("Options", width="stretch")
    with controls.failing(headline, question):
        presets = more.container()
        chosen = (cached(_shoppers), None) if simulated else controls.own_groups(headline, question, more)
        if chosen is None:
            return
        with more:
            sample, rule = controls.pick_sample(agents, *chosen), controls.pick_rule(settings.CHOICE_RULE)
        if (fit := controls.fit_with_scale(agents, sample, rule, scale_box, presets)) is None:
            return
        asked = _pick_question(agents, fit.model, _EXAMPLE if simulated else telling_question(fit.model), boxes)
        effect = cached(dynamic_effect, fit.model, *asked)
    controls.show_finding(headline, question, chosen[0].corpora, effect.summary())
    _show_effect(fit.model, effect)
    if simulated:
        aside(_ABOUT_EXAMPLE)
    aside(
        "Each agent’s effect is counted at these very pasts, and corrected for the bias of a short sequence. The "
        "interval is Student’s, over agents. The tree shows the memory that they share, and changes neither. "
        f"{controls.scale_note(fit.model)}"
    )
    controls.warn_of_fit([*effect.notices, *fit.model.notices])
    table("dynamic-effects", effect.to_frame(), model=fit.model)


def _shoppers() -> Groups:
    return make_groups(shoppers())


def _pick_question(
    agents: settings.Agents, model: GroupModel, default: tuple[str, Context, Context], boxes: list[DeltaGenerator]
) -> tuple[str, str, str]:
    with boxes[0]:
        option = kept.select("Option", agents.option, model.alphabet, default[0], format_func=model.spelling.symbol)
    pasts = []
    for box, label, setting, past in zip(
        boxes[1:], ("After", "Against"), (agents.past, agents.other), default[1:], strict=True
    ):
        explained = "Earlier choices, oldest first."
        with box:
            usual = model.spelling.context(past) if past else ""
            pasts.append(kept.text(label, setting, usual, help=explained, placeholder="any past"))
    return option, pasts[0], pasts[1]


def _show_effect(model: GroupModel, effect: DynamicEffect) -> None:
    spread, tree = st.columns([5.6, 4.4], gap="medium")
    with spread:
        chart(effect_chart(effect), "groups.choice.chart")
        aside(effect.describe_spread())
        download_menu("Figure", "groups.choice.chart", figure_files("dynamic-effects", effect.draw))
    with tree:
        tree_view(effect_diagram(model, effect.contexts), settings.CHOICE_SELECTED, height=365)
