"""Lesson 8: any cut of a drift looks like a break."""

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, open_lesson, pick_seed
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_core.lessons.change import CUTS, SIZES, STEP_YEAR, cut_at, history, remark
from vlmc_core.lessons.figures.change import cut_chart


def show() -> None:
    controls, stage = open_lesson(
        "Did something happen that year?",
        "One text a year, and a habit that grows slowly. Cut at **any** year, and before differs from after. "
        "A **step** is real only if it beats a smooth curve.",
        try_this="Move the cut: every year looks like a turning point. Then add a real step.",
    )
    with controls:
        year = kept.steps("Year of the cut", settings.CHANGE_CUT, CUTS)
        drift = kept.steps("Drift, in points", settings.CHANGE_DRIFT, SIZES)
        step = kept.steps(f"Real step in {STEP_YEAR}, in points", settings.CHANGE_STEP, SIZES)
        found = cached(history, drift, step, pick_seed(settings.CHANGE_SEED))
    cut = cached(cut_at, found, year)
    with stage:
        answer(remark(found, cut))
        chart(cut_chart(found, cut, 350), "learn.change.course")
        before, after = round(100 * cut.before, 1), round(100 * cut.after, 1)
        formula(
            rf"\text{{after}} - \text{{before}} = {after:.1f} - {before:.1f} = {after - before:.1f} \qquad "
            rf"\tfrac12 \, \text{{drift}} = {drift / 2:.1f}",
            "In percentage points. A steady drift alone puts half its rise between the two means, wherever you cut.",
        )
