"""Encoders that give a symbol for each word or punctuation mark."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding.encoded import Encoded, in_batches, label_counts, relabel
from vlmc_core.encoding.languages import lower, ready_to_lower
from vlmc_core.encoding.options import OTHER
from vlmc_core.encoding.segmenting import divide_words
from vlmc_core.encoding.tokens import ELISIONS_WORDS_AND_MARKS, WORDS_AND_MARKS, Tokens, graphemes, plain, tokenise
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress

_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_SAME_MARK = {**dict.fromkeys("“”„«»‘’‚‹›'", '"'), **dict.fromkeys("–―-", "—")}
_NOT_PUNCTUATION = "%‰&@#*_\\§¶"  # though Unicode files them under it


def word_lengths(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    longest = settings["longest"]
    labels = ["", *map(str, range(1, longest)), f"{longest}+"]

    def length(form: str) -> str:
        return labels[min(sum(letter[0].isalpha() for letter, _, _ in graphemes(form)), longest)]

    names = {
        label: f"{number} letter{'s' * (number != 'one')}" for label, number in zip(labels[1:], _NUMBERS, strict=False)
    }
    if labels[-1] in names:
        names[labels[-1]] += " or more"
    return _by_word(documents, length, settings, progress)._replace(symbol_names=names)


def frequent_words(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    def word(form: str) -> str:
        return plain(form if settings["keep_case"] else form.lower()) if form[0].isalnum() else ""

    def listed(key: str) -> set[str]:
        entries = settings.get(key, [])
        if not settings["keep_case"]:  # a listed word is found in the texts of either casing
            entries = [lower(entry, turkic=turkic) for entry in entries for turkic in (False, True)]
        return set(map(word, entries))

    if not settings["keep_case"]:
        documents = ready_to_lower(documents, settings.get("casing", "auto"))
    tracks, _, notices, found = _by_word(documents, word, settings, progress)
    counts, left_out = label_counts(tracks), listed("stop_words")
    if settings.get("skip_numbers"):
        left_out |= {label for label in counts if label[0].isdigit()}
    if settings["vocabulary"]:
        kept = listed("vocabulary") - left_out
    else:
        percent = settings.get("min_documents_percent")
        allowed = (_widespread(tracks, percent) if percent else counts.keys()) - left_out
        if counts and not allowed:
            raise InputError("No word is left to keep. Shorten the stop list, or lower the least share of documents.")
        kept = set(sorted(allowed, key=lambda label: (-counts[label], label))[: settings["top"]])
    return Encoded(relabel(tracks, lambda label: label if label in kept else OTHER), {}, notices, found)


def _widespread(tracks: Sequence[Track], percent: int) -> set[str]:
    """The words that occur in so many of the documents that have any."""
    filled = [track for track in tracks if len(track)]
    documents = Counter(track.labels[code] for track in filled for code in np.unique(track.codes).tolist())
    return {label for label, count in documents.items() if 100 * count >= percent * len(filled)}


def punctuation(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    def mark(form: str) -> str:
        return "w" * settings["mark_words"] if form[0].isalnum() else _mark(form)

    def encode(batch: Sequence[Document], progress: Progress | None) -> Encoded:
        tracks = _by_token(tokenise(batch, progress=progress), mark)
        return Encoded(list(map(_join_words, tracks)), {"w": "words"}) if settings["mark_words"] else Encoded(tracks)

    return in_batches(encode, documents, progress)


def words_and_marks(documents: Sequence[Document], settings: Mapping[str, Any]) -> Sequence[Track]:
    """Every word in small letters, and the punctuation but for quotation marks, whose use varies with the edition."""

    def label(form: str) -> str:
        return plain(form.lower()) if form[0].isalnum() else "" if (mark := _mark(form)) == '"' else mark

    return _by_word(ready_to_lower(documents, settings.get("casing", "auto")), label, settings, None).tracks


def _mark(form: str) -> str:
    if not unicodedata.category(form[0]).startswith("P") or form[0] in _NOT_PUNCTUATION:
        return ""
    return "…" if form.startswith("..") else _SAME_MARK.get(form[0], form[0])


def _by_word(
    documents: Sequence[Document], label: Callable[[str], str], settings: Mapping[str, Any], progress: Progress | None
) -> Encoded:
    pattern = ELISIONS_WORDS_AND_MARKS if settings.get("split_elisions") else WORDS_AND_MARKS

    def encode(batch: Sequence[Document], progress: Progress | None) -> Encoded:
        tokens, notices, found = divide_words(batch, pattern, progress)
        return Encoded(_by_token(tokens, label), {}, notices, found)

    return in_batches(encode, documents, progress)


def _by_token(tokens: Tokens, label: Callable[[str], str]) -> list[Track]:
    """Tokens whose label is empty give no symbol."""
    codes = {"": 0}
    symbols = tokens.each((codes.setdefault(label(form), len(codes)) for form in tokens.forms), np.int32)
    kept = np.flatnonzero(symbols)
    return tokens.tracks(list(codes), symbols[kept], kept, np.column_stack([tokens.start, tokens.end])[kept])


def _join_words(track: Track) -> Track:
    """One w for each run of them."""
    if track.spans is None or not len(track) or "w" not in track.labels:
        return track
    word = track.codes == track.labels.index("w")
    first = np.flatnonzero(np.append(True, ~(word[1:] & word[:-1])))
    last = np.append(first[1:], len(track)) - 1
    return Track(track.labels, track.codes[first], np.column_stack([track.spans[first, 0], track.spans[last, 1]]))
