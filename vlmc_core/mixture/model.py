"""A fitted mixture: how it predicts, scores and simulates, and its file. `smoothing.py` defines its laws."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import START, Context, code_type, stored_names
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.folds import in_blocks
from vlmc_core.drawing.chart import Axis, Chart, Mark, Points, Rule
from vlmc_core.errors import InputError, real_number, whole_number
from vlmc_core.limits import MAX_LENGTH, MAX_SIMULATED
from vlmc_core.mixture.smoothing import LIMITS, Shares, Trie, count_trie, entry_of, make_trie, padded, shares_of, trace
from vlmc_core.notices import Notice, notice_fields, stored_notices
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.document_scores import DocumentScores, score_documents
from vlmc_core.trees.fields import FORMAT, Columns, encoder_setting, get, get_list, get_texts
from vlmc_core.trees.findings import level_words
from vlmc_core.trees.new_text import read_past
from vlmc_core.trees.scoring import as_one_corpus, model_codes
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


# A mixture's held-out loss, depth by depth.


def depths_chart(model: MixtureModel) -> Chart:
    bits = model.held_out_bits
    hover = [f"Up to {depth}: {value:.3f} bits" for depth, value in enumerate(bits)]
    marks: list[Mark] = [Rule("x", model.depth, "chosen"), Points(range(len(bits)), bits, joined=True, hover=hover)]
    across = Axis("Longest past used, in symbols", numbers="whole")
    return Chart(marks, across, Axis("Bits per symbol on left-out text", from_zero=True), height=360, zoom=False)


# A mixture along a text: scoring it, and writing it.

_CHUNK = 1 << 16


def score_codes(trie: Trie, shares: Shares, codes: Integers, positions: Integers) -> tuple[Floats, Floats]:
    """At each position: the symbol's bits, and the mean length of the pasts that gave it its probability."""
    bits, reach = np.empty(len(positions)), np.empty(len(positions))
    _score(trie, shares, codes, positions, np.zeros(trie.depth + 1, np.int64), bits, reach)
    return bits, reach


def draw_codes(trie: Trie, shares: Shares, past: Integers, length: int, rng: np.random.Generator) -> Integers:
    """`past` opens with a document's start, or with an unknown symbol."""
    drawn, path = np.empty(length, code_type(trie.n_symbols)), np.zeros(trie.depth + 1, np.int64)
    for first in range(0, length, _CHUNK):
        size = min(_CHUNK, length - first)
        past = np.concatenate([past[-trie.depth - 1 :], np.zeros(size)]).astype(np.int32)
        _draw(trie, shares, past, rng.random(size), path)
        drawn[first : first + size] = past[-size:]
    return drawn


@kernel
def _score(
    trie: Trie, shares: Shares, codes: Integers, positions: Integers, path: Integers, bits: Floats, reach: Floats
) -> None:
    for index in range(len(positions)):
        deepest, ran_out = trace(trie, codes, positions[index], path)
        chance, moment = 1 / trie.n_symbols, 0.0
        for level in range(deepest + 1):
            node, row = path[level], ran_out if level == deepest else 0
            entry = entry_of(trie, node, codes[positions[index]])
            own, rest = shares.own[row, entry] if entry >= 0 else 0.0, shares.rest[row, node]
            chance = own + rest * chance
            moment = own * (level - (trie.older[node] == trie.n_symbols)) + rest * moment
        chance = max(chance, 1e-300)
        bits[index], reach[index] = 0.0 - math.log2(chance), moment / chance


@kernel
def _draw(trie: Trie, shares: Shares, codes: Integers, uniforms: Floats, path: Integers) -> None:
    """The longest past takes its own share of the unit interval, and leaves the rest to the shorter ones."""
    for step in range(len(uniforms)):
        position = len(codes) - len(uniforms) + step
        level, row = trace(trie, codes, position, path)
        left, scale, symbol = uniforms[step], 1.0, -1
        while level >= 0 and symbol < 0:
            for entry in range(trie.entry_start[path[level]], trie.entry_start[path[level] + 1]):
                left -= scale * shares.own[row, entry]
                if left < 0:
                    symbol = int(trie.follower[entry])
                    break
            scale, level, row = scale * shares.rest[row, path[level]], level - 1, 0
        codes[position] = (
            symbol if symbol >= 0 else int(min(left / max(scale, 1e-300) * trie.n_symbols, trie.n_symbols - 1))
        )


# A mixture's file. A million pasts are usual, so they are stored as flat lists, in the order of `Trie`.

DEEPEST = 32
_AGAIN = "Fit and save the model again."


def record_of(model: MixtureModel) -> dict[str, Any]:
    trie = model.trie
    return {
        "format": FORMAT,
        "kind": "mixture",
        "name": model.name,
        "alphabet": list(model.alphabet),
        "symbol_names": stored_names(model.symbol_names),
        **encoder_setting(model.encoder),
        "length": model.length,
        "depth": model.depth,
        "held_out_bits": list(model.held_out_bits),
        "smoothing": [dict(zip(LIMITS, row, strict=True)) for row in model.smoothing.tolist()],
        **notice_fields(model.notices),
        "pasts": {
            "children": np.diff(trie.child_start).tolist(),
            "older": trie.older.tolist(),
            "followers": np.diff(trie.entry_start).tolist(),
            "next": trie.follower.tolist(),
            "counts": trie.seen.tolist(),
        },
    }


def fields_from(record: object) -> dict[str, Any]:
    alphabet = Columns(record).alphabet
    if list(alphabet) != get(record, "alphabet", list):
        raise InputError(f"The model's 'alphabet' is not in its saved order, on which the pasts depend. {_AGAIN}")
    trie, levels = _trie(get(record, "pasts", dict), len(alphabet)), get_list(record, "smoothing", dict)
    bits = tuple(map(float, get_list(record, "held_out_bits", float)))
    if not len(bits) >= len(levels) == trie.depth + 1 <= DEEPEST + 1:
        raise InputError(f"The model's 'smoothing' and 'held_out_bits' do not match its depth. {_AGAIN}")
    return {
        "alphabet": alphabet,
        "trie": trie,
        "smoothing": np.array([[real_number(key, row.get(key), *LIMITS[key]) for key in LIMITS] for row in levels]),
        "held_out_bits": bits,
        "name": get(record, "name", str, "model"),
        "symbol_names": get_texts(record, "symbol_names"),
        "encoder": get(record, "encoder", dict, {}),
        "notices": stored_notices(record),
    }


def _trie(pasts: object, n_symbols: int) -> Trie:
    """Kernels check no index, so all that they rely on is checked here."""
    children, older = _numbers(pasts, "children", 0, n_symbols + 1), _numbers(pasts, "older", 0, n_symbols)
    sizes, follower = _numbers(pasts, "followers", 1, n_symbols), _numbers(pasts, "next", 0, n_symbols - 1)
    seen, broken = _numbers(pasts, "counts", 1, MAX_LENGTH), InputError(f"The model's 'pasts' form no tree. {_AGAIN}")
    if (
        not len(children) == len(older) == len(sizes) == children.sum() + 1
        or not len(seen) == len(follower) == sizes.sum()
    ):
        raise broken
    nodes = np.arange(len(older))
    parent = np.repeat(nodes, children)
    if (parent >= nodes[1:]).any() or children[older == n_symbols].any():
        raise broken
    keys = (parent * (n_symbols + 1) + older[1:], np.repeat(nodes, sizes) * n_symbols + follower)
    if any((np.diff(each) <= 0).any() for each in keys):
        raise broken
    trie = make_trie(n_symbols, children, older, sizes, follower, seen)
    if (trie.above[sizes[0] :] < 0).any():
        raise broken
    return trie


def _numbers(pasts: object, key: str, low: int, high: int) -> Integers:
    values = get(pasts, key, list, place="The model's 'pasts'")
    if set(map(type, values)) != {int} or min(values) < low or max(values) > high:
        raise InputError(f"The model's 'pasts' need whole numbers from {low} to {high:,} in {key!r}. {_AGAIN}")
    return np.array(values, np.int64)


class Phrasebook(NamedTuple):
    """One ending of a past, and its part in the prediction."""

    context: Context
    seen: int
    part: Floats  # (n_symbols,) the parts of all the endings add up to the law


@dataclass(frozen=True, eq=False, repr=False)
class MixtureModel(Result):
    """The result of `fit_mixture`. It gives every symbol some chance after every past.

    Attributes
    ----------
    depth : int
        The length of the longest past that it uses.
    held_out_bits : tuple of float
        The bits per symbol in cross-validation, for each depth that was tried.

    Examples
    --------
    >>> vlmc.fit_mixture(vlmc.Corpus.from_sequences(["aab" * 200])).predict("baa")["b"] > 0.99
    True
    """

    alphabet: tuple[str, ...]
    trie: Trie
    smoothing: Floats  # (depth + 1, 3)
    held_out_bits: tuple[float, ...] = ()  # a symbol, for each depth that was tried
    name: str = "model"
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    encoder: Mapping[str, Any] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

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

    @property
    def report_title(self) -> str:
        return f"The mixture of all depths for {self.name}"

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
        subject, noun = level_words(self.encoder)
        what = f"the {subject} of {self.name}" if subject else self.name
        if len(self.held_out_bits) == 1:
            return (
                f"At depth 0 no past is looked at, and predicting {what} takes {bits:.2f} bits per {noun} in "
                "cross-validation."
            )
        if self.depth == 0:
            return f"No past clearly helps to predict {what}: it takes {bits:.2f} bits per {noun} in cross-validation."
        last = f"{noun} helps" if self.depth == 1 else f"{plural(self.depth, noun)} help"
        places = 2 + (alone - bits < 0.05)
        return (
            f"The last {last} to predict {what}: it takes {bits:.{places}f} bits per {noun} in cross-validation, "
            f"against {alone:.{places}f} with no past."
        )

    def chart(self) -> Chart:
        return depths_chart(self)

    def read(self, past: Iterable[str]) -> Context:
        """A past as this model's symbols. A string is symbols as they are shown, or else text for the encoder."""
        return read_past(past, self.alphabet, self.encoder)

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]:
        """Give the probabilities of the next symbol. Begin the past with "⟨start⟩" if it opens a document.

        Parameters
        ----------
        past : str or list of str, optional
            The symbols so far, oldest first. A string holds symbols, or else text for the model's encoder.

        Returns
        -------
        dict
            The probability of each symbol.
        """
        return dict(
            zip(self.alphabet, np.sum([voice.part for voice in self.voices(past)], axis=0).tolist(), strict=True)
        )

    def voices(self, past: Iterable[str] = ()) -> list[Phrasebook]:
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
            voices.append(Phrasebook(symbols[len(symbols) - level :], int(trie.seen[entries].sum()), part))
        return voices

    def score_corpus(self, corpus: Corpus) -> DocumentScores:
        """Measure how well the model predicts documents. The probabilities are smoothed, so that none is 0.

        Parameters
        ----------
        corpus : Corpus
            The documents.

        Returns
        -------
        Result
            The bits per symbol of each document, and `bits_per_symbol` for the whole. Fewer bits are better.
        """
        return score_documents(self, as_one_corpus(corpus), self.notices, kind="mixture")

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
        """Draw symbols from the model.

        Parameters
        ----------
        length : int
            How many symbols to draw.
        seed : int, optional
            The seed of the random numbers. Without one, each call gives another result.
        prefix : list of str, optional
            The symbols to continue from. Without them, the new symbols open a document.

        Returns
        -------
        list of str
            The new symbols.
        """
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


# How far back a mixture looks in its own corpus, at a passage that it is made to forget first.

_PARTS = 20


def parts_of(corpus: Corpus) -> Corpus:
    """Its documents, cut so that none holds much of the corpus."""
    return in_blocks(corpus, _PARTS)


def held_out_reach(model: MixtureModel, parts: Corpus, index: int) -> tuple[Corpus, Floats]:
    """One part, and `reach` there under the counts of all the others."""
    part = parts.select([index])
    others = parts.select(other for other in range(len(parts.documents)) if other != index)
    return part, model.recounted(others).reach(part)
