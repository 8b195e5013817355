"""A fitted mixture. `smoothing.py` defines its laws."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.mixture.figures import depths_chart
from vlmc_core.mixture.file import DEEPEST as DEEPEST
from vlmc_core.mixture.file import fields_from, record_of
from vlmc_core.mixture.running import draw_codes, score_codes
from vlmc_core.mixture.smoothing import LIMITS, Shares, shares_of
from vlmc_core.mixture.trie import Trie, count_trie, padded, trace
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.document_scores import DocumentScores, score_documents
from vlmc_core.trees.new_text import read_past
from vlmc_core.trees.scoring import as_one_corpus, model_codes

if TYPE_CHECKING:
    import pandas as pd


class Voice(NamedTuple):
    """One ending of a past, and its part in the prediction."""

    context: Context
    seen: int
    part: Floats  # (n_symbols,) the parts of all the endings add up to the law


@dataclass(frozen=True, eq=False, repr=False)
class MixtureModel(Result):
    """It predicts, scores and simulates by one and the same law, which gives every symbol some chance."""

    alphabet: tuple[str, ...]
    trie: Trie
    smoothing: Floats  # (depth + 1, 3)
    held_out_bits: tuple[float, ...] = ()  # a symbol, for each depth that was tried
    name: str = "model"
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    encoder: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def depth(self) -> int:
        """The longest past that it uses."""
        return self.trie.depth

    @property
    def length(self) -> int:
        return int(self.trie.seen[: self.trie.entry_start[1]].sum())

    @classmethod
    def from_dict(cls, record: object) -> MixtureModel:
        return cls(**fields_from(record))

    def to_dict(self) -> dict[str, Any]:
        return record_of(self)

    def to_frame(self) -> pd.DataFrame:
        """A row for each depth that is used. Its bits are those of the mixture that stops there."""
        import pandas as pd

        sizes = {"depth": range(self.depth + 1), "pasts seen": np.diff(self.trie.level_start)}
        bits = {"held-out bits": self.held_out_bits[: self.depth + 1]}
        return pd.DataFrame(sizes | bits | dict(zip(LIMITS, self.smoothing.T, strict=True)))

    def summary(self) -> str:
        bits, alone = self.held_out_bits[self.depth], self.held_out_bits[0]
        if len(self.held_out_bits) == 1:
            return f"At depth 0 no past is looked at, and {self.name} costs {bits:.2f} bits a symbol on held-out text."
        if self.depth == 0:
            return f"No past clearly helps to predict {self.name}: held-out text costs {bits:.2f} bits a symbol."
        last, places = "symbol helps" if self.depth == 1 else f"{self.depth} symbols help", 2 + (alone - bits < 0.05)
        return (
            f"The last {last} to predict {self.name}: held-out text costs {bits:.{places}f} bits a symbol, "
            f"against {alone:.{places}f} with no past."
        )

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(depths_chart(self), format)

    def read(self, past: Iterable[str]) -> Context:
        """A past as this model's symbols. A string is symbols as they are shown, or else text for the encoder."""
        return read_past(past, self.alphabet, self.encoder)

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]:
        """The law of the next symbol. Begin the past with "⟨start⟩" if it opens a document."""
        return dict(
            zip(self.alphabet, np.sum([voice.part for voice in self.voices(past)], axis=0).tolist(), strict=True)
        )

    def voices(self, past: Iterable[str] = ()) -> list[Voice]:
        """The endings of this past that were seen, the longest first. The empty one has the uniform part too."""
        symbols, trie, (own, rest) = self.read(past), self.trie, self._shares
        path, codes = np.zeros(self.depth + 1, np.int64), self._past_codes(symbols)
        deepest, row = trace(trie, codes, len(codes), path)
        voices, scale = [], 1.0
        for level in range(deepest, -1, -1):
            entries, part = slice(*trie.entry_start[path[level] :][:2]), np.zeros(len(self.alphabet))
            part[trie.follower[entries]] = scale * own[row, entries]
            scale, row = scale * rest[row, path[level]], 0
            part += 0 if level else scale / len(part)
            voices.append(Voice(symbols[len(symbols) - level :], int(trie.seen[entries].sum()), part))
        return voices

    def score_corpus(self, corpus: Corpus) -> DocumentScores:
        return score_documents(self, as_one_corpus(corpus), self.warnings, kind="mixture")

    def surprisal_bits(self, corpus: Corpus) -> Floats:
        """What each symbol costs. An unknown one costs what one with no count does, and the past starts afresh."""
        return self._scored(corpus)[0]

    def reach(self, corpus: Corpus) -> Floats:
        """How far back it looked at each symbol: the lengths of the pasts, weighted by their parts in its probability.

        On the text that it was fitted to, every past has been seen, and so looks useful.
        """
        return self._scored(corpus)[1]

    def recounted(self, corpus: Corpus) -> MixtureModel:
        """The same smoothing, on the counts of a corpus with the same alphabet."""
        trie = count_trie(corpus.with_alphabet(self.alphabet), self.depth)
        return replace(self, trie=trie, smoothing=self.smoothing[: trie.depth + 1])

    def simulate(self, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> list[str]:
        """`length` symbols that continue `prefix`, or else open a document."""
        symbols = self.read(prefix) or (START,)
        if strangers := [symbol for symbol in symbols if symbol not in self._codes]:
            raise InputError(f"{strangers[0]!r} is not in the alphabet of {self.name}. Correct it, or leave it out.")
        length = whole_number("length", length, 0, MAX_SIMULATED)
        codes = draw_codes(self.trie, self._shares, self._past_codes(symbols), length, generator(seed))
        return np.array(self.alphabet, dtype=object)[codes].tolist()

    def _past_codes(self, symbols: Context) -> Integers:
        unknown = len(self.alphabet) + 1
        return np.array([unknown, *(self._codes.get(symbol, unknown) for symbol in symbols)], np.int32)

    def _scored(self, corpus: Corpus) -> tuple[Floats, Floats]:
        corpus, n_symbols = as_one_corpus(corpus), len(self.alphabet)
        translation = model_codes(self, corpus)
        return score_codes(
            self.trie, self._shares, *padded(corpus, translation + (translation == n_symbols), n_symbols)
        )

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {symbol: code for code, symbol in enumerate((*self.alphabet, START))}

    @cached_property
    def _shares(self) -> Shares:
        return shares_of(self.trie, self.smoothing)
