"""From a written token to the words that are said for it: dá-me is one, 1.500 is three, and a comma is none."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import regex

from vlmc_core.encoding import languages
from vlmc_core.encoding.rhythm import espeak
from vlmc_core.encoding.rhythm.corrections import Said, parse_corrections
from vlmc_core.encoding.rhythm.english import english
from vlmc_core.encoding.rhythm.language import Language, Pronunciation, Span, spelled_out
from vlmc_core.encoding.rhythm.portuguese import portuguese
from vlmc_core.encoding.rhythm.spanish import spanish
from vlmc_core.encoding.tokens import MARK, WORD, graphemes, plain
from vlmc_core.replication import Progress

# Numbers as they are said, by Unicode's spell-out rules.

NUMBER = r"\d+(?:[.,]\d+)*(?:\.?[ºª]|(?:st|nd|rd|th|'?s)$)?"

_LONGEST = 15  # digits; a longer run is a code, and is read digit by digit
_ORDINALS = {"º": "-masculine", "ª": "-feminine", "st": "", "nd": "", "rd": "", "th": ""}


def say_number(number: str, language: Language) -> list[str]:
    """
    >>> say_number("1.500,25", Language("pt", list, decimal_word="vírgula"))
    ['mil', 'e', 'quinhentos', 'vírgula', 'vinte', 'e', 'cinco']
    """
    digits = number.rstrip("ºªstndrh'.")
    ending = number[len(digits) :].lstrip(".'")
    thousands = "," if language.decimal_mark == "." else "."
    whole, *fractions = re.split("[.,]", re.sub(rf"\{thousands}(?=\d{{3}}(?!\d))", "", digits))
    if ending in _ORDINALS:
        rules = f"spellout-ordinal{_ORDINALS[ending]}"
    else:
        rules = "spellout-numbering" + "-year" * (whole == digits and len(whole) == 4)
    words = _say(whole, rules, language.code)
    for fraction in fractions:
        parts = list(fraction) if language.code == "en" else [fraction]
        words += language.decimal_word.split()
        words += [word for part in parts for word in _say(part, "spellout-numbering", language.code)]
    return words


def _say(digits: str, rules: str, code: str) -> list[str]:
    engine = _engine(code.partition("-")[0])
    if len(digits) > _LONGEST or (len(digits) > 1 and digits[0] == "0"):
        return [word for digit in digits for word in _say(digit, "spellout-numbering", code)]
    if engine is None or not digits.isdecimal():
        return [digits]  # eSpeak NG reads it
    if rules not in engine.rulesets or int(digits) > 10**6:
        rules = "spellout-numbering"
    return re.split(r"[\s,-]+", engine.format_number(int(digits), ruleset_names=[rules]).text.lower())


@cache
def _engine(code: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(code) if code in ("pt", "es", "en") else None


# Words, abbreviations and signs.

MAX_WORD = 100  # characters; a longer token is not a word, and is skipped

_ADDRESS = r"(?:https?://|www\.)\S*[\w/]|[\w.+-]{1,64}@\w[\w.-]*\w"
_IS_ADDRESS = re.compile(_ADDRESS)
_INITIALS = r"(?:[A-Za-z]\.){2,}|[A-HJ-Z]\.(?!\.)"
_PART = regex.compile(rf"(?P<number>{NUMBER})|\p{{L}}[\p{{L}}\p{{M}}']*")
_ROMAN = re.compile("(?=..)(X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_UNITS = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]


class Word(NamedTuple):
    syllables: Sequence[Span]  # places in the token
    stress: int  # for a function word, where the stress falls if it gets one
    weak: bool = False  # a function word
    leans_back: bool = False  # and one that stays unstressed at the end of a sentence
    guessed: bool = False


class _Piece(NamedTuple):
    text: str  # what is pronounced
    start: int
    end: int
    written: bool = True  # the text is what stands from start to end
    after_hyphen: bool = False
    last: bool = False


class Lexicon:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.language = _language(settings)
        turkic = languages.is_turkic(self.language.code)
        self.lower = partial(languages.lower, turkic=turkic)
        self.function_words = {plain(self.lower(word)) for word in settings["function_words"]}
        self.corrections = parse_corrections(settings["corrections"], turkic=turkic)
        whole = [word for word in (*self.language.readings, *self.corrections) if len(word) > 1 and word[-1] in ".$º"]
        self.pattern = regex.compile(
            rf"{_ADDRESS}|(?i:\L<whole>)(?!\.)|{_INITIALS}|(?:[$€£](?=\d))?{WORD}|{MARK}", whole=whole or ["etc."]
        )

    def read(self, forms: Sequence[str], progress: Progress | None = None) -> Iterator[list[Word]]:
        """The words of each token."""
        for first in range(0, len(forms), self.language.batch):
            batch = forms[first : first + self.language.batch]
            pieces = [self._pieces(plain(form)) for form in batch]
            texts = sorted({piece.text for own in pieces for piece in own if piece.text[-1] != "."})
            said = dict(zip(texts, self.language.pronounce(texts), strict=True))
            for form, own in zip(batch, pieces, strict=True):
                yield _placed(form, self._words(own, said))
            if progress is not None:
                progress((first + len(batch)) / len(forms))

    def _pieces(self, token: str) -> list[_Piece]:
        lower, size, readings = self.lower(token), len(token), self.language.readings
        if lower in self.corrections:
            return [_Piece(lower, 0, size, len(lower) == size)]
        if reading := readings.get(token) or readings.get(lower):
            return [_Piece(word, 0, size, False) for word in reading.split()]
        if size > MAX_WORD:
            return []
        if token.isalpha() and not token.isupper() and len(lower) == size:
            return [_Piece(lower, 0, size)]
        if _IS_ADDRESS.fullmatch(token):
            return []
        if token[0] in "$€£":
            return (
                [
                    *(piece._replace(start=0, end=size, written=False) for piece in self._pieces(token[1:])),
                    *(_Piece(word, 0, size, False) for word in readings.get(token[0], "").split()),
                ]
                if size > 1
                else []
            )
        if token[0].isalpha() and token[-1] == ".":
            return [_Piece(token, 0, size)]
        if roman := _ROMAN.fullmatch(token):
            value = 10 * len(roman[1]) + _ROMAN_UNITS.index(roman[2])
            return [_Piece(word, 0, size, False) for word in say_number(str(value), self.language)]
        pieces = []
        for part in _PART.finditer(token):
            start, end = part.span()
            if part["number"]:
                pieces += [_Piece(word, start, end, False) for word in say_number(part[0], self.language)]
            else:
                text = part[0] if part[0].isupper() and len(part[0]) <= 5 else self.lower(part[0])
                pieces.append(
                    _Piece(text, start, end, len(text.lower()) == end - start, token[start - 1] == "-", end == size)
                )
        return pieces

    def _words(self, pieces: Sequence[_Piece], said: Mapping[str, Pronunciation]) -> list[Word]:
        words: list[Word] = []
        for piece in pieces:
            lower = self.lower(piece.text)
            if lower in self.corrections:
                words += _corrected(piece, self.corrections[lower])
                continue
            syllables, stress, guessed = self._initials(lower) if lower[-1] == "." else said[piece.text]
            if not piece.written:
                syllables = [(piece.start, piece.end)] * len(syllables)
            elif piece.start:
                syllables = [(piece.start + start, piece.start + end) for start, end in syllables]
            if words and piece.after_hyphen and lower in self.language.hyphen_clitics:
                words[-1] = words[-1]._replace(syllables=[*words[-1].syllables, *syllables], weak=False)
            elif syllables:
                # The last part of a compound, as in built-in, has nothing to lean on.
                weak = lower in self.function_words and not (piece.after_hyphen and piece.last)
                words.append(Word(syllables, stress, weak, weak and lower in self.language.final_clitics, guessed))
        return words

    def _initials(self, dotted: str) -> Pronunciation:
        syllables, stress, _ = spelled_out(dotted[::2], self.language.letter_names)
        return Pronunciation([(2 * start, min(2 * end, len(dotted) - 1)) for start, end in syllables], stress)


def _language(settings: Mapping[str, Any]) -> Language:
    code = settings["language"]
    if code == "pt":
        return portuguese(final_hiatus=settings["final_hiatus"])
    return spanish() if code == "es" else english() if code == "en" else espeak.language(code)


def _corrected(piece: _Piece, reading: Sequence[Said]) -> list[Word]:
    syllables = [syllable for word in reading for syllable in word.syllables]
    spans: Iterator[Span]
    spelled = re.fullmatch("-?".join(f"({re.escape(syllable)})" for syllable in syllables), piece.text.lower())
    if piece.written and spelled:
        spans = ((piece.start + start, piece.start + end) for start, end in spelled.regs[1:])
    else:
        spans = iter([(piece.start, piece.end)] * len(syllables))
    return [Word([next(spans) for _ in word.syllables], word.stress or 0, word.stress is None) for word in reading]


def _placed(form: str, words: list[Word]) -> list[Word]:
    """Move the syllables from the token's plain spelling to the token as written, where the two differ in length."""
    if form.isascii() or len(plain(form)) == len(form):
        return words
    place = [start for letter, start, _ in graphemes(form) for _ in letter] + [len(form)]
    last = len(place) - 1
    return [
        word._replace(syllables=[(place[min(start, last)], place[min(end, last)]) for start, end in word.syllables])
        for word in words
    ]
