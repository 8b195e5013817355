"""Keeps the first run after an install from looking like a hang: kernels compile early, and the page says so."""

import threading
import time
from functools import cache

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from vlmc_app.cli.compilation import on_compilation
from vlmc_app.state.cache import cached
from vlmc_app.state.worker import in_worker

_LULL = 8.0  # seconds without a new compilation, after which the last one has ended
_latest = (-_LULL, "")  # when the last compilation started, and its message


def announce_first_run() -> None:
    if time.monotonic() < _latest[0] + _LULL:
        _toast(_latest[1])


@cache
def start_warming_up() -> None:
    on_compilation(_heard)
    threading.Thread(target=_warm_up, daemon=True).start()


def _heard(message: str) -> None:
    global _latest
    _latest = (time.monotonic(), message)
    _compile_the_rest()
    if get_script_run_ctx(suppress_warning=True) is not None:
        _toast(message)


@cache
def _compile_the_rest() -> None:
    """One kernel was missing, so others will be. In this process, compiling them would slow every page."""
    threading.Thread(target=_in_other_process, daemon=True).start()


def _in_other_process() -> None:
    from vlmc_app.shell.kernels import compile_kernels

    in_worker(compile_kernels, progress=lambda done: None)


def _toast(message: str) -> None:
    if time.monotonic() > st.session_state.get("first_run.told", 0) + 4 * _LULL:
        st.session_state["first_run.told"] = time.monotonic()
        st.toast(message, icon=":material/hourglass_top:", duration="long")


def _warm_up() -> None:
    """Runs what the first clicks need, likeliest first, while the browser opens and the first visitor reads."""
    from vlmc_app.state.examples import EXAMPLES, corpus_of
    from vlmc_core.comparison.run import compare
    from vlmc_core.joint.paper.trials import simulated_pair
    from vlmc_core.perfect.presets import worked_example
    from vlmc_core.single.champions import champion_trees

    _ = corpus_of(next(iter(EXAMPLES))).digest
    pair = simulated_pair()
    compare(pair, depth=16, penalty=0.5, permutations=19).to_dict()
    cached(worked_example)
    champion_trees(pair[0], depth=3)
