"""The animation of a perfect sample. Python lists the frames once, and the browser plays them."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from vlmc_app.components import component, sources
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.widgets import kept
from vlmc_core.perfect.figures.story import story_of
from vlmc_core.perfect.results import PerfectSample


def animation(
    sample: PerfectSample,
    frame: Number[int],
    *,
    height: int = 505,
    blocks: bool = True,
    on_new_seed: Callable[[], None] | None = None,
) -> None:
    """`frame` keeps where it is paused, and another sample opens at its end. `height` includes the buttons."""
    story, digest = cached(_story, sample, blocks)
    key, last_shown = f"{frame.key}.component", f"{frame.key}.story"
    if st.session_state.get(last_shown, digest) != digest:
        kept.forget(frame)
    st.session_state[last_shown] = digest

    def keep_frame() -> None:
        paused = st.session_state[key].get("paused")
        if not paused or paused["id"] != digest:
            return
        if paused["frame"] < len(story["frames"]):
            kept.keep(frame, paused["frame"])
        else:
            kept.forget(frame)

    data: dict[str, Any] = {
        "story": story,
        "id": digest,
        "height": f"{height}px",
        "frame": kept.value(frame),
        "reseeds": on_new_seed is not None,
        "page": _page(),
    }
    # Not in a fragment: a pause can come in one request with a click on Link, and only one fragment would run.
    component(__file__)(key=key, data=data, on_seed_change=on_new_seed or (lambda: None), on_paused_change=keep_frame)


def offline_page(sample: PerfectSample) -> str:
    """The file that the player's Animation button saves."""
    return _page().replace("STORY_GOES_HERE", json.dumps(story_of(sample)).replace("<", "\\u003c"))


def _story(sample: PerfectSample, blocks: bool) -> tuple[dict[str, Any], str]:
    story = story_of(sample, blocks=blocks)
    return story, hashlib.sha256(json.dumps(story).encode()).hexdigest()


@cache
def _page() -> str:
    script, style = sources(__file__)
    template = Path(__file__).with_suffix(".html").read_text("utf-8")
    return template.replace("STYLE_GOES_HERE", style).replace("SCRIPT_GOES_HERE", script)
