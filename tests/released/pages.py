"""Opens a page without a browser, and reads what its controls show."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from vlmc_app.state import visitors
from vlmc_app.state.projects import restore
from vlmc_app.state.workspace import Workspace

PAGES = Path(__file__).parents[2] / "pages"
_SCRIPT = """
import runpy
from unittest.mock import patch
from vlmc_app.shell.links import follow_link
from vlmc_app.widgets.messages import reported

with reported(), patch("streamlit.page_link"):  # which needs the navigation
    follow_link({page!r})
    runpy.run_path({path!r})
"""
_WITH_VALUES = ("number_input", "slider", "select_slider", "toggle", "text_input", "text_area", "multiselect")


def open_page(page, project=None, query=None):
    space, token = Workspace(), "r" * 43
    if project is not None:
        restore(space, project)
    visitors.WORKSPACES.put(token, space)
    app = AppTest.from_string(_SCRIPT.format(page=page, path=str(PAGES / f"{page}.py")), default_timeout=120)
    app.session_state["visitor"] = token
    app.query_params.update(query or {})
    app.run()
    assert not app.exception, app.exception
    return app


def controls(app):
    """As a visitor reads them, whatever values are stored behind them."""
    shown = set()
    for element in app._tree:
        if element.type in ("selectbox", "radio") and element.value is not None:
            shown.add(f"{element.label}: {element.options[element.index]}")
        elif element.type in ("button_group", "segmented_control") and element.value is not None:
            shown.add(f"{element.label}: {element.format_func(element.value)}")
        elif element.type in _WITH_VALUES:
            shown.add(f"{element.label}: {element.value}")
        elif element.type == "tab_container":
            shown.add(f"Tab: {element.children[element.proto.tab_container.default_tab_index].label}")
    return shown
