"""The trees at all the stops of a slider. A browser asks for them once, after the page has drawn the present one."""

import secrets
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.cache import cached, call_key
from vlmc_app.state.declaring.kinds import Number
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram, envelope
from vlmc_core.drawing.placing import FrameSet, Plan, Viewport, plan_within


class View(NamedTuple):
    """How a visitor has a tree folded."""

    viewport: Viewport
    chosen: tuple[tuple[Context, int], ...] = ()  # how many children to show of some nodes
    focus: Context | None = None

    def plan(self, diagram: TreeDiagram) -> Plan:
        return plan_within(diagram, self.viewport, dict(self.chosen), self.focus)


class _PackedFrames(NamedTuple):
    json: str
    plans: dict[int, Plan]  # by the `_shape` of the tree that each was made for


@dataclass(frozen=True)
class Frames:
    """`diagram_at(stop)` is a partial of a pure module-level function, as `cached` needs.

    A `steady` tree has one layout for all its frames. Any other is folded and laid out for each, and its nodes glide.
    """

    slider: Number[Any]
    stops: Sequence[float]
    diagram_at: partial[TreeDiagram]
    steady: bool = False

    @property
    def source(self) -> Hashable:
        """The same for as long as the trees are."""
        return call_key(self.diagram_at.func, self.diagram_at.args, self.diagram_at.keywords)

    def envelope(self) -> TreeDiagram:
        return cached(_envelope, *self._plain())

    def frame_set(self, view: View) -> _PackedFrames:
        return cached(_frame_set, *self._plain(), view, self.envelope() if self.steady else None)

    def _plain(self) -> tuple[tuple[Any, ...], Sequence[float]]:
        return (self.diagram_at.func, self.diagram_at.args, self.diagram_at.keywords), self.stops


def _diagrams(call: tuple[Any, ...], stops: Sequence[float]) -> Iterator[TreeDiagram]:
    function, arguments, keywords = call
    return map(partial(function, *arguments, **keywords), stops)


def _envelope(call: tuple[Any, ...], stops: Sequence[float]) -> TreeDiagram:
    return envelope(list(_diagrams(call, stops)))


def _frame_set(
    call: tuple[Any, ...], stops: Sequence[float], view: View, envelope: TreeDiagram | None
) -> _PackedFrames:
    frame_set, shared, plans = FrameSet(), envelope and view.plan(envelope), {}
    for stop, diagram in zip(stops, _diagrams(call, stops), strict=True):
        plan = plans[_shape(envelope or diagram)] = shared or view.plan(diagram)
        frame_set.add(diagram, plan, stop)
    return _PackedFrames(frame_set.to_json(), plans)


def _shape(diagram: TreeDiagram) -> int:
    """Tells apart the trees of one slider, and a tree from the same with a layer of notes on it."""
    return hash(
        (diagram.featured, *((at, node.note, node.style, len(node.bars)) for at, node in diagram.nodes.items()))
    )


def plan_of(key: str, diagram: TreeDiagram, view: View, frames: Frames | None) -> Plan:
    """The frame set's own, if the browser has fetched one with this tree in it."""
    made_from, plans = st.session_state.get(f"{key}.plans", (None, {}))
    known = plans.get(_shape(diagram)) if frames is not None and made_from == (frames.source, view) else None
    return known or view.plan(diagram)


def frame_set_name(key: str, frames: Frames, view: View) -> str:
    """A new one whenever the frame set would differ."""
    made_from = (frames.source, tuple(frames.stops), view)
    if st.session_state.get(f"{key}.frame_set", (None,))[0] != made_from:
        st.session_state[f"{key}.frame_set"] = (made_from, secrets.token_hex(8))
    return st.session_state[f"{key}.frame_set"][1]


def frame_loader(key: str, name: str, frames: Frames, view: View) -> None:
    """Shows nothing. A browser keeps asking until it has the frame set, so a run that is cut short loses nothing."""
    data: dict[str, str | None] = {"view": key, "name": name, "frameSet": None}
    if (st.session_state.get(f"{key}.loader") or {}).get("ask") == name:
        data["frameSet"], plans = frames.frame_set(view)
        st.session_state[f"{key}.plans"] = ((frames.source, view), plans)
    component(__file__)(key=f"{key}.loader", data=data, on_ask_change=lambda: None, width="content")
