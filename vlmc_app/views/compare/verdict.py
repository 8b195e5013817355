"""The head of the Compare page: the test's settings, the test, and its verdict."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.state.cache import RESULTS, cached, call_key
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, reported, warn
from vlmc_app.widgets.texts import View, set_unit
from vlmc_core.checks.detection import strata_choices
from vlmc_core.checks.study import UNIT_SUGGESTED, dependence
from vlmc_core.comparison.advice import CONFOUNDED, confounding
from vlmc_core.comparison.figures import POINTS
from vlmc_core.comparison.run import Comparison, compare, order_of
from vlmc_core.comparison.verdict import strata_text, too_few
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import AUTO, noun_for
from vlmc_core.escape import for_markdown
from vlmc_core.notices import Notice
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.replication import Progress

# The design of the Compare page's test: what is dealt, within what, and the offers to change that.

BLOCKS = 20
_OFFERED = (UNIT_SUGGESTED, CONFOUNDED)
_CAVEAT = "The test then compares these very texts, and says nothing of the authors or languages behind them."
_STRATA = "Compare like with like: within a genre, a period, or a pair of parallel texts."


class Chosen(NamedTuple):
    unit: str | None
    strata: str | None
    blocks: int | None


def pick_design(corpora: Sequence[Corpus], unit: str | None) -> Chosen:
    choices = [*settings.STRATA.labels, *cached(strata_choices, corpora)]
    strata = kept.select("Compare within", settings.STRATA, choices, format_func=strata_text, help=_STRATA)
    about = f"For few documents. {_CAVEAT}"
    in_blocks = kept.toggle("Test blocks in place of documents", settings.BLOCKS, help=about)
    return Chosen(None if in_blocks else unit or AUTO, strata or None, BLOCKS if in_blocks else None)


def offer_design(comparison: Comparison, view: View) -> None:
    """Beside the verdict: what the design leaves out, and a button that mends it."""
    if (evidence := comparison.evidence) is None:
        return
    if (unit := overruled_unit(comparison)) is not None:
        _offer(dependence(unit), f"Count each {noun_for(unit)} once", partial(live.attempt, set_unit, view.names, unit))
    if (strata := evidence.suggested_strata) is not None:
        _offer(
            confounding(strata), f"Compare within {strata_text(strata)}", partial(kept.keep, settings.STRATA, strata)
        )


def overruled_unit(comparison: Comparison) -> str | None:
    evidence = comparison.evidence
    if evidence is None or evidence.suggested_unit == evidence.decisive.transitions.units.field:
        return None
    return evidence.suggested_unit


def _offer(reason: str, label: str, accept: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(f":orange[:material/warning:] {for_markdown(reason)}", width="content")
        st.button(for_markdown(label), on_click=accept)


def offer_other_unit(comparison: Comparison) -> None:
    """The way out when there are too few documents. Too few authors have none, as their texts are not independent."""
    if comparison.evidence is None or comparison.blocks:
        return
    units = comparison.differences.transitions.units
    if too_few(units) and not units.stratified and (units.field is None or units.design.unit is None):
        st.button("Test blocks of text instead", type="primary", on_click=kept.keep, args=(settings.BLOCKS, True))
        aside(_CAVEAT)


QUESTION = "Where do these groups differ, by how much, and is it real?"


class Shuffling(NamedTuple):
    permutations: int
    seed: int


def pick_test() -> Shuffling:
    more = "How often the documents are shuffled. More make a borderline p-value more precise."
    permutations = kept.select("Permutations", settings.PERMUTATIONS, help=more)
    return Shuffling(permutations, kept.number("Seed", settings.SEED, help="The same seed gives the same shuffles."))


def run_test(corpora: Sequence[Corpus], depth: int, start: str, test: Shuffling, design: Chosen) -> Comparison:
    """Untested until the test ends. The penalty is no argument of it, so the slider never starts it again."""
    untested: dict[str, Any] = {"start": start, "seed": test.seed, "blocks": design.blocks}
    asked = {**untested, **design._asdict(), **test._asdict()}
    with reported():
        tested = in_background("Shuffling the documents", _compare_in_words, corpora, depth, **asked)
        if tested is not None:
            return tested
    return cached(compare, corpora, depth, permutations=0, **untested)


def _compare_in_words(corpora: Sequence[Corpus], depth: int, *, progress: Progress, **options: Any) -> Comparison:
    """The findings read the texts, so they too are found behind the progress bar."""
    comparison = compare(corpora, depth, progress=progress, **options)
    _ = comparison.findings, comparison.effect, comparison.differences
    return comparison


def grave_notices(comparison: Comparison) -> list[Notice]:
    """Those that could void the verdict, and so stand beside it. `offer_design` shows two more, with a button."""
    return [each for each in comparison.notices if each.severity == "serious" and each.code not in _OFFERED]


def other_notices(comparison: Comparison) -> list[Notice]:
    return [notice for notice in comparison.notices if notice.severity != "serious"]


def show_verdict(comparison: Comparison) -> None:
    evidence = comparison.evidence
    verdict = "Not yet tested: a difference in this tree may be chance." if evidence is None else comparison.verdict
    order = RESULTS.get(call_key(order_of, (evidence, comparison.seed), {}))
    unseen = set(other_notices(comparison)) - set(comparison.model.notices)
    details = f"{comparison.size} {comparison.scope}".strip(), "" if order is None else order.summary()
    finding(QUESTION, verdict, *details, alert="See the warnings under the tree." if unseen else "")


def show_found(comparison: Comparison) -> None:
    show_findings(comparison.findings, comparison.color_indices, brief=True)


def show_notes(comparison: Comparison) -> None:
    """Under the tree, so that it shows beside the verdict and the findings."""
    warn(other_notices(comparison))
    if comparison.findings:
        aside(f"{POINTS} {PatternDescriber.of(comparison.corpora).key}")
    elif comparison.size:
        aside(POINTS)


def measure_order(comparison: Comparison) -> bool:
    """Whether the verdict has more to say now. It encodes the texts again, so the rest of the page comes first."""
    arguments = comparison.evidence, comparison.seed
    if comparison.evidence is None or RESULTS.get(call_key(order_of, arguments, {})) is not None:
        return False
    return in_background("Telling order from ingredients", order_of, *arguments) is not None
