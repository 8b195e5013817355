"""One run on the Perfect simulation page: its animation, or why there is none."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import perfect as settings
from vlmc_app.views.perfect.choice import Run
from vlmc_app.views.perfect.player.player import animation
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, warn
from vlmc_core.perfect.coalescence import NoCoupling
from vlmc_core.perfect.presets import worked_example
from vlmc_core.perfect.results import PerfectSample
from vlmc_core.perfect.sample import perfect_sample

QUESTION = "How can one sample exactly from an infinite past?"
_STAGE_HEIGHT = 566  # the animation, and two lines under it
_KEYS = (
    "Click the picture, then use ← and → to step, Space to play, − and + for speed, N for a new seed and F for the "
    "full screen. Click a symbol to see how it was made, and drag to move along a long run."
)


def show_run(run: Run) -> tuple[str, PerfectSample]:
    """The page's finding, and the sample."""
    asked = (run.model, run.length, run.seed)
    try:
        sample = cached(worked_example) if run.choice == settings.WORKED else cached(perfect_sample, *asked)
        answer = sample.summary()
    except NoCoupling as fault:
        sample = cached(perfect_sample, *asked, method="solve")
        answer = "Coupling from the past does not end for this chain."
        warn([f"{fault.cause} The sample below starts from the stationary law instead, so it is still exact."])
    warn([*run.warnings, *sample.warnings])
    next_seed = (
        None
        if run.choice == settings.WORKED
        else partial(kept.keep, settings.SEED, (run.seed + 1) % settings.SEED.high)
    )
    with reported():
        animation(sample, "perfect", on_new_seed=next_seed)
        aside(_KEYS)
    return answer, sample


def stage() -> DeltaGenerator:
    """The form lies below it, and must not move while its chain turns invalid and valid again."""
    return st.container(height=_STAGE_HEIGHT if kept.value(settings.CHAIN) == settings.OWN else "content", border=False)
