"""What the Compare page compares: the groups of a field, or a selection that another page sent."""

from collections.abc import Mapping
from typing import Any

from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings.compare import SELECTED, SELECTION, TEXTS
from vlmc_app.widgets import groups, kept
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.texts import View, pick_corpus, pick_filter, pick_level
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.selection import chosen_by_data
from vlmc_core.design.subsets import Texts
from vlmc_core.limits import MAX_JOINT_CORPORA
from vlmc_core.wording import listing


def pick_compared(row: DeltaGenerator, heading: DeltaGenerator, question: str) -> tuple[View, list[Corpus]]:
    pick_corpus(TEXTS, row)
    view, selection = pick_level(TEXTS, row, heading, question), kept.value(SELECTION)
    is_selected = selection is not None and kept.value(TEXTS.field) == SELECTED
    view = view if is_selected else pick_filter(view, row)
    field = groups.pick_field(
        view, TEXTS, row, "Compare by", others={SELECTED: selection["label"]} if selection else {}
    )
    if selection is None or not is_selected:
        return view, groups.pick_groups(view, TEXTS, field, row, limit=MAX_JOINT_CORPORA)
    with row.container(key="vlmc-selection"):
        aside(listing(list(selection["groups"])))
    groups.colour({name: index for index, name in enumerate(selection["groups"])})
    return view, cached(_selected, view.texts, selection)


def _selected(texts: Texts, selection: Mapping[str, Any]) -> list[Corpus]:
    sides = [texts.part(texts.meeting(where), name) for name, where in selection["groups"].items()]
    return sides if selection["chosen_by"] is None else chosen_by_data(sides, selection["chosen_by"])
