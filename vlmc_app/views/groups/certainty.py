"""How sure the values and the best actions are."""

from vlmc_app.state.settings import groups as settings
from vlmc_app.views.groups.controls import Fit
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table, table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_core.group.certainty import certainty_of
from vlmc_core.group.dynamic_programming import Policy
from vlmc_core.group.figures.values import value_chart


def show_values(fit: Fit, policy: Policy) -> None:
    """The table of best actions or, on request, their intervals."""
    if not kept.toggle("How sure is this?", settings.CERTAINTY):
        table("best-actions", policy.to_frame(), model=fit.model)
        return
    with reported():
        if (found := in_background("Resampling the steps", certainty_of, fit.path, fit.model, policy)) is None:
            return
        say(found.summary())
        chart(value_chart(found), "groups.values")
        aside(
            f"An action is clear if it is the best in 97.5% of {found.resamples} resamples. Steps are taken as "
            "independent, given their histories: if some episodes or documents follow other laws than the rest, the "
            f"intervals are too narrow. {found.bound.sentence()}"
        )
        figure_and_table("best-actions", found)
