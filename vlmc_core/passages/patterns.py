"""Contexts and transitions in plain words, with the texts' own examples."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import NOTATION, START, Context, Spelling, make_alphabet
from vlmc_core.corpus.corpus import Corpus, distinct_names, merged_symbol_names
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.passages.findings import Example, Finding, Phrase
from vlmc_core.passages.lines import passage
from vlmc_core.passages.occurrences import even_sample, hits_of, sampled_hits
from vlmc_core.passages.phrasebooks import Named, Phrasebook, Rhythm, phrasebook_for
from vlmc_core.wording import capital, listing, percents, quoted, shorten

# The words and phrases in which a pattern of symbols occurs.

MAX_READ = 20_000
"""Of a pattern's occurrences in one corpus. Past it, shares come from an even sample."""

_LONGEST_PART = 24  # characters; a script without spaces has no word edges to stop at
_REST_OF_WORD = re.compile(rf"(?:[\w\u0300-\u036f]|['’](?=\w)){{0,{_LONGEST_PART}}}")
_NEXT_WORD = re.compile(rf"(?:[\s,]{{1,2}}\w(?:\w|['’](?=\w)){{0,{_LONGEST_PART}}})?")
_LISTED = 3
_MIN_SHARE = 0.02


class Reach(NamedTuple):
    """The text that an occurrence stands for, from its oldest symbol to its newest, counted back from its position."""

    oldest: int
    newest: int
    whole_words: bool = False  # its symbols are parts of words
    one_more: bool = False  # its symbols spell it out, so only the next word can tell anything


def by_phrase(
    corpus: Corpus, positions: NDArray[np.int64], reach: Reach, limit: int = MAX_READ
) -> dict[str, list[int]]:
    """The positions, or `limit` of them, under their phrases in small letters. The commonest phrase comes first."""
    if corpus.spans is None or reach.oldest < reach.newest:
        return {}
    positions = positions[even_sample(len(positions), limit)]
    documents = (np.searchsorted(corpus.offsets, positions, side="right") - 1).tolist()
    starts, ends = (
        corpus.spans[positions - reach.oldest, 0].tolist(),
        corpus.spans[positions - reach.newest, 1].tolist(),
    )
    found, text_of = defaultdict(list), lru_cache(1)(lambda index: corpus.documents[index].text)  # it may be on disk
    for position, document, start, end in zip(positions.tolist(), documents, starts, ends, strict=True):
        if phrase := _phrase(text_of(document), start, end, reach).lower():
            found[phrase].append(position)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def as_written(corpus: Corpus, positions: Sequence[int], reach: Reach) -> str:
    """One phrase of `by_phrase`, with the capitals that it always has."""
    assert corpus.spans is not None
    forms = set()
    for position in positions[:: len(positions) // 12 + 1]:
        text = corpus.documents[int(np.searchsorted(corpus.offsets, position, side="right")) - 1].text
        start, end = corpus.spans[position - reach.oldest, 0], corpus.spans[position - reach.newest, 1]
        forms.add(_phrase(text, int(start), int(end), reach))
    return max(forms)  # small letters sort last


def _phrase(text: str, start: int, end: int, reach: Reach) -> str:
    if reach.whole_words:
        backwards = text[max(start - _LONGEST_PART - 1, 0) : start][::-1]
        start -= _length(_REST_OF_WORD, backwards, 0) if text[start : start + 1].isalnum() else 0
        end += _length(_REST_OF_WORD, text, end) if text[end - 1 : end].isalnum() else 0
    if reach.one_more:
        end += _length(_NEXT_WORD, text, end)
    return " ".join(text[start:end].split())


def _length(pattern: re.Pattern[str], text: str, at: int) -> int:
    match = pattern.match(text, at)
    return len(match[0]) if match else 0


def leading(shares: Mapping[str, float]) -> list[str]:
    """The few phrases that are worth naming."""
    ranked = sorted(shares, key=lambda phrase: -shares[phrase])[:_LISTED]
    return [
        phrase for phrase in ranked if shares[phrase] >= min(_MIN_SHARE, shares[ranked[0]] / 2) and shares[phrase] > 0
    ]


def phrases_sentence(phrases: Sequence[Phrase], whole: str) -> str:
    """
    >>> phrases_sentence([Phrase("thank you", 0.61), Phrase("we must", 0.05)], "the difference")
    'Mostly “thank you” (61% of the difference), then “we must” (5%).'
    """
    if not phrases:
        return ""
    texts = [quoted(shorten(phrase.text, 50)) for phrase in phrases]
    first = phrases[0].share
    if first >= 0.995:
        return f"{texts[0]} alone accounts for {whole}."
    if first < 0.05:
        return f"No single phrase accounts for 5% of {whole}. The main ones are {listing(texts)}."
    shares = [percents(phrase.share)[0] if phrase.share < 0.01 else f"{phrase.share:.0%}" for phrase in phrases]
    others = listing([f"{text} ({share})" for text, share in zip(texts[1:], shares[1:], strict=True)])
    opening = f"{'Mostly' if first > 0.5 else 'Led by'} {texts[0]} ({shares[0]} of {whole})"
    return f"{opening}, then {others}." if others else f"{opening}."


# Describing one alphabet's patterns.

_ENOUGH = 400  # occurrences, to pick a typical one from
_WIDTH = 36  # characters on each side of an example
_LONGEST_AS_IN = 40
_SENTENCE_LENGTH = " This is a matter of sentence length: shorter sentences end more often."

MARKS_KEY = (
    "In stress marks, / is a stressed syllable, × an unstressed one, | opens a prosodic word and ‖ ends a sentence."
)


@dataclass(frozen=True, eq=False)
class PatternDescriber:
    """Puts one alphabet's patterns into words. With corpora, it also quotes them.

    >>> describer = PatternDescriber(("DET", "NOUN"), {}, {"as": "pos"})
    >>> describer.clause(("DET",), "NOUN")
    'after a determiner, a noun follows'
    """

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    encoder: Mapping[str, Any]
    corpora: tuple[Corpus, ...] = ()
    skipped: int = 0  # the first symbols of each run, which the count left out

    @classmethod
    def of(cls, corpora: Iterable[Corpus], *, depth: int = 0, start: str = "drop") -> PatternDescriber:
        """With the `depth` and `start` of a fit, every example is one that the fit counted."""
        corpora = tuple(corpora)
        alphabet = make_alphabet(chain.from_iterable(corpus.alphabet for corpus in corpora))
        alike = len({str(corpus.encoder.get("as")) for corpus in corpora}) == 1
        encoder = corpora[0].encoder if alike else {}
        return cls(alphabet, merged_symbol_names(corpora), encoder, corpora, depth if start == "drop" else 0)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return distinct_names(corpus.name for corpus in self.corpora)

    @property
    def key(self) -> str:
        """What a reader must know to read the sentences. Empty but for rhythm."""
        if not isinstance(self._phrasebook, Rhythm):
            return ""
        return f"A prosodic word is a stressed word with the function words before it. {MARKS_KEY}"

    def without_text(self) -> PatternDescriber:
        return replace(self, corpora=())

    def noun(self, symbol: str) -> str:
        """Such as "a determiner". A tag comes with its commonest words."""
        phrasebook = self._phrasebook_of((symbol,))
        return phrasebook.noun(symbol) + self._such_as((), symbol, Reach(0, 0))

    def when(self, context: Context, symbol: str | None = None) -> str:
        """Such as "after a determiner (“the”, “a”)", quoting cases that `symbol` follows. Empty for the root."""
        past = tuple(each for each in context if each != START)
        phrasebook = self._phrasebook_of(past)
        if not past:
            return "at the start of a document" if context else ""
        said = f"when a document opens with {phrasebook.run(past)}" if START in context else phrasebook.when(past)
        if len(past) == 1 and isinstance(phrasebook, Named):
            return said + self._such_as(context, symbol, Reach(1, 1))
        unmarked = not {"/", "×"} & set(said) and past != ("4",)
        asides = [phrasebook.marks(past)] if isinstance(phrasebook, Rhythm) and unmarked else []
        encoder = encoder_of(self.encoder)
        spelt_out = encoder.verbatim and len(past) > 2 and past[0] == past[-1] == encoder.boundary
        if (
            phrasebook.illustrated
            and not spelt_out
            and (phrase := self._commonest(context, symbol, 1, self._reach(context, None)))
        ):
            asides.append(f"as in {quoted(phrase[0])}")
        return f"{said} ({', '.join(asides)})" if asides else said

    def then(self, context: Context, symbol: str) -> str:
        """What comes next, as a clause: "a noun follows"."""
        phrasebook = self._phrasebook_of((*context, symbol))
        said = phrasebook.then(context, symbol)
        noun = phrasebook.noun(symbol)
        return noun + self._such_as(context, symbol, Reach(0, 0)) + said[len(noun) :] if said.startswith(noun) else said

    def clause(self, context: Context, symbol: str) -> str:
        """A whole transition. "more often in A than in B" or "42% of the time" can follow it."""
        return ", ".join(filter(None, [self.when(context, symbol), self.then(context, symbol)]))

    def hits(self, corpus: int, context: Context, symbol: str | None, enough: int | None = None) -> NDArray[np.int64]:
        return hits_of(self.corpora[corpus], context, symbol, skipped=self.skipped, enough=enough)

    def example(self, corpus: int, context: Context, symbol: str | None = None) -> Example | None:
        """A passage with one of the pattern's usual wordings. None if a bounded search finds none."""
        hits = self.hits(corpus, context, symbol, _ENOUGH)
        phrases = by_phrase(self.corpora[corpus], hits, self._reach(context, symbol), _ENOUGH)
        return self._example(corpus, context, self._typical(phrases, hits.tolist()))

    def examples(self, context: Context, symbol: str | None = None, limit: int = 4) -> tuple[Example, ...]:
        """One from each of the first corpora."""
        found = (self.example(corpus, context, symbol) for corpus in range(min(len(self.corpora), limit)))
        return tuple(filter(None, found))

    def finding(self, context: Context, symbol: str, ending: str, *, more: int = 0, less: int | None = None) -> Finding:
        """The clause and its `ending`, with an example from corpus `more`, and the phrases that make up the pattern.

        With `less`, that corpus gives an example too, and the phrases are those that make up the gap between the two.
        """
        ending += _SENTENCE_LENGTH * (isinstance(self._phrasebook, Rhythm) and symbol == self._phrasebook.edge)
        sentence, unquoted = (f"{capital(own.clause(context, symbol))} {ending}" for own in (self, self.without_text()))
        if not self.corpora:
            return Finding(sentence, context, symbol)
        reach, sides = self._reach(context, symbol), [more] if less is None else [more, less]
        hits = [sampled_hits(self.corpora[side], context, symbol, self.skipped, MAX_READ) for side in sides]
        found = [by_phrase(self.corpora[side], own.sample, reach) for side, own in zip(sides, hits, strict=True)]
        shares: dict[str, float] = dict.fromkeys(found[0], 0.0)
        whole = 0.0
        for side, sign, own, phrases in zip(sides, (1, -1), hits, found, strict=False):
            rate = own.total / max(sampled_hits(self.corpora[side], context, None, self.skipped, 0).total, 1)
            read = sum(map(len, phrases.values()))
            whole += sign * rate
            for phrase in shares.keys() & phrases.keys():
                shares[phrase] += sign * rate * len(phrases[phrase]) / read
        comparable = whole > 0 and all(phrases or not own.total for phrases, own in zip(found, hits, strict=True))
        shares = {phrase: part / whole for phrase, part in shares.items() if comparable and len(found[0][phrase]) > 1}
        first = leading(shares)
        listed = tuple(
            Phrase(as_written(self.corpora[more], found[0][phrase], reach), shares[phrase]) for phrase in first
        )
        found[0] = {**{phrase: found[0][phrase] for phrase in first}, **found[0]}
        typical = [self._typical(phrases, own.middle) for phrases, own in zip(found, hits, strict=True)]
        examples = (self._example(side, context, own) for side, own in zip(sides, typical, strict=True))
        wording = phrases_sentence(listed, "the cases" if less is None else "the difference")
        return Finding(sentence, context, symbol, tuple(filter(None, examples)), listed, wording, unquoted=unquoted)

    @cached_property
    def _phrasebook(self) -> Phrasebook:
        return phrasebook_for(self.encoder, self.alphabet, self.spelling)

    def _phrasebook_of(self, symbols: Context) -> Phrasebook:
        known = all(self._phrasebook.knows(symbol) for symbol in symbols if symbol != START)
        return self._phrasebook if known else Phrasebook(self.spelling)

    def _reach(self, context: Context, symbol: str | None) -> Reach:
        phrasebook, encoder = self._phrasebook, encoder_of(self.encoder)
        if encoder.sparse:
            return Reach(-1, 0)
        pattern = [*(each for each in context if each != START), *([] if symbol is None else [symbol])]
        newest = int(symbol is None)
        oldest = newest + len(pattern) - 1 - (pattern[:1] == [phrasebook.edge])
        newest += pattern[-1:] == [" "] and phrasebook.edge == " "
        inside = phrasebook.inside_words or encoder.within_words
        spelt_out = encoder.verbatim and not inside and not any(each.startswith("⟨") for each in pattern)
        return Reach(oldest, newest, inside, one_more=spelt_out)

    def _shows(self, phrase: str) -> bool:
        """Whether a reader can see the pattern in it. The stresses of a numeral are not written."""
        return not (isinstance(self._phrasebook, Rhythm) and any(map(str.isdigit, phrase)))

    def _typical(self, phrases: Mapping[str, list[int]], otherwise: list[int]) -> list[int]:
        return next((positions for phrase, positions in phrases.items() if self._shows(phrase)), otherwise)

    def _such_as(self, context: Context, symbol: str | None, reach: Reach) -> str:
        if not isinstance(self._phrasebook, Named) or not self._phrasebook.illustrated:
            return ""
        words = self._commonest(context, symbol, 2, reach)
        return f" ({', '.join(map(quoted, words))})" if words else ""

    def _commonest(self, context: Context, symbol: str | None, limit: int, reach: Reach) -> list[str]:
        """Short phrases with the pattern, from the first corpus that has any. None that only repeats the symbols."""
        codes = {" ".join(context).lower(), self.spelling.context(context).lower(), (symbol or "").lower()}
        for index, corpus in enumerate(self.corpora[:3]):
            phrases = by_phrase(corpus, self.hits(index, context, symbol, _ENOUGH), reach, _ENOUGH)
            if not self._phrasebook.inside_words and codes & set(list(phrases)[:1]):
                return []
            if short := [
                phrase
                for phrase in filter(self._shows, phrases)
                if len(phrase) <= _LONGEST_AS_IN and phrase not in codes
            ]:
                return [shorten(as_written(corpus, phrases[phrase], reach), _LONGEST_AS_IN) for phrase in short[:limit]]
        return []

    def _example(self, corpus: int, context: Context, among: Sequence[int] | NDArray[np.int64]) -> Example | None:
        if not len(among):
            return None
        rhythm = isinstance(self._phrasebook, Rhythm) and self.corpora[corpus].spans is not None
        spelling = Spelling(self.alphabet, {NOTATION: "marks"}) if rhythm else self.spelling
        length = len(context) - (START in context)
        line = passage(self.corpora[corpus], spelling, int(among[len(among) // 2]), length, _WIDTH)
        return Example(self.names[corpus], corpus, line, spelling)


def in_marks(corpus: Corpus) -> Corpus:
    """A corpus of rhythm whose symbols are shown as stress marks. Any other is returned as it is."""
    if not is_rhythm(corpus):
        return corpus
    return corpus.with_symbol_names({**corpus.symbol_names, NOTATION: "marks"})


def is_rhythm(corpus: Corpus) -> bool:
    """In the five codes: a class table could give a digit another meaning."""
    return encoder_of(corpus.encoder).stress and not corpus.encoder.get("classes")


# Findings about how often a transition occurs in each corpus.

_CONSIDERED = 50


def per_thousand(rates: Floats) -> Floats:
    return np.round(1_000 * rates, 2)


def rate_finding(
    describer: PatternDescriber, transition: Context, rates: Sequence[float], places: Sequence[str]
) -> Finding:
    """A transition is a context and then its next symbol. `places` names each corpus, as in "in Austen"."""
    context, symbol = transition[:-1], transition[-1]
    encoder = encoder_of(describer.encoder)
    noun = "symbols" if encoder.boundary else f"{encoder.noun}s"  # spaces and sentence ends are counted too
    first, *others = (f"{1_000 * rate:,.{0 if rate >= 0.1 or not rate else 1 + (rate < 1e-3)}f}" for rate in rates)
    against = listing([f"{rate} {place}" for rate, place in zip(others, places[1:], strict=True)])
    ending = f"{first} times in 1,000 {noun} {places[0]}, against {against}."

    def sentence(own: PatternDescriber) -> str:
        said = f"{capital(own.clause(context, symbol) if context else own.noun(symbol) + ' occurs')} {ending}"
        return said + _SENTENCE_LENGTH * (encoder.stress and symbol == encoder.boundary)

    sides = [side for side in sorted(range(len(rates)), key=lambda side: (side > 0, -rates[side])) if rates[side]]
    found = describer.finding(context, symbol, ending, more=sides[0] if sides else 0)
    second = filter(None, (describer.example(side, context, symbol) for side in sides[1:2]))
    unquoted = sentence(describer.without_text())
    return replace(found, sentence=sentence(describer), unquoted=unquoted, examples=(*found.examples, *second))


def varied(ranked: Sequence[Context], limit: int) -> list[int]:
    """The places of the first transitions of which none lies within another. Those with pooled symbols come last.

    >>> varied([("a", "b"), ("b",), ("c", "a", "b"), ("c",)], 3)
    [0, 3]
    """
    chosen: list[int] = []
    for place in sorted(range(min(len(ranked), _CONSIDERED)), key=lambda place: OTHER in ranked[place]):
        if len(chosen) < limit and not any(_within(ranked[place], ranked[other]) for other in chosen):
            chosen.append(place)
    return chosen


def _within(first: Context, second: Context) -> bool:
    short, long = sorted((first, second), key=len)
    return any(long[start : start + len(short)] == short for start in range(len(long)))
