"""Contexts and transitions in plain words, with the texts' own examples."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.corpus.alphabet import NOTATION, START, Context, Spelling, make_alphabet
from vlmc_core.corpus.corpus import Corpus, distinct_names, merged_symbol_names
from vlmc_core.corpus.spooling import quotable
from vlmc_core.passages.findings import Example, Finding, Phrase
from vlmc_core.passages.lines import passage
from vlmc_core.passages.occurrences import hits_of
from vlmc_core.passages.phrases import Reach, as_written, by_phrase, leading, phrases_sentence
from vlmc_core.passages.voices import Named, Rhythm, Voice, voice_for
from vlmc_core.wording import capital, quoted, shorten

_ENOUGH = 400  # occurrences, to pick a typical one from
_WIDTH = 36  # characters on each side of an example
_LONGEST_AS_IN = 40

MARKS_KEY = (
    "In stress marks, / is a stressed syllable, × an unstressed one, | opens a prosodic word and ‖ ends a sentence."
)


@dataclass(frozen=True, eq=False)
class Gloss:
    """Puts one alphabet's patterns into words. With corpora, it also quotes them.

    >>> gloss = Gloss(("DET", "NOUN"), {}, {"as": "pos"})
    >>> gloss.clause(("DET",), "NOUN")
    'after a determiner, a noun follows'
    """

    alphabet: tuple[str, ...]
    symbol_names: Mapping[str, str]
    encoder: Mapping[str, Any]
    corpora: tuple[Corpus, ...] = ()
    skipped: int = 0  # the first symbols of each run, which the count left out

    @classmethod
    def of(cls, corpora: Iterable[Corpus], *, depth: int = 0, start: str = "drop") -> Gloss:
        """With the `depth` and `start` of a fit, every example is one that the fit counted."""
        corpora = tuple(corpora)
        alphabet = make_alphabet(chain.from_iterable(corpus.alphabet for corpus in corpora))
        alike = len({str(corpus.encoder.get("as")) for corpus in corpora}) == 1
        encoder = corpora[0].encoder if alike else {}
        quoted_from = tuple(map(quotable, corpora))
        return cls(alphabet, merged_symbol_names(corpora), encoder, quoted_from, depth if start == "drop" else 0)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return distinct_names(corpus.name for corpus in self.corpora)

    @property
    def key(self) -> str:
        """What a reader must know to read the sentences. Empty but for rhythm."""
        if not isinstance(self._voice, Rhythm):
            return ""
        return f"A prosodic word is a stressed word with the function words before it. {MARKS_KEY}"

    def without_text(self) -> Gloss:
        return replace(self, corpora=())

    def noun(self, symbol: str) -> str:
        """Such as "a determiner". A tag comes with its commonest words."""
        voice = self._voice_of((symbol,))
        return voice.noun(symbol) + self._such_as((), symbol, Reach(0, 0))

    def when(self, context: Context, symbol: str | None = None) -> str:
        """Such as "after a determiner (“the”, “a”)", quoting cases that `symbol` follows. Empty for the root."""
        past = tuple(each for each in context if each != START)
        voice = self._voice_of(past)
        if not past:
            return "at the start of a document" if context else ""
        said = f"when a document opens with {voice.run(past)}" if START in context else voice.when(past)
        if len(past) == 1 and isinstance(voice, Named):
            return said + self._such_as(context, symbol, Reach(1, 1))
        unmarked = not {"/", "×"} & set(said) and past != ("4",)
        asides = [voice.marks(past)] if isinstance(voice, Rhythm) and unmarked else []
        spelt_out = len(past) > 2 and past[0] == past[-1] == " " and self.encoder.get("as") == "letters"
        if (
            voice.illustrated
            and not spelt_out
            and (phrase := self._commonest(context, symbol, 1, self._reach(context, None)))
        ):
            asides.append(f"as in {quoted(phrase[0])}")
        return f"{said} ({', '.join(asides)})" if asides else said

    def then(self, context: Context, symbol: str) -> str:
        """What comes next, as a clause: "a noun follows"."""
        voice = self._voice_of((*context, symbol))
        said = voice.then(context, symbol)
        noun = voice.noun(symbol)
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
        return self._example(corpus, context, next(iter(phrases.values()), hits.tolist()))

    def examples(self, context: Context, symbol: str | None = None, most: int = 4) -> tuple[Example, ...]:
        """One from each of the first corpora."""
        found = (self.example(corpus, context, symbol) for corpus in range(min(len(self.corpora), most)))
        return tuple(filter(None, found))

    def finding(self, context: Context, symbol: str, ending: str, *, more: int = 0, less: int | None = None) -> Finding:
        """The clause and its `ending`, with an example from corpus `more`, and the phrases that make up the pattern.

        With `less`, that corpus gives an example too, and the phrases are those that make up the gap between the two.
        """
        sentence, unquoted = (f"{capital(g.clause(context, symbol))} {ending}" for g in (self, self.without_text()))
        if not self.corpora:
            return Finding(sentence, context, symbol)
        reach, sides = self._reach(context, symbol), [more] if less is None else [more, less]
        hits = [self.hits(side, context, symbol) for side in sides]
        found = [by_phrase(self.corpora[side], own, reach) for side, own in zip(sides, hits, strict=True)]
        shares: dict[str, float] = dict.fromkeys(found[0], 0.0)
        whole = 0.0
        for side, sign, own, phrases in zip(sides, (1, -1), hits, found, strict=False):
            rate = len(own) / max(len(self.hits(side, context, None)), 1)
            read = sum(map(len, phrases.values()))
            whole += sign * rate
            for phrase in shares.keys() & phrases.keys():
                shares[phrase] += sign * rate * len(phrases[phrase]) / read
        comparable = whole > 0 and all(phrases or not len(own) for phrases, own in zip(found, hits, strict=True))
        shares = {phrase: part / whole for phrase, part in shares.items() if comparable and len(found[0][phrase]) > 1}
        first = leading(shares)
        listed = tuple(
            Phrase(as_written(self.corpora[more], found[0][phrase], reach), shares[phrase]) for phrase in first
        )
        typical = [next(iter(phrases.values()), own) for phrases, own in zip(found, hits, strict=True)]
        typical[0] = found[0][first[0]] if first else typical[0]
        examples = (self._example(side, context, own) for side, own in zip(sides, typical, strict=True))
        wording = phrases_sentence(listed, "the cases" if less is None else "the gap")
        return Finding(sentence, context, symbol, tuple(filter(None, examples)), listed, wording, unquoted=unquoted)

    @cached_property
    def _voice(self) -> Voice:
        return voice_for(self.encoder, self.alphabet, self.spelling)

    def _voice_of(self, symbols: Context) -> Voice:
        known = all(self._voice.knows(symbol) for symbol in symbols if symbol != START)
        return self._voice if known else Voice(self.spelling)

    def _reach(self, context: Context, symbol: str | None) -> Reach:
        voice = self._voice
        if self.encoder.get("as") == "punctuation":  # whole clauses lie between its symbols
            return Reach(-1, 0)
        pattern = [*(each for each in context if each != START), *([] if symbol is None else [symbol])]
        newest = int(symbol is None)
        oldest = newest + len(pattern) - 1 - (pattern[:1] == [voice.edge])
        newest += pattern[-1:] == [" "] and voice.edge == " "
        spelt_out = self.encoder.get("as") == "words" and not any(each.startswith("⟨") for each in pattern)
        inside = voice.inside_words or self.encoder.get("as") in ("rhythm", "letters", "consonants-vowels")
        return Reach(oldest, newest, inside, one_more=spelt_out)

    def _such_as(self, context: Context, symbol: str | None, reach: Reach) -> str:
        if not isinstance(self._voice, Named) or not self._voice.illustrated:
            return ""
        words = self._commonest(context, symbol, 2, reach)
        return f" ({', '.join(map(quoted, words))})" if words else ""

    def _commonest(self, context: Context, symbol: str | None, most: int, reach: Reach) -> list[str]:
        """Short phrases with the pattern, from the first corpus that has any. None that only repeats the symbols."""
        codes = {" ".join(context).lower(), self.spelling.context(context).lower(), (symbol or "").lower()}
        for index, corpus in enumerate(self.corpora[:3]):
            phrases = by_phrase(corpus, self.hits(index, context, symbol, _ENOUGH), reach, _ENOUGH)
            if not self._voice.inside_words and codes & set(list(phrases)[:1]):
                return []
            if short := [phrase for phrase in phrases if len(phrase) <= _LONGEST_AS_IN and phrase not in codes]:
                return [shorten(as_written(corpus, phrases[phrase], reach), _LONGEST_AS_IN) for phrase in short[:most]]
        return []

    def _example(self, corpus: int, context: Context, among: Sequence[int] | NDArray[np.int64]) -> Example | None:
        if not len(among):
            return None
        rhythm = isinstance(self._voice, Rhythm) and self.corpora[corpus].spans is not None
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
    return corpus.encoder.get("as") == "rhythm" and not corpus.encoder.get("classes")
