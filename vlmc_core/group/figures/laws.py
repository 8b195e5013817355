"""Every group's law at one node, as an HTML list of bars in the tree's colours."""

from collections.abc import Mapping

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html
from vlmc_core.group.model import GroupModel
from vlmc_core.wording import compact, shorten

_NAME = (
    "text-align:left;font-weight:400;overflow:hidden;text-overflow:ellipsis;white-space:nowrap;padding:1px 6px 1px 0"
)
_NUMBER = "text-align:right;padding:1px 0"
_WIDE_ENOUGH = 0.22  # of a bar, to hold its number


def group_laws_html(
    model: GroupModel, context: Context, colors: Mapping[int, str], height: int, symbol: str | None = None
) -> str:
    """`colors` are the diagram's, by symbol code. Past `height` pixels, the list scrolls. `symbol` gets a column."""
    node, head = model.index[context], "".join(model.groups[0].rpartition(", ")[:2])
    common = head if all(name.startswith(head) for name in model.groups) else ""
    codes = [] if symbol is None else [model.alphabet.index(symbol)]

    def rates(counts: np.ndarray) -> str:
        return "".join(f'<td style="{_NUMBER}">{laws_of(counts)[code]:.1%}</td>' for code in codes)

    rows = "".join(
        f'<tr><th style="{_NAME}" title="{for_html(name)}">{for_html(_short(name, common))}</th>'
        f"<td>{_bar(model, laws_of(counts), colors)}</td>{rates(counts)}"
        f'<td style="{_NUMBER}">±{radius:.3f}</td><td style="{_NUMBER};opacity:.72">{compact(counts.sum())}</td></tr>'
        for name, counts, radius in zip(model.groups, model.counts[node], model.radii[node], strict=True)
    )
    sign = for_html(shorten(model.spelling.sign(symbol or ""), 7))
    named = f'<th style="{_NUMBER};width:4em">{sign}</th>' * len(codes)
    head = (
        f'<tr style="text-align:left"><th style="width:28%">Group</th><th>Next, %</th>{named}'
        f'<th style="{_NUMBER};width:4em">Radius</th><th style="{_NUMBER};width:3.3em">Seen</th></tr>'
    )
    style = "width:100%;table-layout:fixed;border-collapse:collapse;font-size:.8rem;font-variant-numeric:tabular-nums"
    table = f'<table class="vlmc-group-laws" style="{style}"><thead>{head}</thead><tbody>{rows}</tbody></table>'
    return (
        f'<div style="max-height:{height}px;overflow-y:auto" tabindex="0" role="group" aria-label="Laws">{table}</div>'
    )


def _short(name: str, common: str) -> str:
    """Groups' names tend to differ at their ends, so what they all start with goes, and then the middle."""
    name = name if len(name) <= 18 else name.removeprefix(common)
    return name if len(name) <= 18 else f"{name[:5]}…{name[-12:]}"


def _bar(model: GroupModel, law: Floats, colors: Mapping[int, str]) -> str:
    parts = [
        (shorten(model.spelling.symbol(model.alphabet[code]), 40), law[code], color) for code, color in colors.items()
    ]
    parts.append(("others", 1 - law[list(colors)].sum(), palette.OTHER_SYMBOLS))
    cells = "".join(
        f'<div title="{for_html(name)}: {share:.3f}" style="width:{share:.2%};background:{color};color:{_ink(color)}">'
        f"{f'{100 * share:.0f}' if share >= _WIDE_ENOUGH else ''}</div>"
        for name, share, color in parts
        if share > 1e-9
    )
    return f'<div style="display:flex;height:16px;font-size:11px;line-height:16px;text-align:center">{cells}</div>'


def _ink(color: str) -> str:
    return palette.INK if np.mean(list(bytes.fromhex(color[1:]))) > 150 else palette.PAPER
