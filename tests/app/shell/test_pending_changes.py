from streamlit.testing.v1 import AppTest

from vlmc_app.state import visitors
from vlmc_app.state.pending import Loading, Pending
from vlmc_app.state.uploads import gather
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs

SCRIPT = """
from types import SimpleNamespace
import streamlit as st
from vlmc_app.shell.frame import run_page
from vlmc_app.state.visitors import workspace
run_page(SimpleNamespace(title="Compare", url_path="compare", run=lambda: st.text(" ".join(workspace().corpora))))
"""


def test_files_still_being_read_reach_the_next_page(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 60)
    app = AppTest.from_string(SCRIPT, default_timeout=120)
    app.session_state["visitor"] = token = "p" * 43
    uploads = gather([("x.txt", b"a b a b"), ("y.txt", b"b b a a")])
    visitors.WORKSPACES.put(token, Workspace(pending=Pending(Loading(tuple(uploads)))))
    app.run()
    assert not app.exception
    assert app.text[-1].value == "x and y"
