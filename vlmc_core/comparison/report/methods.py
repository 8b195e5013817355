"""The methods paragraph of a comparison, with its own settings, for pasting into a paper."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core._version import __version__
from vlmc_core.comparison.differences import RESAMPLES
from vlmc_core.comparison.evidence import Evidence
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import strata_text
from vlmc_core.design.units import MOST_UNITS
from vlmc_core.report.methods import boundary_sentence, described, encoding_sentences
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.search.sparse_scores import SPARSE_IN_WORDS
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison

REFERENCES = (
    "Csiszár, I. and Talata, Z. (2006). Context tree estimation for not necessarily finite memory processes, via BIC "
    "and MDL. IEEE Transactions on Information Theory 52, 1007–1016.",
    "Galves, A., Garivier, A. and Gassiat, E. (2012). Joint estimation of intersecting context tree models. "
    "arXiv:1102.0673.",
)
_SIGNS = (
    "As a small corpus varied more than the largest, it was also calibrated by flipping the signs of the units' "
    "deviations from the common law, and the greater p-value was kept."
)
_ORDER = (
    "To tell order from ingredients, the test was repeated on each unit's laws less a baseline made from that unit "
    "alone: from its symbol frequencies and, where the text allowed, from its sentences with their words shuffled."
)


def methods_paragraph(comparison: Comparison, *, stability_resamples: int = 0) -> str:
    model = comparison.model
    bic = penalty_constant(None, len(model.alphabet))
    criterion = (
        f"with a penalty of {model.penalty:g} ln n for each law "
        f"({'the BIC penalty' if model.penalty == bic else f'BIC has {bic:g} ln n'}), where n is the length of the "
        "corpora that share it"
    )
    if model.method == "sparse":
        criterion = f"scoring each law by {SPARSE_IN_WORDS}, and less ½ ln n if not all the corpora share it"
    said = [
        f"We compared {described(comparison.corpora)}, on an alphabet of {plural(len(model.alphabet), 'symbol')}, "
        f"with VLMC Explorer {__version__}.",
        *encoding_sentences(comparison.corpora),
        "We fitted a joint context tree (Galves, Garivier and Gassiat 2012) over the observed contexts of up to "
        f"{plural(model.depth, 'symbol')}, {criterion}.",
        boundary_sentence(model.depth, model.start),
    ]
    if comparison.evidence is None:
        said.append("The differences were not tested.")
    else:
        said += _test(comparison, comparison.evidence)
    if stability_resamples:
        said.append(f"The stability of the tree was measured by refitting it to {stability_resamples:,} resamples.")
    return " ".join(said)


def _test(comparison: Comparison, evidence: Evidence) -> list[str]:
    test, transitions = evidence.test, evidence.test.transitions
    units, pooled = transitions.units, int(transitions.pooled.sum())
    said = []
    if evidence.chosen_by:
        said.append(f"The corpora were chosen by {evidence.chosen_by}, so the p-values are descriptive only.")
    if units.blocks:
        said.append(
            f"The corpora were cut into {listing([f'{size:,}' for size in units.sizes], 10)} blocks, so the test "
            "compares these texts and not the populations behind them."
        )
    if units.field is not None:
        said.append(
            f"The unit of analysis was the {units.noun} (the field “{units.field}”): the counts of its documents were "
            f"added up, which gave {listing([f'{size:,}' for size in units.sizes], 10)} units."
            + " One that was in several corpora was compared with itself."
            * units.crossed
        )
    if units.design.strata is not None:
        said.append(
            f"Labels were exchanged only within {strata_text(units.design.strata)}. "
            "Each stratum's own level was removed, and gaps were averaged with Mantel-Haenszel weights."
        )
    if units.bundled:
        said.append(
            f"The documents of {listing(units.bundled, 10)} were each taken in {MOST_UNITS} consecutive bundles."
        )
    deals = plural(comparison.permutations, "random permutation")
    deals = f"all {len(test.maxima) + 1:,} permutations" if test.enumerated else deals
    by_unit = evidence.decisive.transitions.units
    other = f" It and the effect size took the {by_unit.noun} (the field “{by_unit.field}”) as their unit."
    return [
        *said,
        f"We tested {plural(len(transitions), 'transition')} (a context and a next symbol), chosen without the corpus "
        f"labels: {pooled:,} at the contexts of the BIC tree of the pooled documents (Csiszár and Talata 2006), and "
        f"{len(transitions) - pooled:,} at other contexts, which were given less weight.",
        f"Each had a Wald statistic, with each corpus's variance estimated between its {units.noun}s.",
        f"P-values came from {deals} of whole {units.noun}s among the "
        f"corpora (seed {comparison.seed}), and were adjusted for multiple testing by the maximum statistic (Westfall "
        f"and Young's single-step method), at a level of {LEVEL:.0%}.",
        "The overall p-value is the lesser of those of the largest statistic and of the sum over the pooled tree, both "
        "corrected for Welch's degrees of freedom, and was calibrated on "
        + ("every possible permutation." if evidence.decisive.overall.enumerated else "the same permutations.")
        + other * (evidence.decisive is not test),
        *[_SIGNS] * evidence.decisive.overall.signs_flipped,
        "The effect size is the total variation between the corpora's laws, less what sampling adds to it, with an "
        "interval found by inverting a bootstrap.",
        *[_ORDER] * (evidence.found and not evidence.chosen_by),
        f"The transitions' 95% intervals are percentile intervals from {RESAMPLES} bootstrap resamples of the "
        f"{units.noun}s within each corpus{' and stratum (or of whole matched sets)' * units.stratified}, "
        "and are not adjusted for selection.",
    ]
