"""The Groups page's view of actions: the log, the payoffs, the best action after each history, and how sure it is."""

from typing import Any

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.settings.groups import LOGGED, OWN, SIMULATED
from vlmc_app.views.groups import controls
from vlmc_app.views.groups.controls import Fit
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table, table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, reported, say
from vlmc_app.widgets.tree_view import tree_view
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key
from vlmc_core.arrays import Floats
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown
from vlmc_core.group.action_log import MAX_LOG_BYTES, ActionLog, Roles, guess_roles, log_columns, log_text
from vlmc_core.group.actions import log_sample
from vlmc_core.group.certainty import certainty_of
from vlmc_core.group.dynamic_programming import MAX_PAYOFF, Policy, best_policy
from vlmc_core.group.figures.charts import value_chart
from vlmc_core.group.model import GroupModel
from vlmc_core.group.paper.sources import MACHINE_PAYOFFS, machine_log
from vlmc_core.group.samples import Sample, SequenceSample
from vlmc_core.wording import shorten

# How sure the values and the best actions are.


def show_values(fit: Fit, policy: Policy) -> None:
    """The table of best actions or, on request, their intervals."""
    if not kept.toggle("How sure is this?", settings.CERTAINTY):
        table("best-actions", policy.to_frame(), model=fit.model)
        return
    with reported():
        if (found := in_background("Resampling the steps", certainty_of, fit.path, fit.model, policy)) is None:
            return
        say(found.summary())
        chart(value_chart(found), "groups.values")
        aside(
            f"An action is clear if it is the best in 97.5% of {found.resamples} resamples. Steps are taken as "
            "independent, given their histories: if some episodes or documents follow other laws than the rest, the "
            f"intervals are too narrow. {found.bound.sentence()}"
        )
        figure_and_table("best-actions", found)


# Uploading a log of states and actions. Its text is kept in the settings, and so in a saved project.

_FORMAT = (
    "A CSV or TSV file with a row for each step, in order of time: the state, and the action that was then taken. "
    "The first row names the columns. A third column may name the episode: no history crosses from one to another."
)


def pick_log() -> ActionLog | None:
    stored = kept.value(settings.LOG)
    if stored is None:
        _ask_for_log()
        return None
    name, text = stored["name"], stored["text"]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    choices = row.container(horizontal=True, width="content")
    row.button(
        for_markdown(f"Remove {shorten(name, 30)}"), icon=":material/close:", on_click=kept.forget, args=(settings.LOG,)
    )
    titles = list(cached(log_columns, name, text))
    state, action, episode = cached(_roles, name, text)
    with choices:
        columns = (
            kept.select("States", settings.STATE_COLUMN, titles, state, width=190),
            kept.select("Actions", settings.ACTION_COLUMN, titles, action, width=190),
            kept.select("Episodes", settings.EPISODE_COLUMN, [UNCHOSEN, *titles], episode, width=190),
        )
    return cached(_read, name, text, *columns)


def _ask_for_log() -> None:
    file = st.file_uploader("Log", ["csv", "tsv", "txt"], max_upload_size=MAX_LOG_BYTES // 2**20, width=560)
    aside(_FORMAT)
    st.code("episode,state,action\n1,good,run\n1,worn,service\n1,good,run", language=None, width=560)
    if file is not None:
        with reported():
            text = log_text(file.name, file.getvalue())
            cached(log_columns, file.name, text)
            kept.keep(settings.LOG, {"name": file.name, "text": text})
            st.rerun()


def _roles(name: str, text: str) -> Roles:
    return guess_roles(cached(log_columns, name, text))


def _read(name: str, text: str, state: str, action: str, episode: str) -> ActionLog:
    return ActionLog.from_table(cached(log_columns, name, text), state, action, episode, name)


# The editable table of payoffs. Edits are kept by state and action, so they outlast a change of tree.

MAX_PAYOFFS = 10_000


def edit_payoffs(setting: Setting[list[Any]], model: GroupModel, default: ArrayLike | None) -> Floats:
    """A row for each state and a column for each action. Without a default, the last state pays 1."""
    import pandas as pd

    states, actions = model.alphabet, model.groups
    if len(states) * len(actions) > MAX_PAYOFFS:
        raise InputError(
            f"{len(states):,} states and {len(actions):,} actions need more than the {MAX_PAYOFFS:,} payoffs that this "
            "page can edit. Use fewer, or call `best_policy` from Python."
        )
    payoffs = np.zeros((len(states), len(actions)))
    payoffs[-1] = 1
    payoffs = payoffs if default is None else np.array(default, np.float64)
    edits = _edits(setting)
    for (state, action), payoff in edits.items():
        if state in states and action in actions:
            payoffs[states.index(state), actions.index(action)] = payoff

    widget = widget_key(setting.key)

    @while_shown
    def store() -> None:
        for row, cells in st.session_state[widget]["edited_rows"].items():
            edits.update({(states[int(row)], actions[int(column)]): cell or 0 for column, cell in cells.items()})
        kept.keep(setting, [[state, action, float(payoff)] for (state, action), payoff in edits.items()])

    def reset() -> None:
        kept.forget(setting)
        renew(setting.key)  # or the table would show its edits again

    st.subheader("Payoffs", anchor=False)
    aside("What each action earns at once, in each state. Double-click a number to change it.")
    frame = pd.DataFrame(payoffs, columns=[str(column) for column in range(len(actions))])
    frame.insert(0, "state", [model.spelling.symbol(state) for state in states])
    config: dict[str, Any] = {
        str(column): st.column_config.NumberColumn(action, min_value=-MAX_PAYOFF, max_value=MAX_PAYOFF, required=True)
        for column, action in enumerate(actions)
    }
    st.data_editor(frame, key=widget, on_change=store, column_config=config, disabled=["state"], hide_index=True)
    if edits:
        st.button("Reset the payoffs", on_click=reset, icon=":material/replay:", type="tertiary")
    elif default is None:
        aside("These are placeholders: only the last state pays. Put in your own.")
    return payoffs


def _edits(setting: Setting[list[Any]]) -> dict[tuple[str, str], float]:
    def fits(edit: Any) -> bool:
        shaped = isinstance(edit, list) and [type(part) for part in edit] in ([str, str, float], [str, str, int])
        return shaped and abs(edit[2]) <= MAX_PAYOFF

    return {(edit[0], edit[1]): edit[2] for edit in kept.value(setting) or [] if fits(edit)}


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
    actions, more = _ACTIONS[source], more_box.popover("Options", width="stretch")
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
    controls.show_finding(headline, question, corpora, policy.summary())
    with picture:
        tree_view(policy.diagram(), settings.POLICY_SELECTED, height=375)
    aside(
        "A history’s value is the sum of all the discounted payoffs to expect from there, under the best actions. "
        f"Each bar is the law of the next state under the best action. {controls.scale_note(fit.model)}"
    )
    controls.warn_of_fit(fit.model.notices)
    show_values(fit, policy)


def _pick_sample(source: str, headline: DeltaGenerator, question: str, more: DeltaGenerator) -> Sample | None:
    if source == OWN:
        groups = controls.own_groups(headline, question, more)
        with more:
            return None if groups is None else controls.pick_sample(_ACTIONS[source], *groups)
    log = cached(machine_log) if source == SIMULATED else pick_log()
    if log is None:
        with headline:
            finding(question, "Upload a log of states and actions.")
        return None
    with more:
        depth = controls.pick_depth(_ACTIONS[source], log.n_steps.tolist(), len(log.states.alphabet))
    return cached(log_sample, log, depth)
