"""Making sure that a symbol means the same in every text, as a difference of encoding would pass for one of style."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.corpus.alphabet import make_alphabet
from vlmc_core.corpus.corpus import Corpus, distinct_names, on_one_alphabet
from vlmc_core.encoding.encode import EMPTY_DOCUMENTS
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.encoding.recoding import meaning_of, recode
from vlmc_core.encoding.settings import ENCODED_DIFFERENTLY, encoder_for, overruled
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.wording import listing

MANY_WORDS: Mapping[str, Any] = {"as": "words", "top": 300}
"""The default level for prose in attribution and similarity, as is usual in stylometry."""

_COMMON = 0.05  # of a corpus's symbols: that another lacks such a one is suspicious
_FEW_WORDS = 100


def alike_corpora(given: Sequence[Corpus]) -> tuple[list[Corpus], list[Notice]]:
    """On one alphabet and with distinct names, and with any notices."""
    names = distinct_names(corpus.name for corpus in given)
    corpora = [replace(corpus, name=name) for corpus, name in zip(given, names, strict=True)]
    notices = [notice for other in corpora[1:] for notice in _mismatch_notices(corpora[0], other)]
    if _own_words(corpora):
        corpora = recode(corpora, corpora[0].encoder)
        text = "Each corpus had its own list of frequent words, so they were encoded again with one list."
        notices = [Notice("shared_vocabulary", text, "info")]
    common = {c.alphabet[code] for c in corpora for code in np.flatnonzero(c.frequencies >= _COMMON * max(len(c), 1))}
    notices += alphabet_notices(names, (common.intersection(corpus.alphabet) for corpus in corpora))[:1]
    corpora = on_one_alphabet(corpora)
    if has_few_words(corpora[0]):
        text = (
            f"Only {len(corpora[0].alphabet) - 1} words are kept. Differences of style show better with a few hundred."
        )
        notices.append(Notice("few_words", text))
    return corpora, [*serious_notices(given), *notices, *_empty_notices(corpora)]


def alike_unknown(unknown: Corpus, known: Corpus) -> tuple[Corpus, list[Notice]]:
    """With the candidates' words, and without its empty documents."""
    if not len(unknown):
        raise InputError(f"{unknown.name} has no symbols, so it resembles nothing. Give a text that is not empty.")
    notices = _mismatch_notices(known, unknown)
    if by_words(known) and by_words(unknown) and (notices or _own_words([known, unknown])) and has_text(unknown):
        unknown, notices = recode([unknown], encoder_for(known.encoder, known.alphabet))[0], []
    own = set(known.alphabet)
    strange = [code for code, symbol in enumerate(unknown.alphabet) if symbol not in own and unknown.frequencies[code]]
    if OTHER not in own and (share := unknown.frequencies[strange].sum() / len(unknown)) >= _COMMON:
        text = (
            f"{share:.0%} of {unknown.name} is symbols that no candidate has: "
            f"{listing([repr(unknown.alphabet[code]) for code in strange])}. Check that all are encoded alike."
        )
        notices.append(Notice("unknown_symbols", text))
    return without_empty(unknown), [*serious_notices([unknown]), *notices, *_empty_notices([unknown])]


def alphabet_notices(corpus_names: Iterable[str], alphabets: Iterable[Iterable[str]]) -> list[Notice]:
    """Names the symbols that a corpus lacks while another has them."""
    own = dict(zip(corpus_names, map(set, alphabets), strict=True))
    union = set().union(*own.values())
    return [
        Notice(
            "missing_symbols",
            f"{name} lacks {listing([repr(symbol) for symbol in make_alphabet(union - symbols)])}, which others have. "
            "That is harmless for a rare symbol. For a common one, check that the corpora are encoded alike.",
        )
        for name, symbols in own.items()
        if symbols != union
    ]


def without_empty(corpus: Corpus) -> Corpus:
    filled = np.flatnonzero(np.diff(corpus.offsets))
    return corpus if len(filled) == len(corpus.documents) else corpus.select(filled)


def by_words(corpus: Corpus) -> bool:
    return encoder_of(corpus.encoder).keeps_vocabulary


def has_few_words(corpus: Corpus) -> bool:
    """And not by the user's own list."""
    listed = corpus.encoder.get("vocabulary") or corpus.encoder.get("classes")
    return by_words(corpus) and not listed and OTHER in corpus.alphabet and len(corpus.alphabet) <= _FEW_WORDS


def prefers_many_words(corpus: Corpus) -> bool:
    """Whether it is prose at a level that reading starts from, and at which authors are hard to tell apart."""
    return has_text(corpus) and (encoder_of(corpus.encoder).stress or has_few_words(corpus))


def style_defaults(given: Mapping[str, Any], sample: Corpus | None = None) -> dict[str, Any]:
    """What attribution and similarity add to the settings that a user gave for reading files.

    If these name no encoder, `sample` is a first file as they read it.

    >>> style_defaults({"as": "words"}), style_defaults({"as": "words", "top": 50}), style_defaults({"as": "letters"})
    ({'top': 300}, {}, {})
    """
    chosen = {key: value for key, value in given.items() if value is not None}
    added: dict[str, Any] = {}
    if "as" not in chosen and sample is not None and prefers_many_words(sample):
        default = encoder_of(sample.encoder)
        if not any(map(default.takes, chosen)):  # to give one of its options is to ask for it
            added["as"] = MANY_WORDS["as"]
    if encoder_of(chosen | added).keeps_vocabulary and chosen.keys().isdisjoint({"top", "vocabulary"}):
        added["top"] = MANY_WORDS["top"]
    return added


def style_level(settings: Mapping[str, Any]) -> str:
    """The level at which attribution and similarity start, for prose whose usual level has these settings.

    >>> style_level({"as": "rhythm"}), style_level({"as": "letters"})
    ('words', 'letters')
    """
    return str(MANY_WORDS["as"] if encoder_of(settings).stress else settings["as"])


def style_words(settings: Mapping[str, Any]) -> int | None:
    """How many words attribution and similarity keep, if these settings of the word level keep too few."""
    listed = settings.get("vocabulary") or settings.get("classes")
    return None if listed or (settings.get("top") or 0) >= _FEW_WORDS else int(MANY_WORDS["top"])


def has_text(corpus: Corpus) -> bool:
    return any(document.text_length for document in corpus.documents)


def _own_words(corpora: Sequence[Corpus]) -> bool:
    """Whether they hold more words between them than one list of the most frequent could."""
    if not all(by_words(corpus) and has_text(corpus) for corpus in corpora) or corpora[0].encoder.get("vocabulary"):
        return False
    words = {symbol for corpus in corpora for symbol in corpus.alphabet} - {OTHER}
    return len(words) > min(corpus.encoder.get("top", len(words)) for corpus in corpora)


def _mismatch_notices(first: Corpus, other: Corpus) -> list[Notice]:
    mine, theirs = encoder_of(first.encoder), encoder_of(other.encoder)
    if mine.ready_made or theirs.ready_made:  # such symbols say nothing of how they were made
        return []
    if mine is not theirs:
        raise InputError(
            f"{first.name} is encoded as {mine.label.lower()}, and {other.name} as {theirs.label.lower()}, "
            "so their symbols cannot be compared. Encode them alike."
        )
    differing = overruled(other.encoder, first.encoder)
    if not differing and meaning_of(first.encoder) == meaning_of(other.encoder):
        return []
    text = (
        f"{first.name} and {other.name} were encoded with different settings ({listing(differing or ['bins'])}), "
        "which can look like a difference of style. Encode them alike."
    )
    return [Notice(ENCODED_DIFFERENTLY, text, "serious")]


def _empty_notices(corpora: Sequence[Corpus]) -> list[Notice]:
    names = [c.documents[index].name for c in corpora for index in np.flatnonzero(np.diff(c.offsets) == 0)]
    return [Notice(EMPTY_DOCUMENTS, f"Left out as empty: {listing(names)}.")] if names else []
