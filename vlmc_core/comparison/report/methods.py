"""The methods paragraph of a comparison, with its own settings, for pasting into a paper."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core._version import __version__
from vlmc_core.comparison.differences import RESAMPLES
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.units import MOST_UNITS
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison
    from vlmc_core.design.transitions import Transitions

REFERENCES = (
    "Csiszár, I. and Talata, Z. (2006). Context tree estimation for not necessarily finite memory processes, via BIC "
    "and MDL. IEEE Transactions on Information Theory 52, 1007–1016.",
    "Galves, A., Garivier, A. and Gassiat, E. (2012). Joint estimation of intersecting context tree models. "
    "arXiv:1102.0673.",
)


def methods_paragraph(comparison: Comparison, *, stability_resamples: int = 0) -> str:
    model = comparison.model
    sizes = [
        f"{name} ({plural(len(corpus.documents), 'document')}, {plural(len(corpus), 'symbol')})"
        for name, corpus in zip(model.corpora, comparison.corpora, strict=True)
    ]
    bic = penalty_constant(None, len(model.alphabet))
    said = [
        f"We compared {listing(sizes, 10)}, on an alphabet of {plural(len(model.alphabet), 'symbol')}, "
        f"with VLMC Explorer {__version__}.",
        *_encoding(comparison),
        "We fitted a joint context tree (Galves, Garivier and Gassiat 2012) over the observed contexts of up to "
        f"{plural(model.depth, 'symbol')}, with a penalty of {model.penalty:g} ln n for each law "
        f"({'the BIC penalty' if model.penalty == bic else f'BIC has {bic:g} ln n'}), where n is the length of the "
        "corpora that share it.",
        "No context crossed a document boundary, and "
        + (
            "the start of each document was padded."
            if model.start == "pad"
            else f"scoring began after each document's first {plural(model.depth, 'symbol')}."
        ),
    ]
    if comparison.evidence is None:
        said.append("The differences were not tested.")
    else:
        said += _test(comparison, comparison.evidence.test.transitions)
    if stability_resamples:
        said.append(f"The stability of the tree was measured by refitting it to {stability_resamples:,} resamples.")
    return " ".join(said)


def _test(comparison: Comparison, transitions: Transitions) -> list[str]:
    units, pooled = transitions.units, int(transitions.pooled.sum())
    said = []
    if units.blocks:
        said.append(
            f"The corpora were cut into {listing([f'{size:,}' for size in units.sizes], 10)} blocks, so the test "
            "compares these texts and not the populations behind them."
        )
    if units.bundled:
        said.append(
            f"The documents of {listing(units.bundled, 10)} were each taken in {MOST_UNITS} consecutive bundles."
        )
    return [
        *said,
        f"We tested {plural(len(transitions), 'transition')} (a context and a next symbol), chosen without the corpus "
        f"labels: {pooled:,} at the contexts of the BIC tree of the pooled documents (Csiszár and Talata 2006), and "
        f"{len(transitions) - pooled:,} at other contexts, which were given less weight.",
        f"Each had a Wald statistic, with each corpus's variance estimated between its {units.noun}s.",
        f"P-values came from {plural(comparison.permutations, 'random permutation')} of whole {units.noun}s among the "
        f"corpora (seed {comparison.seed}), and were adjusted for multiple testing by the maximum statistic (Westfall "
        f"and Young's single-step method), at a level of {LEVEL:.0%}.",
        f"The 95% intervals are percentile intervals from {RESAMPLES} bootstrap resamples of the {units.noun}s within "
        "each corpus, and are not adjusted for selection.",
    ]


def _encoding(comparison: Comparison) -> list[str]:
    texts = [encoder_text(corpus) for corpus in comparison.corpora]
    if len(set(texts)) == 1:
        return [f"The texts were encoded as {texts[0]}."] if texts[0] else []
    named = zip(comparison.model.corpora, texts, strict=True)
    return [f"{name} was encoded as {text}." for name, text in named if text]


def encoder_text(corpus: Corpus) -> str:
    """The encoder and the settings that it had. Long lists are counted."""
    settings = [
        f"{name.replace('_', ' ')}: {_setting(value)}"
        for name, value in corpus.encoder.items()
        if name != "as" and value not in (None, "", [], {}, (), False)
    ]
    return str(corpus.encoder.get("as", "")) + (f" ({'; '.join(settings)})" if settings else "")


def _setting(value: object) -> str:
    if isinstance(value, dict):
        value = [f"{key} → {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) if len(value) <= 8 else f"a list of {len(value):,}"
    return "yes" if value is True else shorten(str(value), 60)
