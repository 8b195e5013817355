"""The one tree view: click, search, zoom, pan, fold, follow a slider and download."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.declaring.kinds import Selection
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import figure_menu
from vlmc_app.widgets.export import offers
from vlmc_app.widgets.tree_frames import Frames, View, frame_loader, frame_set_name, plan_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram, find_context
from vlmc_core.drawing.node_boxes import READING
from vlmc_core.drawing.placing import FrameSet, Plan, Viewport

_USUAL_WIDTH = 760  # beside a panel, on a projector
_TOOLS_HEIGHT, _MARGINS = 20, 12
_MORE_AT_ONCE = 12
_stills: WeakKeyDictionary[TreeDiagram, dict[View, tuple[Plan, str]]] = WeakKeyDictionary()


@dataclass
class _Folds:
    source: Hashable  # folds belong to one tree, or to one slider's trees: another starts afresh
    whole: bool = False
    chosen: dict[Context, int] = field(default_factory=dict)  # how many children to show
    focus: Context | None = None
    revealed: Context | None = None  # the last selection that was brought into view
    not_found: str = ""

    def view(self, viewport: Viewport) -> View:
        return View(Viewport() if self.whole else viewport, tuple(self.chosen.items()), self.focus)

    def reveal(self, context: Context) -> None:
        self.focus = context
        for cut in range(1, len(context) + 1):
            self.chosen.pop(context[cut:], None)


def selection(setting: Selection) -> Context | None:
    """The node last clicked in the views that have this setting."""
    context = kept.value(setting)
    return None if context is None else tuple(context)


def select(setting: Selection, context: Context) -> None:
    kept.keep(setting, list(context))


def tree_view(
    diagram: TreeDiagram,
    setting: Selection,
    *,
    height: int = 400,
    part: str = "",
    downloads: bool = True,
    frames: Frames | None = None,
) -> Context | None:
    """Draw a tree, folded to fit, and return the clicked node if the tree has it.

    Views with one setting click together, and `part` tells them apart.
    With `frames`, `diagram` is the one at the slider's present stop.
    """
    key = setting.key.removesuffix(".selected") + (f".{part}" if part else "")
    selected = selection(setting)
    selected = selected if selected in diagram.nodes else None
    source = hash(tuple(diagram.nodes)) if frames is None else frames.source
    folds = st.session_state.get(f"{key}.folds")
    if folds is None or folds.source != source:
        folds = st.session_state[f"{key}.folds"] = _Folds(source)
    viewport = Viewport(st.session_state.get(f"{key}.width", _USUAL_WIDTH), height - _TOOLS_HEIGHT - _MARGINS)
    plan, still = _still(key, diagram, folds.view(viewport), frames)
    if selected is not None and selected != folds.revealed and selected not in plan.nodes:
        folds.reveal(selected)
        plan, still = _still(key, diagram, folds.view(viewport), frames)
    folds.revealed, view = selected, folds.view(viewport)
    name = None if frames is None else frame_set_name(key, frames, view)
    stop = None if frames is None else kept.shown(frames.slider)
    data = {
        "view": key,
        "still": still,
        "slider": frames and frames.slider.key,
        "stop": stop,
        "frameSet": name,
        "selected": selected,
        "reading": READING,
        "height": height - _TOOLS_HEIGHT,
        "width": viewport.width,
        "unfolded": folds.whole or bool(folds.chosen),
        "notFound": folds.not_found,
    }
    act = partial(_act, key, setting, diagram, plan, folds)
    component(__file__)(key=f"{key}.component", data=data, on_action_change=act)
    if downloads and (found := offers()) is not None:
        found.trees[key], downloads = (diagram, plan), False
    if downloads or frames is not None:
        fetch = None if frames is None or name is None else partial(frame_loader, key, name, frames, view)
        _tools(key, diagram, plan if downloads else None, fetch)
    return selected


@st.fragment
def _tools(key: str, diagram: TreeDiagram, exported: Plan | None, fetch: Callable[[], None] | None) -> None:
    """One fragment for all, as each costs every run a copy of the containers around it."""
    with st.container(horizontal=True):
        if exported is not None:
            figure_menu(key, diagram, exported)
        if fetch is not None:
            fetch()


def _act(key: str, setting: Selection, diagram: TreeDiagram, plan: Plan, folds: _Folds) -> None:
    event: Any = st.session_state[f"{key}.component"].get("action") or {}
    context, folds.not_found = tuple(event.get("context", ())), ""
    match event.get("kind"):
        case "select":
            select(setting, context)
        case "fold":
            folds.chosen[context] = 0
        case "unfold":
            folds.chosen[context] = len(plan.folding.shown.get(context, ())) + _MORE_AT_ONCE
        case "all" | "fit" as kind:
            folds.whole, folds.chosen = kind == "all", {}
        case "room":
            st.session_state[f"{key}.width"] = int(event["width"])
        case "find" if (found := find_context(diagram, event["text"])) is not None:
            select(setting, found)
            folds.revealed = None
        case "find":
            folds.not_found = event["text"]


def _still(key: str, diagram: TreeDiagram, view: View, frames: Frames | None) -> tuple[Plan, str]:
    """The plan, and a frame set of this one frame. Both are kept for as long as the diagram is."""
    known = _stills.setdefault(diagram, {})
    still = known.get(view)
    if still is None:
        envelope = frames.envelope() if frames is not None and frames.steady else diagram
        plan, frame_set = plan_of(key, envelope, view, frames), FrameSet()
        frame_set.add(diagram, plan)
        if len(known) > 20:
            known.clear()
        still = known[view] = plan, frame_set.to_json()
    return still
