"""Choosing an encoder for documents, and encoding corpora again."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.corpus.corpus import Corpus, breaks_in
from vlmc_core.corpus.document import Document, Track, default_tier, is_tiered, on_tier
from vlmc_core.encoding.encode import EMPTY_DOCUMENTS, encode_alike
from vlmc_core.encoding.languages import BUILT_IN, guess_language
from vlmc_core.encoding.misreading import with_misreading_notices
from vlmc_core.encoding.options import ENCODERS, encoder_of, options_of
from vlmc_core.encoding.settings import Settings, implied_by_language
from vlmc_core.errors import InputError, one_of
from vlmc_core.notices import serious_notices, with_notices
from vlmc_core.replication import Progress
from vlmc_core.wording import listing

_MEANING = ("as", "tier", "feature", "bins", "edges", "found_edges", "place_in_line")


def default_settings(documents: Sequence[Document], given: Settings, *, tier: str | None = None) -> dict[str, Any]:
    """The given settings, with the encoder that suits the documents and takes those options, and their language."""
    settings = {key: value for key, value in given.items() if value is not None}
    if "as" not in settings:
        suited = _suited_encoders(documents, settings)
        asked = (set(settings) - {"language"}) | ({"tier"} if tier and not is_tiered(documents[0]) else set())
        settings["as"] = next((name for name in suited if asked <= _option_keys(name)), suited[0])
    if not ENCODERS[one_of("encoder", str(settings["as"]), ENCODERS)].takes("language"):
        language = settings.pop("language", None)  # a true fact about the text, though not an option of this encoder
        settings = implied_by_language(language, settings["as"], documents) | settings
    elif "language" not in settings and (language := guess_language(documents)):
        settings["language"] = language
    return settings


def _option_keys(encoder: str) -> set[str]:
    return {option.key for option in options_of(encoder)}


def _suited_encoders(documents: Sequence[Document], given: Settings) -> list[str]:
    if is_tiered(documents[0]):
        return ["tier", "durations", *ENCODERS]
    if not documents[0].text:
        return ["symbols"]
    if "language" not in given and any("upos" in each.tracks or "pos" in each.tracks for each in documents):
        return ["pos", "tier", *ENCODERS]
    by_rhythm = "language" in given or guess_language(documents) in BUILT_IN
    return ["rhythm" if by_rhythm else "letters", *(name for name in ENCODERS if not ENCODERS[name].ready_made)]


def encode_documents(
    groups: Sequence[tuple[str, Sequence[Document]]],
    settings: Settings,
    *,
    tier: str | None = None,
    progress: Progress | None = None,
) -> list[Corpus]:
    """`encode_alike`, after making the chosen tier the text of documents that have only tiers."""
    tiered = [document for _, documents in groups for document in documents if is_tiered(document)]
    encoder = encoder_of(settings)
    tier = settings.get("tier") or tier
    if tiered:
        tier = tier or default_tier(tiered, words=encoder.needs == "text")
        labelled = list(dict.fromkeys(name for each in tiered for name, track in each.tracks.items() if len(track)))
        if tier not in labelled:
            raise InputError(
                f"{tiered[0].name}: there are no labels in a tier {tier!r}. Choose among {listing(labelled, 20)}."
            )
        groups = [(name, [on_tier(each, tier) if is_tiered(each) else each for each in own]) for name, own in groups]
    if encoder.takes("tier") and tier:
        settings = {**settings, "tier": tier}
    return [with_misreading_notices(corpus) for corpus in encode_alike(groups, settings, progress=progress)]


def recode(
    corpora: Sequence[Corpus], settings: Settings, *, tier: str | None = None, progress: Progress | None = None
) -> list[Corpus]:
    """The corpora under other settings, with one vocabulary, pool and set of bins for all.

    A document that is in several of them, as after a split, counts once.
    """
    distinct: dict[Hashable, tuple[int, Document]] = {}
    places: list[list[int]] = []
    for corpus in corpora:
        copies: dict[Hashable, int] = {}  # equal documents of one corpus each count
        places.append([])
        for document in _with_material(corpus):
            key = _content(document)
            copies[key] = copies.get(key, 0) + 1
            places[-1].append(distinct.setdefault((key, copies[key]), (len(distinct), document))[0])
    everything = [document for _, document in distinct.values()]
    whole = encode_documents([(corpora[0].name, everything)], settings, tier=tier, progress=progress)[0]
    recoded = []
    for corpus, own in zip(corpora, places, strict=True):
        part = part_of(whole, own, corpus.name)
        names = {**part.symbol_names, **_names_that_hold(corpus, whole.encoder)}
        documents = tuple(map(_with_metadata_of, part.documents, corpus.documents))
        recoded.append(with_misreading_notices(replace(part, symbol_names=names, documents=documents)))
    return recoded


def meaning_of(settings: Settings) -> list[Any]:
    """Where this is equal, each symbol stands for the same thing."""
    return [*map(settings.get, _MEANING), settings.get("classes") or {}]


def _names_that_hold(corpus: Corpus, settings: Settings) -> dict[str, str]:
    (*before, old), (*after, new) = meaning_of(corpus.encoder), meaning_of(settings)
    moved = {symbol for entry in old.items() ^ new.items() for symbol in entry}
    return {symbol: name for symbol, name in corpus.symbol_names.items() if before == after and symbol not in moved}


def shares_symbols(settings: Settings) -> bool:
    """Whether a corpus's symbols depend on the others that are encoded with it, by a vocabulary, a pool or bins."""
    learns = encoder_of(settings).learns
    return (settings.get("pool") or 0) > 0 or (learns is not None and not settings.get(learns))


def part_of(corpus: Corpus, documents: Sequence[int], name: str) -> Corpus:
    """Some documents of a corpus, on the alphabet that they would have if they were read alone."""
    part = corpus.select(documents, name=name)
    if not len(part):
        raise InputError(f"{name}: its documents give no symbols. Choose other documents, or another encoder.")
    if np.diff(part.offsets).all():  # the empty documents went elsewhere
        part = with_notices(part, (notice for notice in part.notices if notice.code != EMPTY_DOCUMENTS))
    if serious_notices([corpus]):  # their cause may have gone elsewhere too
        part = with_misreading_notices(part)
    return part.with_alphabet(symbol for symbol, count in zip(part.alphabet, part.frequencies, strict=True) if count)


def with_material(corpus: Corpus) -> Corpus:
    """A simulated corpus has symbols and no source. Its symbols then become its documents' own."""
    documents = _with_material(corpus)
    return corpus if documents is corpus.documents else replace(corpus, documents=documents)


def _with_material(corpus: Corpus) -> tuple[Document, ...]:
    if any(document.text_length or document.tracks for document in corpus.documents):
        return corpus.documents
    documents = []
    for index, document in enumerate(corpus.documents):
        start, end = corpus.offsets[index : index + 2]
        track = Track(corpus.alphabet, corpus.symbols[start:end], breaks=breaks_in(corpus, index))
        documents.append(replace(document, tracks={"symbols": track}))
    return tuple(documents)


def with_edited_fields(
    documents: Sequence[Document], edited: Sequence[Document], as_read: Sequence[Document]
) -> tuple[list[Document], list[str]]:
    """Documents that were read again, with the fields that were edited before. Or else the fields that are lost."""
    edits = [
        {key: value for key, value in document.metadata.items() if key != "tier" and value != read.metadata.get(key)}
        for document, read in zip(edited, as_read, strict=False)
    ]
    if not any(edits) or [each.name for each in documents] != [each.name for each in edited]:
        return list(documents), list(dict.fromkeys(key for own in edits for key in own))
    return [replace(each, metadata={**each.metadata, **own}) for each, own in zip(documents, edits, strict=True)], []


def _with_metadata_of(document: Document, own: Document) -> Document:
    """A document that stood in for its twin in another corpus gets that one's metadata back."""
    metadata = {**own.metadata, "tier": document.metadata["tier"]} if is_tiered(document) else own.metadata
    return document if metadata == document.metadata else replace(document, metadata=metadata)


def _content(document: Document) -> Hashable:
    tracks = tuple(
        (
            name,
            track.labels,
            track.breaks,
            hash(track.codes.tobytes()),
            track.durations is not None and hash(track.durations.tobytes()),
        )
        for name, track in document.tracks.items()
    )
    return document.name, document.text_key, tracks
