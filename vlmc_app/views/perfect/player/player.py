"""The animation of a perfect sample. Python lists the frames once, and the browser plays them."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from vlmc_app.components import component, sources
from vlmc_app.state.cache import cached
from vlmc_core.perfect.figures.story import story_of
from vlmc_core.perfect.results import PerfectSample


def animation(
    sample: PerfectSample,
    key: str,
    *,
    height: int = 505,
    opens: str = "end",
    blocks: bool = True,
    on_new_seed: Callable[[], None] | None = None,
) -> None:
    """`height` includes the buttons. Another sample `opens` at its "start" or its "end"; a rerun changes nothing."""
    story, digest = cached(_story, sample, blocks)
    data: dict[str, Any] = {
        "story": story,
        "id": digest,
        "height": f"{height}px",
        "opens": opens,
        "reseeds": on_new_seed is not None,
        "page": _page(),
    }
    component(__file__)(key=f"{key}.component", data=data, on_seed_change=on_new_seed or (lambda: None))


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
