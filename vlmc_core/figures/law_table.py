"""Next-symbol laws side by side, as an HTML table with bars."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import visible
from vlmc_core.escape import for_html
from vlmc_core.figures import palette
from vlmc_core.wording import shorten

_MOST_ROWS = 8


class LawColumn(NamedTuple):
    name: str
    probabilities: Floats
    counts: np.ndarray | None = None
    slot: int | None = None  # the corpus's place in the palette

    @classmethod
    def of_counts(cls, name: str, counts: np.ndarray, slot: int | None = None) -> "LawColumn":
        return cls(name, laws_of(counts) if counts.any() else np.zeros(len(counts)), counts, slot)


def law_table(alphabet: Sequence[str], symbol_names: Mapping[str, str], columns: Sequence[LawColumn]) -> str:
    """A large alphabet shows its likeliest symbols, and one row for the rest."""
    peak = np.max([column.probabilities for column in columns], axis=0)
    by_chance = np.argsort(-peak, kind="stable")
    shown = np.arange(len(alphabet)) if len(alphabet) <= _MOST_ROWS else by_chance[: _MOST_ROWS - 1]
    rows = [(_symbol(alphabet[code], symbol_names), np.array([code])) for code in shown]
    if len(rest := np.setdiff1d(by_chance, shown)):
        rows.append((f"<small>{len(rest):,} others</small>", rest))
    wide = any(alphabet[code] in symbol_names or len(alphabet[code]) > 6 for code in shown)
    head = f'<th style="width:{7.5 if wide else 4}em">Next</th>' + "".join(map(_heading, columns))
    body = "".join(f"<tr><th>{name}</th>{''.join(_cell(c, codes) for c in columns)}</tr>" for name, codes in rows)
    totals = "".join(f"<td>{'' if c.counts is None else format(c.counts.sum(), ',')}</td>" for c in columns)
    foot = f"<tfoot><tr><th>Seen</th>{totals}</tr></tfoot>" if any(c.counts is not None for c in columns) else ""
    table = f'<table class="vlmc-laws" style="min-width:{6 + 6.5 * len(columns)}em">'
    return f'<div class="vlmc-scroll">{table}<thead><tr>{head}</tr></thead><tbody>{body}</tbody>{foot}</table></div>'


def _symbol(symbol: str, names: Mapping[str, str]) -> str:
    name = f" <small>{for_html(shorten(names[symbol], 40))}</small>" if symbol in names else ""
    return f"<b>{for_html(shorten(visible(symbol), 24))}</b>{name}"


def _color(column: LawColumn) -> str:
    return palette.ACCENT if column.slot is None else palette.corpus_style(column.slot).color


def _heading(column: LawColumn) -> str:
    glyph = "" if column.slot is None else palette.corpus_style(column.slot).glyph + " "
    return f'<th><span style="color:{_color(column)}">{glyph}</span>{for_html(shorten(column.name, 30))}</th>'


def _cell(column: LawColumn, codes: np.ndarray) -> str:
    if not column.probabilities.any():
        return "<td>–</td>"
    share = column.probabilities[codes].sum()
    count = "" if column.counts is None else f" <small>{column.counts[codes].sum():,}</small>"
    bar = f'<div class="track"><div style="width:{share:.1%};background:{_color(column)}"></div></div>'
    return f'<td><div class="figures"><span>{share:.3f}</span>{count}</div>{bar}</td>'
