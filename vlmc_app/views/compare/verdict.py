"""The head of the Compare page: the test's settings, the test, and its verdict."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from vlmc_app.state.cache import RESULTS, cached, call_key
from vlmc_app.state.settings import compare as settings
from vlmc_app.views.compare.design import Chosen, overruled_unit
from vlmc_app.widgets import kept
from vlmc_app.widgets.findings import show_findings
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, reported, warn
from vlmc_core.comparison.advice import chosen_warnings, dependence, strata_advice
from vlmc_core.comparison.figures.captions import POINTS
from vlmc_core.comparison.run import Comparison, compare, order_of
from vlmc_core.corpus.cautions import is_caution
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages.gloss import Gloss
from vlmc_core.replication import Progress

QUESTION = "Where do these corpora differ, by how much, and is it real?"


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
    _ = comparison.findings
    return comparison


def grave_warnings(comparison: Comparison) -> list[str]:
    """Those that could void the verdict, and so stand beside it."""
    chosen = chosen_warnings(comparison.evidence.chosen_by if comparison.evidence else None)
    return [*chosen, *filter(is_caution, comparison.warnings)]


def warnings_of(comparison: Comparison) -> list[str]:
    """The others, but for those whose remedy the page offers beside the verdict."""
    strata, unit = comparison.evidence and comparison.evidence.suggested_strata, overruled_unit(comparison)
    offered = [*([strata_advice(strata)] if strata else []), *([dependence(unit)] if unit else [])]
    above = (*grave_warnings(comparison), *offered)
    return [warning for warning in comparison.warnings if not warning.startswith(above)]


def show_verdict(comparison: Comparison) -> None:
    evidence = comparison.evidence
    verdict = "Not yet tested: a difference in this tree may be chance." if evidence is None else comparison.verdict
    order = RESULTS.get(call_key(order_of, (evidence, comparison.seed), {}))
    cautions = set(warnings_of(comparison)) - set(comparison.model.warnings)
    details = f"{comparison.size} {comparison.scope}".strip(), "" if order is None else order.summary()
    finding(QUESTION, verdict, *details, alert="See the warnings under the tree." if cautions else "")


def show_found(comparison: Comparison) -> None:
    show_findings(comparison.findings, comparison.slots, brief=True)


def show_notes(comparison: Comparison) -> None:
    """Under the tree, so that it shows beside the verdict and the findings."""
    warn(warnings_of(comparison))
    if comparison.findings:
        aside(f"{POINTS} {Gloss.of(comparison.corpora).key}")
    elif comparison.size:
        aside(POINTS)


def measure_order(comparison: Comparison) -> bool:
    """Whether the verdict has more to say now. It encodes the texts again, so the rest of the page comes first."""
    arguments = comparison.evidence, comparison.seed
    if comparison.evidence is None or RESULTS.get(call_key(order_of, arguments, {})) is not None:
        return False
    return in_background("Telling order from ingredients", order_of, *arguments) is not None
