"""Opens a page without a browser, and reads what its controls show and what it asks of the library.

The recordings in tests/samples were made by running these same functions on a release.
"""

import hashlib
import inspect
import pkgutil
import sys
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest.mock import patch
from uuid import uuid4

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

import vlmc_core as vlmc
from vlmc_app import views
from vlmc_app.state import visitors
from vlmc_app.state.projects import restore
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs

PAGES = Path(__file__).parents[2] / "pages"
_SCRIPT = """
import runpy
from pathlib import Path
from unittest.mock import patch
import streamlit as st
from vlmc_app.shell.links import follow_link
from vlmc_app.widgets.messages import reported

def switch_page(path):
    st.session_state["page"] = Path(path).stem
    st.query_params.clear()
    st.rerun()

page = st.session_state["page"]
with reported(), patch("streamlit.page_link"), patch("streamlit.switch_page", switch_page):  # both need the navigation
    follow_link(page)
    runpy.run_path(str(Path({pages!r}, page + ".py")))
{after}
"""
_scan_once = cache(manifest_scanner.scan_component_manifests)  # of every installed package, which outlasts most pages
_WITH_VALUES = ("number_input", "slider", "select_slider", "toggle", "text_input", "text_area", "multiselect")


def open_page(page, project=None, query=None, *, work=None, after=""):
    """`work` is a workspace to go on with. `after` is code to run at the end of the page."""
    space, token = work or Workspace(), "r" * 43
    if project is not None:
        restore(space, project)
    visitors.WORKSPACES.put(token, space)
    app = AppTest.from_string(_SCRIPT.format(pages=str(PAGES), after=after), default_timeout=120)
    app.session_state["visitor"], app.session_state["page"] = token, page
    app.query_params.update(query or {})
    with patch.object(jobs, "_PATIENCE", 120), patch.object(manifest_scanner, "scan_component_manifests", _scan_once):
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


_ANALYSES = {
    "attribution": ("classify", "with_unknown"),
    "compare": ("compare",),
    "groups": ("sequence_sample", "scale_curve", "group_path"),
    "minimal": ("fit_minimal",),
    "perfect": ("fit_tree",),
    "similarity": ("cluster",),
    "timeline": ("trend", "change_points"),
    "tree": ("count_contexts",),
}
_NEEDED = ("classify", "sequence_sample")  # to reach the page's next call


def library_calls(page, project=None, query=None, **options):
    """The page, and its main calls with their arguments. The page is stopped there, so the analysis does not run."""
    calls, run = [], uuid4().hex

    def watched(function):
        def spy(*args, **kwargs):
            if not calls or calls[-1]["call"] in _NEEDED:
                given = inspect.signature(function).bind(*args, **kwargs).arguments
                calls.append({"call": function.__name__} | _described(given))
            if function.__name__ not in _NEEDED:
                raise vlmc.InputError("The test stops the page here.")
            return function(*args, **kwargs)

        spy.__qualname__ = f"{function.__name__}_{run}"  # so that no cached result stands in for the call
        return spy

    for module in pkgutil.walk_packages(views.__path__, f"{views.__name__}."):
        import_module(module.name)
    holders = [module for name, module in sys.modules.items() if name.startswith(views.__name__)]
    holders += [import_module("vlmc_core.minimal.fit"), import_module("vlmc_core.attribution.result").Classification]
    call_key = jobs.call_key
    with ExitStack() as stack:
        stack.enter_context(patch.object(jobs, "call_key", lambda *call: (run, call_key(*call))))
        for holder in holders:
            for name in _ANALYSES[page]:
                if getattr(vars(holder).get(name), "__module__", "").startswith("vlmc_core"):
                    stack.enter_context(patch.object(holder, name, watched(vars(holder)[name])))
        return open_page(page, project, query, **options), calls


def _described(arguments):
    found = {}
    for name, value in arguments.items():
        value = value.corpora if name == "groups" else value
        corpora = value if isinstance(value, list | tuple) else [value]
        if corpora and isinstance(corpora[0], vlmc.Corpus):
            found["texts"] = [outline(corpus) for corpus in corpora]
            found["alphabet"] = len({symbol for corpus in corpora for symbol in corpus.alphabet})
        elif isinstance(value, str | int | float | None) and name != "progress":
            found[name] = value
    return found


def outline(corpus):
    """Its name, its numbers of documents and symbols, and a checksum of the symbols, their names and their gaps."""
    used = [symbol for symbol, count in zip(corpus.alphabet, corpus.frequencies, strict=True) if count]
    held = [
        [each.name for each in corpus.documents],
        corpus.run_offsets.tolist(),
        [(symbol, corpus.symbol_names.get(symbol)) for symbol in used],
    ]
    codes = ((corpus.frequencies > 0).cumsum() - 1).astype("<i4")[corpus.symbols]
    checksum = hashlib.sha256(repr(held).encode() + codes.tobytes()).hexdigest()[:8]
    return [corpus.name, len(corpus.documents), len(corpus), checksum]
