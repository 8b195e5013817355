"""Lesson 7: perfect simulation."""

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, open_lesson, pick_seed
from vlmc_app.views.perfect.player.player import animation
from vlmc_app.widgets import kept
from vlmc_core.lessons.past import AFTER_EVEN, AFTER_ODD, EPSILONS, WINDOW, drummer_sample, mean_depth
from vlmc_core.perfect.results import signed
from vlmc_core.wording import plural


def show() -> None:
    controls, stage = open_lesson(
        "How do you start, if the past has no end?",
        "This drummer has played forever. Her context is her last beat, **w**, and the **k** rests since. It needs no "
        f"older symbols: their number, **ℓ(k)**, is 0. A beat has a {AFTER_EVEN:.0%} chance if k is even, and "
        f"{AFTER_ODD:.0%} if it is odd.",
        "You want her symbols in a **window** of times. Give each time a random number **U** from 0 to 1. A U below "
        "**ε** makes a **spontaneous** beat, whatever came before. Go back until you meet one, at a time **θ**, and "
        "build forwards. The sample is **perfect**: it has exactly her long-run, or stationary, law.",
        try_this="Play the animation. Then lower ε: how far back must you go?",
    )
    with controls:
        epsilon = kept.steps(
            "Chance ε of a spontaneous beat",
            settings.PAST_EPSILON,
            EPSILONS,
            format_func="{:g}".format,
            help=f"Any ε up to her least chance of a beat, {AFTER_EVEN:g}, gives the same drummer.",
        )
        sample = cached(drummer_sample, epsilon, pick_seed(settings.PAST_SEED))
    with stage:
        wanted = f"the {WINDOW} symbols from time 0 on"
        answer(
            f"Going back {plural(sample.depth, 'step')}, to θ = {signed(sample.theta)}, was enough. "
            f"No earlier past can change {wanted}."
            if sample.depth
            else f"Time 0 is itself a spontaneous beat, so θ = 0. No past at all is needed for {wanted}."
        )
        animation(sample, "learn.past", height=415, blocks=False)
        formula(
            rf"\text{{mean steps back}} = \frac{{1 - \varepsilon}}{{\varepsilon}} = "
            rf"\frac{{{1 - epsilon:g}}}{{{epsilon:g}}} = {mean_depth(epsilon):.1f} "
            rf"\qquad \text{{this time: }} {sample.depth}",
            "Each step back has a chance ε of ending the search, so it always ends.",
        )
