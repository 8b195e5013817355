"""The editable table of payoffs. Edits are kept by state and action, so they outlast a change of tree."""

from typing import Any

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.renewal import renew, widget_key
from vlmc_app.widgets.retirement import while_shown
from vlmc_core.arrays import Floats
from vlmc_core.errors import InputError
from vlmc_core.group.dynamic_programming import MAX_PAYOFF
from vlmc_core.group.model import GroupModel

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
