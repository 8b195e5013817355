"""Links of format 1, as today's."""

from vlmc_app.state.migrations.examples import DEEP_EXAMPLE, open_released_example
from vlmc_app.state.migrations.labels import with_values
from vlmc_app.state.migrations.pages import (
    FIRST_LESSON,
    OldWork,
    Settings,
    page_settings,
    with_classifying_moved,
    with_names,
)
from vlmc_app.state.workspace import Workspace
from vlmc_core.encoding.levels import own_level


def upgraded_link(
    work: Workspace, page: str, given: Settings, example: str | None, colours: object = None
) -> tuple[Settings, str]:
    """Opens the link's example. Gives its settings under today's plain keys, and the page that now shows them."""
    old, held = with_values(given), OldWork({}, [])
    page = "attribution" if page == "tree" and old.get("tree.tab") == "classify" else page
    old = with_classifying_moved(old)
    if example is not None:
        names = open_released_example(work, example, colours)
        corpora = {name: work.corpora[name] for name in names.values()}
        old, held = with_names(old, names), OldWork(corpora, list(corpora), corpora if example == DEEP_EXAMPLE else ())
    settings = page_settings(held, page, old)
    settings.pop(f"{page}.judge-by", None)
    if page == "learn":  # it opened on a picture, without a question
        lesson = settings.setdefault("learn.lesson", FIRST_LESSON)
        settings["learn.shown"] = f"{lesson}-{settings.get(f'learn.{lesson}.part', 1)}"
    if (shown := settings.get(f"{page}.corpora")) and page != "corpora":  # the visitor may have chosen another level
        settings.setdefault(f"{page}.level", own_level(work.corpora[shown[0]]).settings["as"])
    if page != "tree" and any(key.startswith("tree.") for key in old):  # with a fitted chain, or from “Classify”
        settings |= page_settings(held, "tree", old)
    return settings, page
