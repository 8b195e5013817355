"""Prediction by the posterior average of all trees, which learns from each symbol once it has predicted it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import find_sorted
from vlmc_core.drawing.chart import Axis, Chart, Line
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.result import Result, with_corpora
from vlmc_core.single.ctw import Prior
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.steps import count_for
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SequentialPrediction(Result):
    """The result of `predict_sequentially`.

    Attributes
    ----------
    nats : ndarray
        For each predicted symbol, minus the logarithm of the probability that it was given.
    log_loss : float
        Their mean.
    error_rate : float
        The share of symbols that were not the likeliest guess.

    Examples
    --------
    >>> vlmc.predict_sequentially(vlmc.Corpus.from_sequences(["ab" * 50]), depth=1).error_rate
    0.0
    """

    name: str
    alphabet: tuple[str, ...]
    depth: int
    positions: Integers  # in the corpus, from 0
    symbols: Integers  # indices into the alphabet
    guesses: Integers  # the likeliest symbol, before this one was read
    nats: Floats
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def log_loss(self) -> float:
        """Nats a symbol."""
        return float(self.nats.mean())

    @property
    def error_rate(self) -> float:
        return float((self.guesses != self.symbols).mean())

    def summary(self) -> str:
        return (
            f"The average of all trees up to depth {self.depth} predicts the last {plural(len(self.nats), 'symbol')} "
            f"of {self.name} at {self.log_loss / math.log(2):.4f} bits ({self.log_loss:.4f} nats) each. "
            f"Its best guess is wrong {self.error_rate:.1%} of the time."
        )

    @property
    def report_title(self) -> str:
        return f"Predicting {self.name}, one symbol at a time"

    def to_dict(self) -> dict[str, Any]:
        return {
            "depth": self.depth,
            "log_loss": self.log_loss,
            "error_rate": self.error_rate,
            **notice_fields(self.notices),
            "positions": (self.positions + 1).tolist(),
            "guesses": [self.alphabet[code] for code in self.guesses],
            "nats": self.nats.tolist(),
        }

    def to_frame(self, rows: int = 10) -> pd.DataFrame:
        """The averages so far, at even steps."""
        import pandas as pd

        read = np.unique(np.ceil(np.linspace(0, len(self.nats), rows + 1)[1:]).astype(np.int64))
        bits, wrong = self.nats.cumsum() / math.log(2), (self.guesses != self.symbols).cumsum()
        averages = {"bits per symbol": bits[read - 1] / read, "error rate": wrong[read - 1] / read}
        return pd.DataFrame({"up to position": self.positions[read - 1] + 1, **averages})

    def chart(self) -> Chart:
        frame = self.to_frame(500)
        line = Line(frame["up to position"].to_numpy(), frame["bits per symbol"].to_numpy())
        return Chart([line], Axis("Position", numbers="whole"), Axis("Bits per symbol so far"))


def predict_sequentially(
    corpus: Corpus,
    depth: int | None = None,
    *,
    training: int | None = None,
    beta: float | None = None,
    start: str = "drop",
) -> SequentialPrediction:
    """Predict each symbol from all those before it, averaging over the trees of `fit_bayesian`.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    training : int, optional
        How many symbols to read before predicting. The default is nine tenths of them.
    beta : float, optional
        The prior probability that a node is a leaf. It is at least 0.5, and by default 1 − 2^(1 − A) for an alphabet of
        A symbols.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.

    Returns
    -------
    SequentialPrediction
        The guesses and the losses.

    Examples
    --------
    After its first symbol, 0101 has the evidence 1/8, as the example of `fit_bayesian` shows.

    >>> import math
    >>> found = vlmc.predict_sequentially(vlmc.Corpus.from_sequences(["0101"]), depth=1, training=0)
    >>> round(math.exp(-found.nats.sum()), 6)
    0.125
    """
    corpus, options = as_one_corpus(corpus), TreeOptions("bct", beta=beta)
    one_of("start", start, ("drop", "pad"))
    depth = default_depth([corpus], start=start) if depth is None else depth
    tree, n_symbols = count_for(corpus, depth, start, options), len(corpus.alphabet)
    first = len(corpus) * 9 // 10 if training is None else whole_number("training length", training, 0, len(corpus) - 1)
    prior, nats, guesses = Prior.of(beta, n_symbols), np.full(len(corpus), np.nan), np.zeros(len(corpus), np.int32)
    learnt = (
        np.zeros(len(tree.entry_count)),
        np.zeros(len(tree)),
        np.full(len(tree), prior.log_leaf - prior.log_split),
    )
    layout = (tree.child_start, tree.symbol, tree.entry_start, tree.entry_symbol)
    text = (corpus.symbols, corpus.run_offsets, depth if start == "drop" else 0, first)
    _read(*text, *layout, *learnt, np.zeros(depth + 1, np.int64), np.zeros(n_symbols), nats, guesses)
    positions = first + np.flatnonzero(~np.isnan(nats[first:]))
    if len(positions) == 0:
        raise InputError(
            f"No symbol after the first {first:,} has a past of {depth}. Train on fewer, or pad the starts."
        )
    arrays = (positions, corpus.symbols[positions], guesses[positions], nats[positions])
    found = SequentialPrediction(corpus.name, corpus.alphabet, int(depth), *arrays, serious_notices([corpus]))
    script = "show(vlmc.predict_sequentially(corpora[0], **given))"
    return with_corpora(found, [corpus], script, depth=depth, training=first, beta=beta, start=start)


@kernel
def _read(
    symbols: Integers,
    offsets: Integers,
    skipped: int,
    first: int,
    child_start: Integers,
    older: Integers,
    entry_start: Integers,
    follower: Integers,
    seen: Floats,
    total: Floats,
    odds: Floats,
    path: Integers,
    law: Floats,
    nats: Floats,
    guesses: Integers,
) -> None:
    """The whole text's tree gives the layout, and its counts start at zero. `odds` are log odds for a leaf."""
    for run in range(len(offsets) - 1):
        for position in range(offsets[run] + skipped, offsets[run + 1]):
            deepest = 0
            while child_start[path[deepest]] < child_start[path[deepest] + 1]:
                back, node = position - deepest - 1, path[deepest]
                code = np.int64(symbols[back]) if back >= offsets[run] else len(law)
                deepest += 1
                path[deepest] = find_sorted(older, child_start[node], child_start[node + 1], code)
            chance = 1.0
            for level in range(deepest, -1, -1):
                node = path[level]
                weight = 1.0 if level == deepest else 1 / (1 + math.exp(min(-odds[node], 700.0)))
                whole = total[node] + len(law) / 2
                if position >= first:  # less the half counts, which favour no symbol
                    for symbol in range(len(law)):
                        law[symbol] *= 1 - weight
                    for entry in range(entry_start[node], entry_start[node + 1]):
                        law[follower[entry]] += weight * seen[entry] / whole
                entry = find_sorted(follower, entry_start[node], entry_start[node + 1], np.int64(symbols[position]))
                as_leaf = (seen[entry] + 0.5) / whole
                odds[node] += math.log(as_leaf / chance)
                chance = weight * as_leaf + (1 - weight) * chance
                seen[entry], total[node] = seen[entry] + 1, total[node] + 1
            nats[position], guesses[position] = -math.log(chance), law.argmax() if position >= first else 0
