"""The penalty path of the Compare page."""

from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say
from vlmc_core.comparison.figures import captions
from vlmc_core.counting.tree import CountTree
from vlmc_core.joint.figures.path_chart import path_chart
from vlmc_core.joint.penalty_path import penalty_path


def show_path(counts: CountTree, penalty: float) -> None:
    path = in_background("Trying each penalty", penalty_path, counts)
    if path is None:
        return
    say(path.summary())
    if path.spans:
        chart(path_chart(path, penalty), "compare.path")
        aside(f"{captions.PATH} The path was followed down to {path.lowest:,.2f}.")
        figure_and_table("penalty-path", path)
