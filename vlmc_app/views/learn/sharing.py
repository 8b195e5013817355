"""Lesson 4, first part: when fitting two corpora together helps, and when it hurts."""

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, lesson_tree, open_lesson, pick_seed, predicted, relation, tex
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.jobs import in_background
from vlmc_core.lessons import questions
from vlmc_core.lessons.figures import sharing_chart
from vlmc_core.lessons.remarks import on_sharing, spelt
from vlmc_core.lessons.sharing import GAPS, LENGTH, RUNS, sharing, sharing_curve


def show() -> None:
    controls, stage = open_lesson(
        "Does it help to fit two sources together?",
        f"Two drummers, X and Y, play {LENGTH:,} symbols each. They have one tree, but Y's chance of a beat is "
        "higher by a **gap**.",
        "A **joint fit** decides at each context between **shared** probabilities, learned from both, and "
        "**specific** ones for each. The **error** is what the fitted probabilities lose beyond the true ones, in "
        "bits for 1,000 new symbols.",
        try_this="Widen the gap slowly. Where is the joint fit worse than two separate ones?",
    )
    with controls:
        gap = kept.steps("Gap between the sources", settings.SHARING_GAP, GAPS, format_func="{:g}".format)
        found = cached(sharing, gap, pick_seed(settings.SHARING_SEED))
    with stage:
        if (curve := in_background(f"Fitting {RUNS} pairs of samples at each gap", sharing_curve)) is None:
            return
        if not predicted("joint-1", questions.about_sharing(curve), controls, stage):
            return
        answer(on_sharing(curve, gap, found))
        chart(sharing_chart(curve, gap, 225), "learn.sharing.chart")
        lesson_tree(found.model.diagram().with_title("One pair"), settings.SHARING_SELECTED, 135)
        sign = relation(found.loss, found.saving)
        formula(
            rf"\text{{fit lost by sharing at }} {tex(found.context)} = {found.loss:.1f} \;{sign}\; "
            rf"\text{{penalty saved}} = \tfrac12 (2 \ln {LENGTH} - \ln {2 * LENGTH}) = {found.saving:.1f}",
            "Shared probabilities fit less well than specific ones, but pay one penalty in place of two. So at "
            f"{spelt(found.context)}, {'specific ones win' if found.loss > found.saving else 'shared ones win'}.",
        )
