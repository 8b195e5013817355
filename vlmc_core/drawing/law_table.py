"""Next-symbol laws side by side, as an HTML table with bars."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html
from vlmc_core.wording import compact, shorten

LAW_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

_TIGHT = "padding-right:5px"
_MAX_ROWS = 8
_MAX_COLUMNS, _MAX_SYMBOL_COLUMNS = 3, 5  # more laws than that get a row each, to fit beside a tree


class LawColumn(NamedTuple):
    name: str
    probabilities: Floats
    counts: np.ndarray | None = None
    color_index: int | None = None  # the corpus's place in the palette

    @classmethod
    def of_counts(cls, name: str, counts: np.ndarray, color_index: int | None = None) -> "LawColumn":
        return cls(name, laws_of(counts) if counts.any() else np.zeros(len(counts)), counts, color_index)


def law_table(
    alphabet: Sequence[str], symbol_names: Mapping[str, str], columns: Sequence[LawColumn], keep: Collection[str] = ()
) -> str:
    """A large alphabet shows the symbols to `keep`, then its likeliest ones, and one row for the rest."""
    peak = np.max([column.probabilities for column in columns], axis=0) + [2 * (symbol in keep) for symbol in alphabet]
    spelling = Spelling(alphabet, symbol_names)
    by_chance = np.argsort(-peak, kind="stable")
    limit = _MAX_ROWS if len(columns) <= _MAX_COLUMNS else _MAX_SYMBOL_COLUMNS
    shown = np.arange(len(alphabet)) if len(alphabet) <= limit else by_chance[: limit - 1]
    rows = [(_symbol(alphabet[code], spelling, len(columns) > _MAX_COLUMNS), np.array([code])) for code in shown]
    if len(rest := np.setdiff1d(by_chance, shown)):
        rows.append((f"<small>{len(rest):,} others</small>", rest))
    if len(columns) > _MAX_COLUMNS:
        return _by_law(rows, columns)
    wide = any(alphabet[code] in symbol_names or len(alphabet[code]) > 5 for code in shown)
    width = 7.5 if wide else 5.6 if len(rest) or any(len(alphabet[code]) > 3 for code in shown) else 4
    head = f'<th style="width:{width}em">Next</th>'
    head += "".join(f"<th>{_name(c)}</th>" for c in columns)
    body = "".join(f"<tr><th>{name}</th>{''.join(_cell(c, codes) for c in columns)}</tr>" for name, codes in rows)
    totals = "".join(f"<td>{'' if c.counts is None else _count(c.counts.sum())}</td>" for c in columns)
    foot = f"<tfoot><tr><th>Seen</th>{totals}</tr></tfoot>" if any(c.counts is not None for c in columns) else ""
    table = f'<table class="vlmc-laws" style="min-width:{6 + 6.5 * len(columns)}em">'
    return f'<div class="vlmc-scroll">{table}<thead><tr>{head}</tr></thead><tbody>{body}</tbody>{foot}</table></div>'


def _by_law(symbols: Sequence[tuple[str, np.ndarray]], laws: Sequence[LawColumn]) -> str:
    """A row for each law. Only the total is counted, and a cell's own count shows when it is pointed at."""
    head = "".join(f'<th style="{_TIGHT};line-height:1.1">{name}</th>' for name, _ in symbols)
    body = ""
    for law in laws:
        seen = "" if law.counts is None else f" <small>{compact(law.counts.sum())}</small>"
        cells = "".join(_cell(law, codes, tight=True) for _, codes in symbols)
        body += f'<tr><th style="{_TIGHT}">{_name(law)}{seen}</th>{cells}</tr>'
    head = f'<thead><tr><th style="width:31%">Next</th>{head}</tr></thead>'
    return f'<div class="vlmc-scroll"><table class="vlmc-laws">{head}<tbody>{body}</tbody></table></div>'


def _symbol(symbol: str, spelling: Spelling, tight: bool) -> str:
    names = spelling.names
    if tight:
        return f'<b title="{for_html(names.get(symbol, symbol))}">{for_html(shorten(spelling.sign(symbol), 12))}</b>'
    name = f" <small>{for_html(shorten(names[symbol], 40))}</small>" if symbol in names else ""
    return f"<b>{for_html(shorten(spelling.sign(symbol), 24))}</b>{name}"


def _count(count: float) -> str:
    """Weighted counts need not be whole.

    >>> [_count(count) for count in (1200, 4.5, 0.0123, 1234.56)]
    ['1,200', '4.5', '0.0123', '1,235']
    """
    return f"{count:,.0f}" if count >= 100 else f"{count:.3g}"


def _color(column: LawColumn) -> str:
    return palette.ACCENT if column.color_index is None else palette.corpus_style(column.color_index).color


def _name(column: LawColumn) -> str:
    glyph = "" if column.color_index is None else palette.corpus_style(column.color_index).glyph + " "
    return f'<span style="color:{_color(column)}">{glyph}</span>{for_html(shorten(column.name, 30))}'


def _cell(column: LawColumn, codes: np.ndarray, *, tight: bool = False) -> str:
    if not column.probabilities.any():
        return "<td>–</td>"
    share = column.probabilities[codes].sum()
    count = "" if column.counts is None else _count(column.counts[codes].sum())
    bar = f'<div class="track"><div style="width:{share:.1%};background:{_color(column)}"></div></div>'
    if tight:
        return f'<td style="{_TIGHT}" title="{count}"><div class="figures">{share:.3f}</div>{bar}</td>'
    return f'<td><div class="figures"><span>{share:.3f}</span>{count and f" <small>{count}</small>"}</div>{bar}</td>'
