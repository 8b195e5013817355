"""Exact and near copies among documents, by MinHash (Broder, 1997) with locality-sensitive hashing.

A document is the set of its shingles: all its runs of k symbols, with k so large that two unrelated texts share few.
Each document keeps the least hash in each of 128 bins (Li, Owen and Zhang, 2012), and only those that agree in a whole
band of bins are compared. So the time grows with the length of the corpus, and not with its number of pairs.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, pairwise

import numpy as np

from vlmc_core.arrays import Integers, offsets_of, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.notices import Notice
from vlmc_core.scratch import release_pages
from vlmc_core.wording import listing, plural

DUPLICATES = "duplicates"
SIMILAR = 0.4
"""Near copies share this much of their shingles. That is about one symbol in twenty changed, for words."""

_BIN_BITS, _BAND = 7, 3
_SPARE_BITS, _MIN_BITS = 20, 32  # of information in a shingle: beyond the longest document's length, and in all
_MIN_SHINGLE, _MAX_SHINGLE = 4, 64
# Short or repetitive sequences, such as utterances or the months of a life, are alike by chance.
_MIN_SHINGLES, _MIN_DISTINCT, _MIN_CHANGES, _MIN_CHARACTERS = 20, 0.85, 20, 100
_MIN_DIFFERENT = 12  # documents, which chance would hardly repeat all alike
_SAMPLE, _OPENING = 1 << 20, 1_000  # symbols
_EMPTY = np.uint32(2**32 - 1)
_BASE, _MIX = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)

Place = tuple[int, int]  # of a corpus, and of a document in it


def find_copies(corpora: Sequence[Corpus]) -> list[list[Place]]:
    """Each set of documents that are copies of one another, in the documents' order."""
    release_pages()
    parts = on_one_alphabet(corpora)
    starts, size = offsets_of([len(part.documents) for part in parts]), _shingle_size(parts)
    owner = np.repeat(np.arange(len(parts)), np.diff(starts))

    def place(index: int) -> Place:
        return int(owner[index]), int(index - starts[owner[index]])

    def symbols(index: int) -> Integers:
        corpus, document = place(index)
        return parts[corpus].symbols[slice(*parts[corpus].offsets[document : document + 2])]

    @cache
    def distinct(index: int) -> int:
        hashes = np.sort(_shingles(symbols(index)[:_SAMPLE], size))
        return int(np.count_nonzero(np.diff(hashes))) + bool(len(hashes))

    def are_copies(first: int, second: int) -> bool:
        if np.count_nonzero(np.diff(symbols(first)[:_SAMPLE])) < _MIN_CHANGES:
            return False
        if np.array_equal(symbols(first), symbols(second)):
            return distinct(first) >= _MIN_SHINGLES
        possible = {each: min(len(symbols(each)), _SAMPLE) - size + 1 for each in (first, second)}
        return all(distinct(each) >= _MIN_DISTINCT * count for each, count in possible.items())

    sets: dict[int, list[int]] = {}
    same_text = [(one, other) for one, other in _same_text(parts) if np.array_equal(symbols(one), symbols(other))]
    certain = [*same_text, *_all_repeated(parts)]
    for number, (first, second) in enumerate(chain(certain, _similar_pairs(parts, size))):
        one, other = sets.get(first, [first]), sets.get(second, [second])
        if one is not other and (number < len(certain) or are_copies(first, second)):
            larger, smaller = sorted((one, other), key=len, reverse=True)
            larger += smaller
            sets.update(dict.fromkeys([first, second, *smaller], larger))
    return sorted([place(index) for index in sorted(own)] for own in {id(own): own for own in sets.values()}.values())


def without_copies(corpora: Sequence[Corpus]) -> tuple[list[Corpus], list[Notice]]:
    """Each corpus keeps the first of each set of copies. A text that is in several corpora stays in each."""
    copies, names = find_copies(corpora), distinct_names(corpus.name for corpus in corpora)
    kept = [np.ones(len(corpus.documents), np.bool_) for corpus in corpora]
    within, across = [], []
    for same in copies:
        firsts = dict(reversed(same))
        for corpus, document in same:
            if document != firsts[corpus]:
                kept[corpus][document] = False
                within.append([corpora[corpus].documents[each].name for each in (document, firsts[corpus])])
        if len(firsts) > 1:
            across.append([f"{corpora[c].documents[d].name} ({names[c]})" for c, d in sorted(firsts.items())])
    notices = _left_out(within)
    if across:
        more = f" That holds for {plural(len(across) - 1, 'more text')}." * (len(across) > 1)
        said = f"{listing(across[0], 3)} are copies of one text.{more} A text on both sides hides a difference."
        notices.append(Notice(DUPLICATES, f"{said} Give each text to one side only.", "serious"))
    return [each if own.all() else each.select(own) for each, own in zip(corpora, kept, strict=True)], notices


def distinct_corpora(corpora: Sequence[Corpus]) -> tuple[list[Corpus], list[Notice]]:
    """Without those that hold just the same texts as an earlier one."""
    original = {place: same[0] for same in find_copies(corpora) for place in same}
    first: dict[frozenset[Place], Corpus] = {}
    pairs = []
    for number, corpus in enumerate(corpora):
        texts = frozenset(original.get((number, index), (number, index)) for index in range(len(corpus.documents)))
        pairs += [(corpus.name, first[texts].name)] if texts in first else []
        first.setdefault(texts, corpus)
    return list(first.values()), _left_out(pairs)


def _left_out(pairs: Sequence[Sequence[str]]) -> list[Notice]:
    named = listing([f"{copy} repeats {original}" for copy, original in pairs], 3) if pairs else ""
    said = f"{plural(len(pairs), 'exact or near copy was', 'exact or near copies were')} left out"
    return [Notice(DUPLICATES, f"{said}, so that each text counts as evidence only once: {named}.")] * bool(pairs)


def _same_text(corpora: Sequence[Corpus]) -> Iterator[tuple[int, int]]:
    """These are copies even where they give few symbols, as by punctuation."""
    seen: dict[tuple[int, int], list[int]] = defaultdict(list)
    for index, document in enumerate(document for corpus in corpora for document in corpus.documents):
        if document.text_length >= _MIN_CHARACTERS:
            seen[document.text_key].append(index)
    return ((own[0], other) for own in seen.values() for other in own[1:])


def _all_repeated(corpora: Sequence[Corpus]) -> Iterator[tuple[int, int]]:
    """Where every document of a corpus is there twice, or three times, even the shortest are copies."""
    for corpus, start in zip(corpora, offsets_of([len(each.documents) for each in corpora]).tolist(), strict=False):
        lengths = np.diff(corpus.offsets)
        if np.gcd.reduce(np.unique(lengths, return_counts=True)[1]) < 2:
            continue
        seen: dict[tuple[tuple[int, int], bytes], list[int]] = defaultdict(list)
        for index, (first, end) in enumerate(pairwise(corpus.offsets.tolist())):
            opening = corpus.symbols[first : min(end, first + _OPENING)].tobytes()
            seen[corpus.documents[index].text_key, opening].append(index)
        if len(seen) >= _MIN_DIFFERENT and (times := math.gcd(*map(len, seen.values()))) > 1:
            for own in seen.values():
                originals = own[: len(own) // times] * times
                yield from ((start + a, start + b) for a, b in zip(originals, own, strict=True) if a != b)


def _shingle_size(corpora: Sequence[Corpus]) -> int:
    """From the entropy of a symbol given the one before it."""
    symbols = np.concatenate([corpus.symbols[: _SAMPLE // 16 // len(corpora) + 1] for corpus in corpora])
    symbols = symbols.astype(np.int64)
    entropies = []
    for codes in (symbols[:-1] << 16 | symbols[1:], symbols[:-1]):
        shares = np.unique(codes, return_counts=True)[1] / max(len(codes), 1)
        entropies.append(-float(shares @ np.log2(shares)))
    longest = max(int(np.diff(corpus.offsets).max(initial=1)) for corpus in corpora)
    bits = max(_SPARE_BITS + math.log2(longest), _MIN_BITS)
    return int(np.clip(math.ceil(bits / max(entropies[0] - entropies[1], 1e-9)), _MIN_SHINGLE, _MAX_SHINGLE))


def _similar_pairs(corpora: Sequence[Corpus], size: int) -> list[tuple[int, int]]:
    long = [np.flatnonzero(np.diff(corpus.offsets) >= size + _MIN_SHINGLES - 1) for corpus in corpora]
    starts = offsets_of([len(corpus.documents) for corpus in corpora])
    index = np.concatenate([own + start for own, start in zip(long, starts, strict=False)])
    if len(index) < 2:
        return []
    each = zip(corpora, long, strict=True)
    signatures = np.concatenate([_signatures(read_only(c.symbols), read_only(c.offsets), own, size) for c, own in each])
    bands = signatures[:, : signatures.shape[1] // _BAND * _BAND].reshape(len(index), -1, _BAND)
    keys = (bands.astype(np.uint64) * _BASE ** np.arange(_BAND, dtype=np.uint64)).sum(axis=2)
    order = np.argsort(keys, axis=0, kind="stable")
    # Only neighbours in a bucket are compared, which is enough to join all its copies.
    same = np.diff(np.take_along_axis(keys, order, axis=0), axis=0) == 0
    first, second = np.divmod(np.unique(order[:-1][same] * len(index) + order[1:][same]), len(index))
    similar = _agreement(signatures, first, second) >= SIMILAR
    return list(zip(index[first[similar]].tolist(), index[second[similar]].tolist(), strict=True))


def _agreement(signatures: np.ndarray, first: Integers, second: Integers) -> np.ndarray:
    parts = (slice(start, start + 100_000) for start in range(0, len(first) + 1, 100_000))
    return np.concatenate([(signatures[first[part]] == signatures[second[part]]).mean(axis=1) for part in parts])


@kernel
def _shingles(symbols: Integers, size: int) -> np.ndarray:
    """A rolling hash of each run of `size` symbols."""
    hashes, rolling, oldest = np.empty(max(len(symbols) - size + 1, 0), np.uint64), np.uint64(0), np.uint64(1)
    for _ in range(size):
        oldest *= _BASE
    for position in range(len(symbols)):
        rolling = rolling * _BASE + np.uint64(symbols[position] + 1)
        if position >= size:
            rolling -= oldest * np.uint64(symbols[position - size] + 1)
        if position >= size - 1:
            hashes[position - size + 1] = (rolling ^ (rolling >> np.uint64(31))) * _MIX
    return hashes


@kernel
def _signatures(symbols: Integers, offsets: Integers, documents: Integers, size: int) -> np.ndarray:
    """(n_documents, n_bins). An empty bin takes the value of the next that has one."""
    signatures = np.full((len(documents), 1 << _BIN_BITS), _EMPTY, np.uint32)
    for row in range(len(documents)):
        own, end = signatures[row], offsets[documents[row] + 1]
        for first in range(offsets[documents[row]], end, _SAMPLE):
            for hashed in _shingles(symbols[first : min(first + _SAMPLE + size - 1, end)], size):
                place = hashed >> np.uint64(64 - _BIN_BITS)
                own[place] = min(own[place], np.uint32(hashed >> np.uint64(32 - _BIN_BITS)))
        for step in range(2 * len(own) - 2, -1, -1):
            if own[step % len(own)] == _EMPTY:
                own[step % len(own)] = own[(step + 1) % len(own)]
    return signatures
