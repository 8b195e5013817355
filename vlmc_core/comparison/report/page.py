"""One self-contained HTML page: no script runs in it, and it loads nothing."""

from __future__ import annotations

import base64
import math
from concurrent.futures import Executor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vlmc_core.comparison.figures import captions
from vlmc_core.comparison.figures.differences import draw_dots
from vlmc_core.comparison.report.methods import REFERENCES, methods_paragraph
from vlmc_core.comparison.report.script import decimals_of, report_script
from vlmc_core.comparison.verdict import explanation, strength
from vlmc_core.errors import InputError
from vlmc_core.escape import for_html
from vlmc_core.replication import Progress, stage
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.comparison.run import Comparison
    from vlmc_core.comparison.stability import Stability

MOST_SYMBOLS = 50_000_000  # the script carries them all
MOST_ROWS, MOST_COLUMNS = 500, 40


def report_page(comparison: Comparison, *, executor: Executor | None = None, progress: Progress | None = None) -> str:
    model, decimals = comparison.model, decimals_of(comparison)
    if sum(model.lengths) > MOST_SYMBOLS:
        raise InputError(
            f"A report holds its corpora's symbols, and {sum(model.lengths):,} are past the limit of {MOST_SYMBOLS:,}. "
            "Save the figures and tables one by one."
        )
    stability: Stability | None = None
    try:
        stability = comparison.stability(executor=executor, progress=stage(progress, 0, 2))
        about_stability = _text(stability.summary(), captions.STABILITY) + _table(stability.to_frame(), decimals)
    except InputError as error:
        about_stability = _text(f"Not measured. {error}")
    path = comparison.penalty_path(progress=stage(progress, 1, 2))
    distances, atlas = comparison.distances(), comparison.document_map()
    diagram = comparison.diagram() if stability is None else stability.layer(comparison.diagram())
    methods = methods_paragraph(comparison, stability_resamples=0 if stability is None else stability.resamples)
    sections = {
        "The joint tree": _figure(diagram.draw("svg"), captions.TREE),
        "Differences": _differences(comparison, decimals),
        "Distances between corpora": _text(distances.summary())
        + (_figure(distances.draw(), captions.DISTANCES) if len(model.corpora) > 2 else _text(captions.DISTANCES))
        + _table(distances.to_frame(), decimals),
        "Map of the documents": _figure(atlas.draw(), f"{captions.MAP} {atlas.summary()}"),
        "Penalty path": _text(path.summary())
        + (_figure(path.draw(), captions.PATH) + _table(path.to_frame(), decimals) if path.spans else ""),
        "Contexts and their laws": _text(f"Score: {model.score:.3f} (the penalised log-likelihood, in nats).")
        + _table(model.to_frame(), decimals),
        "Stability": about_stability,
        "Methods": _text(methods),
        "References": "".join(map(_text, REFERENCES)),
        "Script": _script(report_script(comparison, with_stability=stability is not None)),
    }
    title = for_html(f"Comparison of {listing(model.corpora, 4)}")
    style = (Path(__file__).parent / "page.css").read_text("utf-8")
    body = "".join(f"<section><h2>{name}</h2>\n{html}</section>\n" for name, html in sections.items() if html)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>\n{style}</style></head>\n"
        f'<body><header><p class="kind">{title}</p>{_opening(comparison)}</header>\n{body}</body></html>\n'
    )


def _opening(comparison: Comparison) -> str:
    html = f"<h1>{for_html(comparison.verdict)}</h1>"
    html += f'<p class="lead">In the joint tree, {for_html(comparison.tree_summary())}</p>'
    if comparison.evidence is not None and strength(comparison.evidence.test) != "untestable":
        html += _text(explanation(comparison.evidence.test))
    return html + "".join(f'<p class="warning">{for_html(warning)}</p>' for warning in comparison.warnings)


def _differences(comparison: Comparison, decimals: int) -> str:
    if comparison.evidence is None or len(table := comparison.differences) == 0:
        return ""
    dots = draw_dots(table, table[0], comparison.slots, "svg")
    return (
        _text(table.summary(), "The strongest evidence comes first.", table.describe(table[0]))
        + _figure(table.draw(), captions.FOREST)
        + _figure(dots, captions.dots(table.transitions.units.noun))
        + _table(table.to_frame(), decimals)
    )


def _script(script: str) -> str:
    link = f'href="data:text/x-python;base64,{base64.b64encode(script.encode()).decode()}"'
    return (
        "<p>With VLMC Explorer installed, this script prints the numbers above. It holds every document's name and "
        "symbols, so share this report only where you may share those. "
        f'<a download="comparison.py" {link}>Save it as comparison.py</a>.</p>\n'
        f'<pre id="script"><code class="language-python">{for_html(script)}</code></pre>'
    )


def _text(*sentences: str) -> str:
    return f"<p>{for_html(' '.join(sentences))}</p>\n"


def _figure(svg: bytes, caption: str) -> str:
    drawing = svg.decode()
    return f"<figure>{drawing[drawing.index('<svg') :]}<figcaption>{for_html(caption)}</figcaption></figure>\n"


def _table(frame: pd.DataFrame, decimals: int) -> str:
    shown = frame.iloc[:MOST_ROWS, :MOST_COLUMNS]
    kinds = [
        ' class="number"' if dtype.kind in "iuf" else ' class="words"' if name == "in words" else ""
        for name, dtype in shown.dtypes.items()
    ]

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return "–" if math.isnan(value) else f"{value:.{decimals}f}"
        return for_html(str(value))

    def row(tag: str, values: Any) -> str:
        cells = (f"<{tag}{kind}>{cell(value)}</{tag}>" for kind, value in zip(kinds, values, strict=True))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(row("td", values) for values in shown.itertuples(index=False, name=None))
    html = f'<div class="table"><table><thead>{row("th", shown.columns)}</thead><tbody>{body}</tbody></table></div>\n'
    if shown.shape != frame.shape:
        size = f"{plural(len(frame), 'row')} and {plural(frame.shape[1], 'column')}"
        html += _text(f"The table is cut short here. The script prints its {size}.")
    return html
