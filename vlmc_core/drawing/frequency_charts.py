"""How often a corpus's symbols occur, and how long its documents are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.charts import page_chart
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.escape import for_plotly
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go

_IN_ORDER = 12  # a larger alphabet is sorted by frequency
_MOST_BARS = 40
_MOST_WORDS = 20  # labels longer than a letter run into each other beyond this
_HATCHES = ("", "/", ".", "x")


def frequency_chart(corpora: Sequence[Corpus], slots: Sequence[int], *, height: int) -> go.Figure:
    """Each symbol's share of each corpus."""
    alphabet = tuple(dict.fromkeys(symbol for corpus in corpora for symbol in corpus.alphabet))
    counts = [dict(zip(corpus.alphabet, corpus.frequencies / len(corpus), strict=True)) for corpus in corpora]
    shares = np.array([[own.get(symbol, 0.0) for symbol in alphabet] for own in counts])
    order = np.arange(len(alphabet)) if len(alphabet) <= _IN_ORDER else np.argsort(-shares.sum(axis=0), kind="stable")
    room = _MOST_BARS if all(len(symbol) == 1 for symbol in alphabet) else _MOST_WORDS
    order = order[: min(room, max(_MOST_BARS // len(corpora), _IN_ORDER))]
    labels = [for_plotly(shorten(visible(alphabet[code]), 14)) for code in order]
    figure = page_chart(
        x=f"the {len(order)} most frequent" if len(order) < len(alphabet) else "", y="share", height=height
    )
    for index, (corpus, slot) in enumerate(zip(corpora, slots, strict=True)):
        pattern = {"shape": _HATCHES[index % len(_HATCHES)], "fillmode": "overlay", "size": 5, "solidity": 0.2}
        figure.add_bar(
            y=shares[index, order],
            name=for_plotly(shorten(corpus.name, 20)),
            marker={"color": corpus_style(slot).color, "pattern": pattern},
            customdata=labels,
            hovertemplate="%{customdata}: %{y:.1%}",
        )
    figure.update_xaxes(tickvals=list(range(len(order))), ticktext=labels)
    return figure.update_yaxes(tickformat=".0%")


def length_chart(corpus: Corpus, slot: int, *, height: int) -> go.Figure:
    """A histogram of the documents' lengths."""
    lengths = np.diff(corpus.offsets)
    step = max(-(-int(np.ptp(lengths) + 1) // 25), 1)
    counts = np.bincount((lengths - lengths.min()) // step)
    starts = lengths.min() + step * np.arange(len(counts))
    figure = page_chart(x="symbols in a document", y="documents", height=height)
    figure.add_bar(
        x=starts + (step - 1) / 2,
        y=counts,
        width=0.9 * step,
        marker_color=corpus_style(slot).color,
        customdata=[f"{start:,}" + (f" to {start + step - 1:,}" if step > 1 else "") for start in starts],
        hovertemplate="%{y:,} with %{customdata} symbols<extra></extra>",
    )
    figure.update_xaxes(tickformat=",d", **({"dtick": 1} if np.ptp(lengths) < 8 else {}))
    return figure.update_yaxes(tickformat=",d", **({"dtick": 1} if counts.max() < 6 else {}))
