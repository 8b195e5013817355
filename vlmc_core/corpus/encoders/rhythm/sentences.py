"""Where sentences end."""

import numpy as np
import regex

from vlmc_core.arrays import Flags
from vlmc_core.corpus.encoders.rhythm.lexicon import Lexicon
from vlmc_core.corpus.encoders.tokens import Tokens, plain

_NONE, _STOP, _SOFT, _ABBREVIATION = range(4)
_OTHER, _LOWER, _OPENER = range(3)
_SOFT_MARKS = ".…?!？！؟‼‽⁇⁈⁉﹖﹗፧\u037e"
_TERMINAL = regex.compile(r"(?!၊)[\p{Sentence_Terminal}។៕།༎]")  # the Burmese ၊ is a comma
# What keyboards give for the Greek question mark, the Armenian full stop and the danda.
_STAND_INS = {
    "el": ";",
    "grc": ";",
    "hy": ":",
    "hyw": ":",
    **dict.fromkeys(["hi", "mr", "ne", "bn", "as", "pa", "or"], "|"),
}


def sentence_ends(tokens: Tokens, lexicon: Lexicon, *, line_ends: bool, divided: Flags) -> Flags:
    """Whether a sentence ends after each token.

    A full stop ends one, unless it is glued to a word in lower case, as in file.txt. So do ?, ! and an ellipsis, unless
    the sentence goes on in lower case after an ellipsis, a quotation mark or a dash. An abbreviation ends one only
    before a capitalised function word, and a title never. A blank line and a document's end always do, and nothing
    else does in the documents that come `divided` into sentences.
    """
    kind = tokens.each((_kind(form, lexicon) for form in tokens.forms), np.uint8)
    kind[np.repeat(divided, np.diff(tokens.offsets))] = _NONE
    ends = np.append(tokens.line_breaks[1:] >= (1 if line_ends else 2), True)[: len(kind)]
    marks, words = np.flatnonzero(kind), np.flatnonzero(tokens.is_word)
    if not len(words):
        return ends
    following = words[np.minimum(np.searchsorted(words, marks, side="right"), len(words) - 1)]
    case = tokens.each((_case(form, lexicon) for form in tokens.forms), np.uint8)[following]
    case[following <= marks] = _OTHER
    glued = tokens.start[following] == tokens.end[marks]
    trails_off = tokens.each((form[0] in ".…" for form in tokens.forms), np.bool_)[marks]
    ends[marks] |= np.select(
        [kind[marks] == _STOP, kind[marks] == _SOFT],
        [~(glued & (case == _LOWER)), (case != _LOWER) | ((following == marks + 1) & ~trails_off)],
        case == _OPENER,
    )
    return ends


def _kind(form: str, lexicon: Lexicon) -> int:
    if form[0].isalnum():
        return _ABBREVIATION if form[-1] == "." and plain(form).lower() not in lexicon.language.titles else _NONE
    if form != "." and form[0] in _SOFT_MARKS:
        return _SOFT
    return _STOP if _TERMINAL.match(form) or form == _STAND_INS.get(lexicon.language.code) else _NONE


def _case(form: str, lexicon: Lexicon) -> int:
    if form[0].islower():
        return _LOWER
    return _OPENER if lexicon.lower(plain(form)) in lexicon.function_words else _OTHER
