"""How often a corpus's symbols occur, and how long its documents are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.chart import Axis, Bars, Chart, Hatch, columns
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.wording import shorten

_IN_ORDER = 12  # a larger alphabet is sorted by frequency
_MAX_BARS = 40
_MAX_WORDS = 20  # labels longer than a letter run into each other beyond this
_HATCHES: tuple[Hatch, ...] = ("", "/", ".", "x")


def frequency_chart(corpora: Sequence[Corpus], color_indices: Sequence[int], *, height: int) -> Chart:
    """Each symbol's share of each corpus."""
    alphabet = tuple(dict.fromkeys(symbol for corpus in corpora for symbol in corpus.alphabet))
    counts = [dict(zip(corpus.alphabet, corpus.frequencies / len(corpus), strict=True)) for corpus in corpora]
    shares = np.array([[own.get(symbol, 0.0) for symbol in alphabet] for own in counts])
    order = np.arange(len(alphabet)) if len(alphabet) <= _IN_ORDER else np.argsort(-shares.sum(axis=0), kind="stable")
    viewport = _MAX_BARS if all(len(symbol) == 1 for symbol in alphabet) else _MAX_WORDS
    order = order[: min(viewport, max(_MAX_BARS // len(corpora), _IN_ORDER))]
    spelling = Spelling(alphabet, corpora[0].symbol_names)
    labels = [shorten(spelling.sign(alphabet[code]), 14) for code in order]
    width = 0.8 / len(corpora)
    bars = [
        Bars(
            np.arange(len(order)) + (index + 0.5) * width - 0.4,
            own,
            width,
            name=shorten(corpus.name, 20) if len(corpora) > 1 else "",
            color=corpus_style(color_index).color,
            hatch=_HATCHES[index % len(_HATCHES)],
            hover=[
                f"{label}: {share:.1%} of {shorten(corpus.name, 20)}" for label, share in zip(labels, own, strict=True)
            ],
        )
        for index, (corpus, color_index, own) in enumerate(zip(corpora, color_indices, shares[:, order], strict=True))
    ]
    x = columns(labels, f"the {len(order)} most frequent" if len(order) < len(alphabet) else "")
    return Chart(bars, x, Axis("share", numbers="percent"), height=height)


def length_chart(corpus: Corpus, color_index: int, *, height: int) -> Chart:
    """A histogram of the documents' lengths."""
    lengths = np.diff(corpus.offsets)
    step = max(-(-int(np.ptp(lengths) + 1) // 25), 1)
    counts = np.bincount((lengths - lengths.min()) // step)
    starts = lengths.min() + step * np.arange(len(counts))
    spans = [f"{start:,}" + (f" to {start + step - 1:,}" if step > 1 else "") for start in starts]
    hover = [f"{count:,} with {span} symbols" for count, span in zip(counts, spans, strict=True)]
    bars = Bars(starts + (step - 1) / 2, counts, 0.9 * step, color=corpus_style(color_index).color, hover=hover)
    x, y = Axis("symbols in a document", numbers="whole"), Axis("documents", from_zero=True, numbers="whole")
    return Chart([bars], x, y, height=height)
