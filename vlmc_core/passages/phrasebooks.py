"""How each kind of symbol is put into words. A context is an adverbial, and a next symbol is a clause."""

import re
from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import Any

from vlmc_core.corpus.alphabet import NOTATION, START, Context, Spelling
from vlmc_core.encoding.options import OTHER, encoder_of, filters_words
from vlmc_core.encoding.rhythm.code import SYMBOL_NAMES as RHYTHM_NAMES
from vlmc_core.encoding.tiers import NONE
from vlmc_core.wording import listing, quoted, shorten

# What tags and marks are called: Universal Dependencies' word classes and relations, and the Penn Treebank's tags.


def _names(listed: str) -> dict[str, str]:
    return dict(entry.strip().split(" ", 1) for entry in listed.split(";"))


UNIVERSAL = _names(
    """ADJ adjective; ADP adposition; ADV adverb; AUX auxiliary; CCONJ coordinating conjunction; DET determiner;
    INTJ interjection; NOUN noun; NUM numeral; PART particle; PRON pronoun; PROPN proper noun; PUNCT punctuation mark;
    SCONJ subordinating conjunction; SYM symbol; VERB verb; X unclassified word"""
)

PENN = _names(
    """CC coordinating conjunction; CD numeral; DT determiner; EX existential “there”; FW foreign word;
    IN preposition or subordinator; JJ adjective; JJR comparative adjective; JJS superlative adjective; MD modal;
    NN singular noun; NNS plural noun; NNP singular proper noun; NNPS plural proper noun; PDT predeterminer;
    POS possessive ending; PRP personal pronoun; PRP$ possessive pronoun; RB adverb; RBR comparative adverb;
    RBS superlative adverb; RP particle; UH interjection; VB base-form verb; VBD past-tense verb; VBG -ing form;
    VBN past participle; VBP present-tense verb; VBZ third-person singular verb; WDT wh-determiner; WP wh-pronoun;
    WP$ possessive wh-pronoun; WRB wh-adverb"""
)

RELATIONS = _names(
    """acl adnominal clause's head; advcl adverbial clause's head; advmod adverbial modifier; amod adjectival modifier;
    appos apposition; aux auxiliary; case case marker; cc coordinator; ccomp complement clause's head; clf classifier;
    compound part of a compound; conj conjunct; cop copula; csubj subject clause's head; det determiner;
    discourse discourse marker; expl expletive; fixed part of a fixed expression; flat part of a flat name;
    iobj indirect object; mark subordinator; nmod nominal modifier; nsubj subject; nummod numeric modifier; obj object;
    obl oblique; parataxis paratactic clause's head; punct punctuation mark; root sentence's head; vocative vocative;
    xcomp open complement's head"""
)

PUNCTUATION = {
    **_names(
        ', comma; . full stop; : colon; ? question mark; ! exclamation mark; " quotation mark; — dash; … ellipsis'
    ),
    **_names("( opening bracket; ) closing bracket; w run of words"),
    ";": "semicolon",
}

_LENGTH_NAME = re.compile(r"[a-z]+ letters?( or more)?")
_DURATION_NAME = re.compile(r"(under )?[0-9.,]+( to [0-9.,]+)? ms( or more)?")
_LONGEST = 60  # characters of a context


class Phrasebook:
    """For ready-made symbols, and for any that the user has named."""

    edge: str | None = None  # a symbol that stands between words or sentences, and has no text of its own
    inside_words = False
    illustrated = True  # words of the text say more than the symbols do
    rarer = "a rarer symbol"

    def __init__(self, spelling: Spelling, alphabet: Sequence[str] = (), settings: Mapping[str, Any] = {}) -> None:
        """The registry gives every phrasebook these three, and some need the last two."""
        self.spelling = spelling

    def knows(self, symbol: str) -> bool:
        """False where the user's own name must be used."""
        return not self.spelling.names.get(symbol)

    def noun(self, symbol: str) -> str:
        if name := self.spelling.names.get(symbol):
            return quoted(name)
        return self.rarer if symbol == OTHER else quoted(shorten(self.spelling.sign(symbol), _LONGEST))

    def run(self, symbols: Context) -> str:
        if len(symbols) > 1 and not self.spelling.joiner and not any(map(self.spelling.names.get, symbols)):
            return quoted(self.spelling.context(symbols))
        return " then ".join(map(self.noun, symbols))

    def when(self, context: Context) -> str:
        return f"after {self.run(context)}"

    def then(self, context: Context, symbol: str) -> str:
        return f"{self.noun(symbol)} {'follows' if context else 'occurs'}"


class Named(Phrasebook):
    """Symbols that stand for kinds of thing, such as tags."""

    def __init__(self, spelling: Spelling, kinds: Mapping[str, str], given: Mapping[str, str] | None = None) -> None:
        super().__init__(spelling)
        own = {symbol: name for symbol, name in spelling.names.items() if name != (given or {}).get(symbol)}
        self.kinds = {symbol: kind for symbol, kind in kinds.items() if symbol not in own}

    def knows(self, symbol: str) -> bool:
        return True

    def noun(self, symbol: str) -> str:
        kind = self.kinds.get(symbol)
        return super().noun(symbol) if kind is None else f"{'an' if kind[0] in 'aeiou-' else 'a'} {kind}"

    def run(self, symbols: Context) -> str:
        if len(symbols) == 1:
            return self.noun(symbols[0])
        return " + ".join(self.kinds.get(symbol) or Phrasebook.noun(self, symbol) for symbol in symbols)


class Punctuation(Named):
    illustrated = False

    def __init__(self, spelling: Spelling, alphabet: Sequence[str], settings: Mapping[str, Any]) -> None:
        super().__init__(spelling, PUNCTUATION, {"w": "words"})


def tags(spelling: Spelling, alphabet: Sequence[str], settings: Mapping[str, Any], *, at_least: int = 0) -> Phrasebook:
    """By the tag set that has most of the symbols, and `at_least` so many."""
    for tag_set in (UNIVERSAL, PENN):
        known = sum(symbol in tag_set for symbol in alphabet)
        if 2 * known > len(alphabet) and known >= at_least:
            return Named(spelling, tag_set)
    return Phrasebook(spelling)


def relations(spelling: Spelling, alphabet: Sequence[str], settings: Mapping[str, Any]) -> Phrasebook:
    return Named(spelling, RELATIONS)


def features(spelling: Spelling, alphabet: Sequence[str], settings: Mapping[str, Any]) -> Phrasebook:
    feature = settings.get("feature")
    kinds = {symbol: f"word with {feature}={symbol}" for symbol in alphabet if symbol != OTHER}
    return Named(spelling, {**kinds, NONE: f"word without {feature}"})


def durations(spelling: Spelling, alphabet: Sequence[str], settings: Mapping[str, Any]) -> Phrasebook:
    given = {symbol: name for symbol, name in spelling.names.items() if _DURATION_NAME.fullmatch(name)}
    return Named(spelling, {symbol: f"interval of {name}" for symbol, name in given.items()}, given)


class Words(Phrasebook):
    illustrated = False

    def __init__(self, spelling: Spelling, alphabet: Sequence[str] = (), settings: Mapping[str, Any] = {}) -> None:
        super().__init__(spelling)
        top, listed = settings.get("top"), settings.get("vocabulary")
        # A stop list leaves out the commonest words, and a user's own list may hold any.
        is_top = top and not filters_words(settings) and (not listed or len(listed) == top)
        self.others = f"outside the {top:,} commonest" if is_top else "outside the list"
        self.rarer = f"a word {self.others}"

    def run(self, symbols: Context) -> str:
        if OTHER not in symbols:
            return quoted(shorten(" ".join(symbols), _LONGEST))
        if set(symbols) == {OTHER} and len(symbols) > 1:
            return f"{len(symbols)} words {self.others}"
        return " + ".join(map(self.noun, symbols))


class Lengths(Phrasebook):
    def knows(self, symbol: str) -> bool:
        name = self.spelling.names.get(symbol)
        return symbol.rstrip("+").isdigit() and (not name or bool(_LENGTH_NAME.fullmatch(name)))

    def noun(self, symbol: str) -> str:
        return f"a word of {self.spelling.names.get(symbol) or symbol + ' letters'}"

    def run(self, symbols: Context) -> str:
        if len(symbols) == 1:
            return self.noun(symbols[0])
        return f"words of {listing([symbol.replace('+', ' or more') for symbol in symbols], 12)} letters"


class Letters(Phrasebook):
    edge = " "
    inside_words = True
    rarer = "a rarer letter"

    def knows(self, symbol: str) -> bool:
        return symbol != OTHER and self.spelling.names.get(symbol, "") in ("", "space" * (symbol == " "))

    def noun(self, symbol: str) -> str:
        return "a space" if symbol == " " else self.run((symbol,))

    def run(self, symbols: Context) -> str:
        return quoted(shorten("".join(symbols), _LONGEST))

    def when(self, context: Context) -> str:
        opens, closes = context[0] == " ", context[-1] == " "
        inner = context[opens : len(context) - closes]
        if not inner:
            return "at the start of a word"
        if " " in inner:
            last = len(context) - context[::-1].index(" ")
            if not closes:
                return f"{self.when(context[last - 1 :])} {self.when(context[:last])}"
            return f"after {'the words' if opens else 'words that end in'} {self.run(inner)}"
        if closes:
            return f"after {self.whole(inner)}" if opens else f"after a word that ends in {self.run(inner)}"
        return f"when a word opens with {self.run(inner)}" if opens else f"after {self.run(inner)}"

    def whole(self, letters: Context) -> str:
        return f"the word {self.run(letters)}"

    def then(self, context: Context, symbol: str) -> str:
        if symbol == " ":
            return "the word ends" if context else "a word ends"
        if context[-1:] == (" ",):
            return f"{'the first letter is' if len(context) == 1 else 'the next word opens with'} {self.noun(symbol)}"
        return super().then(context, symbol)


class ConsonantsAndVowels(Letters):
    _NAMES: Mapping[str, str] = {"C": "consonant", "V": "vowel", " ": "space"}

    def knows(self, symbol: str) -> bool:
        return symbol in self._NAMES and self.spelling.names.get(symbol, "") in ("", self._NAMES[symbol])

    def run(self, symbols: Context) -> str:
        if len(symbols) > 2:
            return "".join(symbols)
        if len(symbols) == 1:
            return f"a {self._NAMES[symbols[0]]}"
        first, second = (self._NAMES[symbol] for symbol in symbols)
        return f"two {first}s" if first == second else f"{first} + {second}"

    def whole(self, letters: Context) -> str:
        return f"a word that is just {self.run(letters)}"


class Rhythm(Phrasebook):
    edge = "4"
    inside_words = True

    def knows(self, symbol: str) -> bool:
        return symbol in RHYTHM_NAMES and self.spelling.names.get(symbol) == RHYTHM_NAMES[symbol]

    def marks(self, symbols: Context) -> str:
        return Spelling((), {NOTATION: "marks"}).context(symbols)

    def noun(self, symbol: str) -> str:
        if symbol == "4":
            return "the end of a sentence"
        return f"{_syllables((symbol,))} {'inside' if symbol in '01' else 'that opens'} a prosodic word"

    def run(self, symbols: Context) -> str:
        return self.noun(symbols[0]) if len(symbols) == 1 else f"the rhythm {self.marks(symbols)}"

    def when(self, context: Context) -> str:
        if context == ("4",):
            return "at the start of a sentence"
        opens = context[0] == "4"
        word = context[opens:]
        if len(word) <= 4 and word[0] != "4" and set(word[1:]) <= {"0", "1"}:
            if word[0] in "23":
                return f"when a {'sentence' if opens else 'prosodic word'} opens {_opening(word)}"
            return f"after {_syllables(word)} inside a prosodic word"
        if context[-1] == "4" and "4" not in context[:-1]:
            return f"after a sentence that ends in {self.marks(context[:-1])}"
        return f"when a sentence opens with the rhythm {self.marks(word)}" if opens else f"after {self.run(context)}"

    def then(self, context: Context, symbol: str) -> str:
        if not context or context == (START,):
            return "a sentence ends" if symbol == "4" else super().then(context, symbol)
        stressed = symbol in "13"
        if symbol == "4":
            return "the sentence ends"
        if context[-1] == "4":
            which = "the first syllable" if len(context) == 1 else "the next one's first syllable"
            return f"{which} is {'stressed' if stressed else 'unstressed'}"
        if symbol == "3" and context[-1] in "13":
            return "a second stress comes next"
        if symbol in "23":
            return f"a new prosodic word opens on {_syllables((symbol,))}"
        return "the stress comes next" if stressed else "the same prosodic word goes on with an unstressed syllable"


def _syllables(word: Context) -> str:
    stresses = ["stressed" if symbol in "13" else "unstressed" for symbol in word]
    if len(word) == 1:
        return f"{'a' if word[0] in '13' else 'an'} {stresses[0]} syllable"
    if len(set(stresses)) == 1:
        return f"{('two', 'three', 'four')[len(word) - 2]} {stresses[0]} syllables"
    return "–".join(stresses)


def _opening(word: Context) -> str:
    said = _syllables(word)
    return said if "–" in said else f"on {said}"


def phrasebook_for(settings: Mapping[str, Any], alphabet: Sequence[str], spelling: Spelling) -> Phrasebook:
    """The encoder's own. Symbols that come without one may still be recognised as rhythm or as tags."""
    encoder = encoder_of(settings)
    if settings.get("place_in_line"):
        return Phrasebook(spelling)
    if any(spelling.names.get(symbol) == RHYTHM_NAMES[symbol] for symbol in "23"):
        return Rhythm(spelling)
    if encoder.phrasebook is None or (encoder.verbatim and settings.get("classes")):  # classes spell nothing
        return tags(spelling, alphabet, settings, at_least=6)
    return resolve_name(encoder.phrasebook)(spelling, alphabet, settings)
