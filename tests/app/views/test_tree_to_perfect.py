"""The Perfect simulation page samples the tree that the Tree page shows."""

from unittest.mock import patch

import pytest

from tests.released.pages import open_page
from vlmc_app.state import visitors
from vlmc_app.widgets import jobs


@pytest.mark.parametrize(
    "query",
    [
        {"method": "kt", "depth": "2", "frequent": "0.3"},
        {"method": "context", "significance": "0.1", "pad": "true"},
        {"method": "bct", "beta": "0.5"},
        {"penalty.2": "0.05", "min-count": "40"},
    ],
    ids=str,
)
def test_both_pages_list_the_same_contexts(query, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    tree = open_page("tree", query={"v": "2", "example": "simulated-pair", **query})
    shown = tree.dataframe[0].value
    with patch("streamlit.switch_page") as switch:
        next(button for button in tree.button if button.label == "Sample this tree exactly").click().run()
    switch.assert_called_once_with("pages/perfect.py")

    space = visitors.WORKSPACES.get(tree.session_state["visitor"])
    with patch("tests.released.pages.Workspace", return_value=space):
        perfect = open_page("perfect")
    assert any(table.value.equals(shown) for table in perfect.dataframe)
