"""The Tree page's row of controls, and the fit that they ask for. Only the corpus, depth and start need a new count."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.settings import tree as settings
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.widget_keys import while_shown
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.search.advice import Look
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.single.champions import ChampionPath, champion_path
from vlmc_core.single.figures import champions_chart
from vlmc_core.single.fit import look_past
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import Selection, search
from vlmc_core.single.steps import model_from, suited_method
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import plural

# The penalty slider, which stops where the tree changes, and the chart of those trees beside it.

_MAX_STOPS = 80


def lowest_penalty(n_symbols: int) -> float:
    """Below AIC's at any length. Counting stops at the nodes that no penalty from here up would split."""
    return min(penalty_constant(None, n_symbols) / 20, 0.5)


def set_penalty(path: ChampionPath, penalty: float) -> None:
    kept.keep(_setting(path), penalty)


def pick_champion(path: ChampionPath) -> float:
    labels = cached(_labels, path)
    return frame_slider(
        "Penalty",
        _setting(path),
        _slider_stops(path),
        path.bic_penalty,
        format_func=lambda penalty: labels.get(penalty) or _label(path, penalty),
        help="Each context costs this constant times ln n. The slider stops at the penalties where the tree changes.",
    )


def champion_frames(path: ChampionPath) -> Frames:
    return Frames(_setting(path), _slider_stops(path), partial(_diagram_at, path))


def _diagram_at(path: ChampionPath, penalty: float) -> TreeDiagram:
    return path.model_at(penalty).diagram()


def _label(path: ChampionPath, penalty: float) -> str:
    size = plural(path.sizes[path.index_at(penalty)], "context")
    return f"{penalty:.12g}{' (BIC)' * (penalty == path.bic_penalty)} · {size}"


def _labels(path: ChampionPath) -> dict[float, str]:
    return {stop: _label(path, stop) for stop in cached(_stops, path).values()}


def _slider_stops(path: ChampionPath) -> list[float]:
    """One for each tree. A penalty that was set some other way takes the place of its tree's stop."""
    bic, lowest = path.bic_penalty, float(path.penalties[-1])
    wanted = kept.value(_setting(path))
    own = {bic, float(wanted)} if wanted is not None and lowest <= wanted else {bic}
    taken = set(map(path.index_at, own))
    stops = {*own, *(stop for index, stop in cached(_stops, path).items() if index not in taken)}
    return sorted(stops if len(stops) > 1 else {*stops, lowest, 2 * bic + 1})


def champion_picker(path: ChampionPath, penalty: float, key: str, *, height: int, marks: Mapping[str, int]) -> None:
    """Log-likelihood against size. A click on a point moves the slider there."""

    @while_shown
    def pick() -> None:
        for point in st.session_state[key]["selection"]["points"]:
            if isinstance(index := point.get("customdata"), int) and 0 <= index < len(path):
                set_penalty(path, path.round_penalty(index))

    current = path.index_at(penalty)
    shown = sorted({*cached(_stops, path), current, *marks.values()})
    chart(champions_chart(path, shown, current, marks, height=height), key, on_select=pick, selection_mode="points")


def _setting(path: ChampionPath) -> Number[float]:
    return settings.PENALTY.of(len(path.counts.alphabet))


def _stops(path: ChampionPath) -> dict[int, float]:
    usual = int(path.sizes[path.index_at(path.bic_penalty)])
    largest = min(max(4 * usual, 500), MAX_MODEL_CELLS // len(path.counts.alphabet) // 2)
    return {index: path.round_penalty(index) for index in path.spread(_MAX_STOPS, largest)}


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
    with more_box:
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
    if kept.value(settings.DEPTH) is None and options.penalty is None:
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
