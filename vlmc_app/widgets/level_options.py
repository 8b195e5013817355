"""The options of a level. The widgets are built from the encoders' own table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import live
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import is_tiered
from vlmc_core.encoding.levels import Level
from vlmc_core.encoding.options import ENCODERS, PLACE_IN_LINE, Option, option_as_text, option_from_text
from vlmc_core.encoding.recoding import with_material
from vlmc_core.encoding.settings import choices_for

_IN_TABS = ("corrections", "function_words")  # of the Corpora page


@dataclass(frozen=True)
class Draft:
    """A level's settings as the screen shows them. A change reaches all the corpora that are shown."""

    names: Sequence[str]
    level: Level

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.level.settings

    @property
    def stored(self) -> Corpus:
        return workspace().corpus(self.names[0])

    def value(self, option: Option) -> Any:
        return option.default if self.settings.get(option.key) is None else self.settings[option.key]

    def change(self, key: str, value: Any) -> None:
        levels.set_option(workspace(), self.names, self.level, key, value)

    def choices(self, key: str) -> dict[str, str]:
        if key == "feature":  # tagging adds features, so these are not cached
            return _choices(key, self.stored, self.settings)
        return cached(_choices, key, self.stored, self.settings)

    def options(self) -> list[Option]:
        """Those that there is something to choose in, the usual ones first."""
        offered = (*ENCODERS[self.settings["as"]].options, PLACE_IN_LINE)
        return sorted(filter(self._is_a_choice, offered), key=lambda option: option.advanced)

    def _is_a_choice(self, option: Option) -> bool:
        if option.key == "tier":
            return not is_tiered(self.stored.documents[0]) and len(self.choices("tier")) > 1
        if option.key in ("tagger", "feature"):
            return any(self.choices(option.key))
        return option.key not in _IN_TABS and (
            not option.languages or self.settings.get("language") in option.languages
        )


def _choices(key: str, corpus: Corpus, settings: Mapping[str, Any]) -> dict[str, str]:
    choices = choices_for(key, with_material(corpus).documents, settings)
    return {value: label for value, label in choices.items() if value != "sentence" or is_tiered(corpus.documents[0])}


def tier_widget(draft: Draft, **layout: Any) -> None:
    """For recordings and tables, which have nothing but tiers."""
    if is_tiered(draft.stored.documents[0]):
        live.select("Tier", draft.choices("tier"), draft.level.tier, partial(draft.change, "tier"), **layout)


def option_widget(draft: Draft, option: Option, **layout: Any) -> None:
    label, value, change = option.label, draft.value(option), partial(draft.change, option.key)
    layout["help"] = option.help
    if option.type == "flag":
        live.toggle(label, value, change, help=option.help)
    elif option.type == "integer":
        live.number(label, option.low, option.high, value, change, **layout)
    elif option.type in ("choice", "open choice"):
        choices = option.choices or draft.choices(option.key)
        if value is None and option.key != "language":  # the encoder takes the first
            value = next(iter(choices), None)
        live.select(label, choices, value, change, **layout)
    elif option.type == "text":
        live.text(label, value, change, **layout)
    else:
        box = live.text if option.type == "numbers" else live.text_area
        written = option_as_text(option, value) if value else ""
        box(label, written, lambda text: change(option_from_text(option, text, place=label)), **layout)
