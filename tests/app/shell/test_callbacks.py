"""A request that comes while a widget's callback runs must not lose the user's change."""

import pytest
from streamlit.runtime.state import SafeSessionState
from streamlit.testing.v1 import AppTest

from vlmc_app.shell import server


def page():
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    def keep():
        context = get_script_run_ctx()
        context.script_requests.request_rerun(RerunData(page_script_hash=context.page_script_hash))
        st.session_state["kept"] = st.session_state["depth"]

    st.number_input("Depth", value=1, key="depth", on_change=keep)
    st.text(st.session_state.get("kept", 1))


@pytest.mark.parametrize(("mended", "shown"), [(True, "5"), (False, "1")])
def test_a_callback_ends_before_a_newer_request_is_taken(monkeypatch, mended, shown):
    """If Streamlit keeps the change without our help one day, `let_callbacks_finish` can go."""
    monkeypatch.setattr(SafeSessionState, "on_script_will_rerun", server._run_callbacks)
    if mended:
        server.let_callbacks_finish()
    app = AppTest.from_function(page, default_timeout=60).run()
    app.number_input("depth").set_value(5).run()
    assert (app.text[0].value, list(app.exception)) == (shown, [])
