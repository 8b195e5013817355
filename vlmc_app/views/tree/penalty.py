"""The penalty slider, which stops where the tree changes, and the chart of those trees beside it."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.settings import tree as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.retirement import while_shown
from vlmc_app.widgets.tree_frames import Frames
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.single.champions import ChampionPath
from vlmc_core.single.figures.charts import champions_chart
from vlmc_core.wording import plural

_MOST_STOPS = 80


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
    return {index: path.round_penalty(index) for index in path.spread(_MOST_STOPS, largest)}
