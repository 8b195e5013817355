"""Links of format 1, as today's."""

from vlmc_app.state.migrations.examples import DEPTHS, open_released_example
from vlmc_app.state.migrations.settings import (
    Settings,
    page_settings,
    with_classifying_moved,
    with_names,
    with_values,
)
from vlmc_app.state.workspace import Workspace

_WITH_DEPTH = ("compare.depth", "tree.depth", "minimal.depth", "perfect.depth", "timeline.changes.depth")


def upgraded_link(work: Workspace, page: str, given: Settings, example: str | None) -> tuple[Settings, str]:
    """Opens the link's example. Gives its settings under today's plain keys, and the page that now shows them."""
    old = with_values(given)
    page = "attribution" if old.get("tree.tab") == "classify" and page == "tree" else page
    old = with_classifying_moved(old)
    if example is not None:
        old = with_names(old, open_released_example(work, example))
        old = (dict.fromkeys(_WITH_DEPTH, DEPTHS[example]) if example in DEPTHS else {}) | old
    settings = page_settings(work, page, old, with_corpora=example is not None)
    if old.get("perfect.model") == "fitted":  # the first release kept that tree's settings on the Tree page
        settings |= {key: value for key, value in with_values(given).items() if key.startswith("tree.")}
    return settings, page
