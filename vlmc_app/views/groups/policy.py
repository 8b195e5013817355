"""Dynamic programming: groups are actions, and we ask which is best after each history."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.settings.groups import LOGGED, OWN, SIMULATED
from vlmc_app.views.groups import controls
from vlmc_app.views.groups.certainty import show_values
from vlmc_app.views.groups.log import pick_log
from vlmc_app.views.groups.payoffs import edit_payoffs
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, finding
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.group.actions import log_sample
from vlmc_core.group.dynamic_programming import best_policy
from vlmc_core.group.paper.examples import MACHINE_PAYOFFS, machine_log
from vlmc_core.group.samples import Sample, SequenceSample

_ACTIONS = {SIMULATED: settings.SIMULATED_ACTIONS, LOGGED: settings.LOGGED_ACTIONS, OWN: settings.OWN_ACTIONS}
_ABOUT_EXAMPLE = (
    "Simulated: each day a machine is good, worn or broken, and is run or serviced. After two worn days it is far "
    "likelier to break. Lower the discount, or raise the scale until the tree forgets the second day, and see the "
    "best action change."
)


def show_policy(heading: DeltaGenerator) -> None:
    headline = heading.empty()
    source_box, discount_box, scale_box, more_box = st.columns(
        [2.3, 3, 3, 1.1], gap="medium", vertical_alignment="bottom"
    )
    with source_box:
        source = kept.select("Data", settings.POLICY_SOURCE)
    with discount_box:
        explained = "What a payoff one step later is worth now. At 0, only the present payoff counts."
        discount = kept.slider("Discount", settings.DISCOUNT, step=0.01, help=explained)
    question = f"{'A simulated machine: which' if source == SIMULATED else 'Which'} action is best after each history?"
    with headline:
        finding(question, "Looking for the actions’ shared tree…")
    actions, more = _ACTIONS[source], more_box.popover("More", width="stretch")
    with controls.failing(headline, question):
        presets = more.container()
        if (sample := _pick_sample(source, headline, question, more)) is None:
            return
        with more:
            rule = controls.pick_rule(settings.POLICY_RULE)
        if (fit := controls.fit_with_scale(actions, sample, rule, scale_box, presets)) is None:
            return
        picture, panel = st.columns([6.6, 3.4])
        with panel:
            payoffs = edit_payoffs(actions.payoffs, fit.model, MACHINE_PAYOFFS if source == SIMULATED else None)
            if source == SIMULATED:
                aside(_ABOUT_EXAMPLE)
        policy = cached(best_policy, fit.model, payoffs, discount)
    corpora = sample.groups if isinstance(sample, SequenceSample) else ()
    controls.show_finding(headline, question, policy.summary(), corpora)
    with picture:
        tree_view(policy.diagram(), settings.POLICY_SELECTED, height=375)
    aside(
        "A history’s value is the sum of all the discounted payoffs to expect from there, under the best actions. "
        f"Each bar is the law of the next state under the best action. {controls.scale_note(fit.model)}"
    )
    controls.warn_of_fit(fit.model.warnings)
    show_values(fit, policy)


def _pick_sample(source: str, headline: DeltaGenerator, question: str, more: DeltaGenerator) -> Sample | None:
    if source == OWN:
        groups = controls.own_groups(headline, question, more)
        with more:
            return None if groups is None else controls.pick_sample(_ACTIONS[source], groups)
    log = cached(machine_log) if source == SIMULATED else pick_log()
    if log is None:
        with headline:
            finding(question, "Upload a log of states and actions.")
        return None
    with more:
        depth = controls.pick_depth(_ACTIONS[source], log.n_steps.tolist(), len(log.states.alphabet))
    return cached(log_sample, log, depth)
