"""The first lessons' strips of symbols and bars, as HTML that the Learn page styles."""

from collections.abc import Mapping

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.lessons.contexts import Draw, Fit

_SHOWN = 16
_LETTERS_ACROSS = 70  # that fit in a whole bar


def sequence_strip(draw: Draw) -> str:
    """The past, with its context boxed, and the symbol that was just drawn."""

    def part(kind: str, symbols: Context, label: str) -> str:
        cells = "".join(f"<b>{symbol}</b>" for symbol in symbols)
        return f'<div class="{kind}"><div>{cells}</div><small>{label}</small></div>'

    older = part("older", ("…", *draw.past[-_SHOWN : -len(draw.context)]), "the older past does not matter")
    latest = part("context", draw.context, "context") + part("next", (draw.symbol,), "next")
    return f'<div class="vlmc-strip">{older}{latest}</div>'


def draw_bar(draw: Draw) -> str:
    """The interval from 0 to 1, divided by the context's law, with the uniform on it."""
    zeros = f'<div style="flex:1;background:{palette.SYMBOLS[0]};color:{palette.PAPER}">0</div>'
    ones = f'<div style="width:{draw.chance:.0%};background:{palette.SYMBOLS[1]};color:{palette.INK}">1</div>'
    pointer = f'<span style="left:{draw.uniform + 0.005:.1%}">▲</span>'
    return f'<div class="vlmc-draw"><div>{zeros}{ones}{pointer}</div><small>a random point picks</small></div>'


def share_bars(fits: Mapping[str, Fit]) -> str:
    """For each model, a bar that its contexts divide by how often the sample shows them."""
    rows = ["<small>How each model divides the sample among its pasts. A thin slice gives a poor estimate.</small>"]
    for slot, (name, fit) in enumerate(fits.items()):
        total, color, slices = sum(fit.seen.values()), palette.corpus_style(slot).color, []
        seen = sorted(((count, context) for context, count in fit.seen.items() if count), reverse=True)
        for index, (count, context) in enumerate(seen):
            label = "".join(context) or "any past"
            shown = label if count / total * _LETTERS_ACROSS >= len(label) else ""
            look = f"flex-grow:{count};background:{palette.tint(color, 0.2 if index % 2 else 0.5)}"
            slices.append(f'<i style="{look}" title="{label}: seen {count:,} times">{shown}</i>')
        rows.append(f"<span>{name}</span><div>{''.join(slices)}</div>")
    return f'<div class="vlmc-shares">{"".join(rows)}</div>'
