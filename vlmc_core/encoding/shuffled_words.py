"""The same texts with each sentence's words in a random order, to tell word choice from word order."""

import re
from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.encoding.options import encoder_of
from vlmc_core.errors import InputError

_SENTENCE_END = re.compile(r"[.!?…。]|\n\s*\n")
_WORD = r"([\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:(?:['’-]|(?<=\d)[.,](?=\d))[\p{L}\p{M}\p{N}]+)*)"
_LONGEST_ABBREVIATION = 3


def shuffle_words(text: str, rng: np.random.Generator) -> str:
    """Punctuation, and abbreviations such as "Mr.", keep their places.

    >>> shuffle_words("One, two three four. Five!", np.random.default_rng(1))
    'Three, One four two. Five!'
    """
    import regex

    pieces = regex.split(_WORD, text)
    words, after = pieces[1::2], pieces[2::2]
    stays = np.array(
        [
            len(word) <= _LONGEST_ABBREVIATION and word[0].isupper() and gap.startswith(".")
            for word, gap in zip(words, after, strict=True)
        ],
        np.bool_,
    )
    ends = np.array([len(gap) > 1 and _SENTENCE_END.search(gap) is not None for gap in after], np.bool_) & ~stays
    sentence: Integers = np.cumsum(ends) - ends
    moving = np.flatnonzero(~stays)
    order = np.arange(len(words))
    order[moving] = moving[np.argsort(sentence[moving] + rng.random(len(moving)) / 2)]
    mixed = [words[index] for index in order.tolist()]
    for place in np.flatnonzero(np.diff(sentence, prepend=-1)).tolist():
        if words[place][0].isupper():
            mixed[place] = mixed[place][0].upper() + mixed[place][1:]
    pieces[1::2] = mixed
    return "".join(pieces)


def with_words_shuffled(corpora: Sequence[Corpus], rng: np.random.Generator) -> list[Corpus] | None:
    """Encoded again, on the same alphabet. None unless their symbols were computed from plain texts."""
    settings = corpora[0].encoder
    if not encoder_of(settings).can_shuffle:
        return None
    if not all(any(document.text for document in corpus.documents) for corpus in corpora):
        return None
    groups = [
        (corpus.name, [Document(each.name, each.metadata, shuffle_words(each.text, rng)) for each in corpus.documents])
        for corpus in corpora
    ]
    try:
        if all(corpus.encoder == settings for corpus in corpora):
            made = encode_alike(groups, settings)
        else:
            made = [encode_alike([group], corpus.encoder)[0] for group, corpus in zip(groups, corpora, strict=True)]
        if any(len(new.documents) != len(old.documents) for new, old in zip(made, corpora, strict=True)):
            return None
        return [new.with_alphabet(old.alphabet) for new, old in zip(made, corpora, strict=True)]
    except InputError:  # the symbols were edited since, and the settings no longer give them
        return None
