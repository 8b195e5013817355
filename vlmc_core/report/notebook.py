"""A result as Jupyter shows it: the answer, the notices, the findings and the main figure."""

from markupsafe import Markup

from vlmc_core.drawing.for_notebook import svg_address
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.passages.figures import FINDING_STYLE, findings_html
from vlmc_core.report.page import render, split_summary
from vlmc_core.result import Brief, Result

_MAX_ROWS = 20


def brief_html(result: Result, brief: Brief) -> str:
    first, *others = brief.paragraphs
    answer, *rest = split_summary(first)
    svg = b"" if brief.html else result.draw("svg") if brief.chart is None else draw_chart(brief.chart, "svg")
    return render(
        "notebook.html.jinja",
        style=Markup(FINDING_STYLE),
        answer=answer,
        lead=" ".join([*rest, *others]).strip(),
        notices=result.notices,
        findings=Markup(findings_html(brief.findings, brief=True)) if brief.findings else "",
        key=brief.key,
        figure=svg and svg_address(svg),
        html=Markup(brief.html),
        table="" if brief.table is None else Markup(brief.table.to_html(index=False, max_rows=_MAX_ROWS, border=0)),
    )
