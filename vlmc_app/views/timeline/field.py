"""Change over a field: the controls, the verdict and the tabs."""

from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.timeline.choice import QUESTION, offer_examples
from vlmc_app.views.timeline.patterns import show_all, show_leading
from vlmc_app.views.timeline.periods import show_periods
from vlmc_app.views.timeline.tree import show_tree
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.headed_job import headed_job
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import finding, warn
from vlmc_app.widgets.sections import show_open_tab
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, NAME_START
from vlmc_core.design.noticing import design_fields
from vlmc_core.timeline import wording
from vlmc_core.timeline.axis import ORDER, ordered_fields, unread_fields
from vlmc_core.timeline.run import trend, usual_depth

_UNIT_HELP = (
    "Documents by one author are alike, and are not separate evidence of change. The test moves each unit through "
    "time as a whole. A unit that lasts through the period, such as a child, is compared with itself."
)
_STRATA_HELP = "Choose a field such as genre, so that a shift in the mix of genres does not pass for change."
_NAMES = {ORDER: "their order", NAME_START: "start of the name"}


def show_trend(corpus: Corpus, heading: Any, controls: Any) -> None:
    with controls:
        by, options = _pick(corpus)
    found = headed_job(
        heading,
        QUESTION,
        lambda: in_background("Looking for change", trend, corpus, by, **options),
        waiting=f"Looking for change in {corpus.name}…",
        refused=f"{corpus.name} cannot be followed through time with these settings.",
    )
    if found is None:
        return
    with heading:
        finding(QUESTION, wording.headline(found), wording.grounds(found))
        warn([*found.warnings, *(() if found.dated.is_time else cached(unread_fields, corpus))])
    if found.trends:
        shown = {"patterns": show_leading, "tree": show_tree, "all": show_all, "periods": show_periods}
        show_open_tab(settings.TAB, {name: partial(show, found) for name, show in shown.items()})


def _pick(corpus: Corpus) -> tuple[str, dict[str, Any]]:
    named: dict[str, Any] = {"format_func": lambda field: _NAMES.get(field, field), "width": 170}
    by = kept.select("Order the documents by", settings.BY, cached(ordered_fields, corpus), **named)
    fields = [field for field in cached(design_fields, [corpus]) if field not in (settings.AUTO, DOCUMENT)]
    unit = kept.select("Unit", settings.UNIT, [settings.AUTO, DOCUMENT, *fields], help=_UNIT_HELP, **named)
    with st.popover("More"):
        others = [settings.NONE, *(field for field in fields if field != by)]
        strata = kept.select("Look within each", settings.STRATA, others, help=_STRATA_HELP, **named) or None
        start = pickers.pick_start(settings.PAD)
        explained = "The longest past that a pattern may have, in symbols."
        depth = kept.number("Depth", settings.DEPTH, usual_depth(corpus, start), help=explained)
        seed = kept.number("Seed of the shuffles", settings.SEED)
        offer_examples()
    return by, {"unit": unit, "strata": strata, "depth": depth, "start": start, "seed": seed}
