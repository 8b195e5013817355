"""The design of the Compare page's test: what is dealt, within what, and the offers to change that."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Name, Setting
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside
from vlmc_core.comparison.advice import confounding, dependence
from vlmc_core.comparison.run import Comparison
from vlmc_core.comparison.verdict import strata_text, too_few
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, NAME_START
from vlmc_core.design.noticing import design_fields, strata_choices
from vlmc_core.escape import for_markdown

BLOCKS = 20
_CAVEAT = "The test then compares these very texts, and says nothing of the authors or languages behind them."
_UNIT = (
    "What counts as one piece of evidence. Texts by one author are alike, so whole authors must be dealt. "
    "Left to itself, the app looks for a field that groups similar documents."
)
_STRATA = "Compare like with like: within a genre, a period, or a pair of parallel texts."
_CHOICES: tuple[Setting[Any], ...] = (settings.UNIT, settings.STRATA, settings.BLOCKS)


class Chosen(NamedTuple):
    unit: str | None
    strata: str | None
    blocks: int | None


def pick_design(corpora: Sequence[Corpus]) -> Chosen:
    _tie_to(corpora)
    in_blocks = bool(kept.value(settings.BLOCKS))
    units = list(dict.fromkeys([*settings.UNIT.labels, *cached(design_fields, corpora)]))
    unit = kept.select("Unit", settings.UNIT, units, format_func=_field_name, help=_UNIT, disabled=in_blocks)
    choices = [*settings.STRATA.labels, *cached(strata_choices, corpora)]
    strata = kept.select("Compare within", settings.STRATA, choices, format_func=strata_text, help=_STRATA)
    kept.toggle("Test blocks in place of documents", settings.BLOCKS, help=f"For few documents. {_CAVEAT}")
    return Chosen(None if in_blocks else unit, strata or None, BLOCKS if in_blocks else None)


def _field_name(field: str) -> str:
    return "The start of the file name" if field == NAME_START else field


def _tie_to(corpora: Sequence[Corpus]) -> None:
    """A design is chosen for some corpora, and must not follow the user to others."""
    names, earlier = sorted(corpus.name for corpus in corpora), kept.value(settings.DESIGNED_FOR)
    if earlier and sorted(earlier) != names:
        kept.forget(*_CHOICES)
    if any(kept.value(setting) != setting.default for setting in _CHOICES):
        kept.keep(settings.DESIGNED_FOR, names)
    elif earlier:
        kept.forget(settings.DESIGNED_FOR)


def offer_design(comparison: Comparison) -> None:
    """Beside the verdict: what the design leaves out, and a button that mends it."""
    if (evidence := comparison.evidence) is None:
        return
    if (unit := overruled_unit(comparison)) is not None:
        _offer(dependence(unit), f"Make “{unit}” the unit", settings.UNIT, unit)
    if (strata := evidence.suggested_strata) is not None:
        _offer(confounding(strata), f"Compare within {strata_text(strata)}", settings.STRATA, strata)


def overruled_unit(comparison: Comparison) -> str | None:
    evidence = comparison.evidence
    if evidence is None or evidence.suggested_unit == evidence.decisive.transitions.units.field:
        return None
    return evidence.suggested_unit


def _offer(reason: str, label: str, setting: Name, value: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(f":orange[:material/warning:] {for_markdown(reason)}", width="content")
        st.button(for_markdown(label), on_click=kept.keep, args=(setting, value))


def offer_other_unit(comparison: Comparison) -> None:
    """The way out when the units are too few for the test."""
    if comparison.evidence is None or comparison.blocks:
        return
    units = comparison.differences.transitions.units
    if too_few(units) and not units.stratified:
        if len(units) < sum(units.documents) and units.field is not None:
            st.button("Test the documents instead", type="primary", on_click=kept.keep, args=(settings.UNIT, DOCUMENT))
        else:
            st.button("Test blocks of text instead", type="primary", on_click=kept.keep, args=(settings.BLOCKS, True))
        aside(_CAVEAT)
