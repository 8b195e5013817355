"""A page's sections as tabs, of which only the open one is computed."""

from collections.abc import Callable, Mapping

from vlmc_app.state.declaring.kinds import Choice
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import reported


def show_open_tab(setting: Choice[str], sections: Mapping[str, Callable[[], object]]) -> None:
    """`sections` gives what fills each tab, by its value in the setting."""
    for tab, show in zip(kept.tabs(setting, list(sections)), sections.values(), strict=True):
        if tab.open:
            with tab, reported():
                show()
