"""The Tree page's row of controls, and the fit that they ask for. Only the corpus, depth and start need a new count."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.examples import example_depth
from vlmc_app.state.settings import tree as settings
from vlmc_app.views.tree.penalty import lowest_penalty, pick_champion
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.deeper import Look
from vlmc_core.single.advice import suited_method
from vlmc_core.single.champions import ChampionPath, champion_path
from vlmc_core.single.deeper import look_past
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import Selection, search
from vlmc_core.single.steps import model_from
from vlmc_core.trees.model import TreeModel

_ABOUT_METHODS = """
- **BIC** keeps a context when it improves the fit by more than a penalty.
- **KT** keeps it when it makes the text shorter to encode, as the laws are learnt along the way.
- **Context algorithm** keeps it when a χ² test tells its law from that of the shorter past.
- **Bayesian** gives the most probable tree, and says how sure each node is.
- **Sparse** hardly charges for symbols that never follow a context. It suits letters, tags and words.
- **Mixture** averages over pasts of every length. It predicts best, but gives no one tree.
"""


@dataclass(frozen=True, eq=False)
class Fit:
    corpus: Corpus
    counts: CountTree
    options: TreeOptions
    selection: Selection
    model: TreeModel
    path: ChampionPath | None  # for BIC
    look: Look | None = None  # past a default depth

    @property
    def depth(self) -> int:
        return self.counts.max_depth

    @property
    def start(self) -> str:
        return self.counts.start


class Counted(NamedTuple):
    """All that a fit needs but the penalty."""

    corpus: Corpus
    counts: CountTree
    options: TreeOptions
    path: ChampionPath | None


def pick_method(corpus: Corpus, box: DeltaGenerator, dial: DeltaGenerator) -> str:
    """Until one is chosen, the method that suits the alphabet. A penalty that was set is a choice of BIC."""
    n_symbols = len(corpus.alphabet)
    suited = suited_method(n_symbols) if kept.value(settings.PENALTY.of(n_symbols)) is None else "bic"
    with box:
        method = kept.select("Method", settings.METHOD, default=suited, help=_ABOUT_METHODS)
    with dial:
        if method == suited == "sparse":
            aside(f"Sparse suits {n_symbols:,} symbols: BIC would charge each context for those that never follow it.")
        elif method == settings.MIXTURE:
            aside("Its depth and smoothing are learned on held-out text.")
    return method


def pick_counts(
    corpus: Corpus,
    method: str,
    dial: DeltaGenerator,
    depth_box: DeltaGenerator,
    more_box: DeltaGenerator,
) -> Counted:
    with dial:
        options = _method_options(method, len(corpus.alphabet))
    with more_box, st.popover("More", width="stretch"):
        start = pickers.pick_start(settings.PAD)
        options = _with_shape(options)
    with depth_box:
        depth = pickers.pick_depth(settings.DEPTH, [corpus], start=start)

    lowest = lowest_penalty(len(corpus.alphabet))
    min_gain = lowest * math.log(len(corpus)) if method == "bic" else None if method == "bct" else 0.0
    with st.spinner("Counting…"):
        counts = cached(count_contexts, [corpus], depth, start=start, min_gain=min_gain)
    path = cached(champion_path, counts, replace(options, penalty=lowest)) if method == "bic" else None
    return Counted(corpus, counts, options, path)


def pick_fit(counted: Counted, dial: DeltaGenerator) -> Fit:
    corpus, counts, options, path = counted
    if path is not None:
        with dial:
            penalty = pick_champion(path)
        options = replace(options, penalty=None if penalty == path.bic_penalty else penalty)
    selection = cached(search, counts, options)
    model, look = cached(model_from, counts, options, selection), None
    if kept.value(settings.DEPTH) is None and example_depth([corpus]) is None and options.penalty is None:
        with st.spinner("Looking deeper…"):
            look = cached(look_past, corpus, counts.max_depth, counts.start, options)
    return Fit(corpus, counts, options, selection, model, path, look)


def _method_options(method: str, n_symbols: int) -> TreeOptions:
    """Each method has one dial. BIC's needs the counts, and comes later."""
    if method == "kt":
        about = "With α, each context must be seen n^α times, which keeps a deep tree from fitting noise."
        exponents = [settings.USUAL, *(tenth / 10 for tenth in range(1, 10))]
        return TreeOptions(method, frequent=_dial("Frequency exponent α", settings.FREQUENT, exponents, "none", about))
    if method == "context":
        about = "A higher level keeps more contexts. Any fixed level also keeps some false ones, so the default is 1/n."
        levels = [settings.USUAL, 1e-6, 1e-5, 1e-4, 0.001, 0.005, 0.01, 0.05, 0.1]
        return TreeOptions(
            method, significance=_dial("Significance level", settings.SIGNIFICANCE, levels, "1/n", about)
        )
    if method == "bct":
        about = "The prior probability that a node is a leaf. A higher one favours smaller trees."
        usual = 1 - 0.5 ** max(n_symbols - 1, 1)
        betas = sorted(
            {0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 0.999} - {usual} | {settings.USUAL}, key=lambda beta: beta or usual
        )
        label = f"{usual:.4g} (usual)" if usual < 0.9999 else "near 1 (usual)"
        return TreeOptions(method, beta=_dial("Prior β", settings.BETA, betas, label, about))
    return TreeOptions(method)


def _dial(label: str, setting: Number[float], stops: list[float], default: str, about: str) -> float | None:
    def written(value: float) -> str:
        return f"{value:f}".rstrip("0") if value else default

    return kept.steps(label, setting, stops, format_func=written, help=about) or None


def _with_shape(options: TreeOptions) -> TreeOptions:
    complete = kept.toggle(
        "Complete tree",
        settings.COMPLETE,
        help="Give each inner node all its children. BIC charges for unseen ones too.",
    )
    unpooled = complete or options.method in ("bct", "sparse") or options.frequent is not None
    about = (
        "Sibling pasts that were seen fewer times share one law, which is listed under their parent. "
        "It does not apply to a complete tree, the Bayesian or sparse tree, or a frequency exponent."
    )
    min_count = kept.number("Minimum count", settings.MIN_COUNT, disabled=unpooled, help=about)
    return replace(options, complete=complete, min_count=1 if unpooled else min_count)
