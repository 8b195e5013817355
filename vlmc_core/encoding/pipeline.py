"""Settings, then the encoder, then classes, places and pooling, then corpora."""

from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encoded import Encoded
from vlmc_core.encoding.options import ENCODERS, encoder_of
from vlmc_core.encoding.places import PLACED, with_places
from vlmc_core.encoding.relabelling import pooled, with_classes
from vlmc_core.encoding.settings import complete_settings
from vlmc_core.encoding.tagging import check_all_tagged, tagged_documents
from vlmc_core.replication import Progress
from vlmc_core.wording import listing, plural

UNPLACED = {name: encoder.boundary for name, encoder in ENCODERS.items()}


def encode_groups(
    groups: Sequence[tuple[str, Sequence[Document]]], settings: Mapping[str, Any], progress: Progress | None
) -> list[Corpus]:
    everything = [document for _, documents in groups for document in documents]
    given, settings = settings, complete_settings(settings, everything)
    encoder = encoder_of(settings)
    encode = resolve_name(encoder.function)
    if "tagger" in settings:
        tagged, notes, found = tagged_documents(everything, {**given, **settings}, progress)
        encoded = encode(tagged, settings, None)
        encoded = encoded._replace(notices=notes, found={**encoded.found, **found})
    else:
        check_all_tagged(groups, encoder.needs)
        encoded = encode(everything, settings, progress)
    encoded = pooled(_classed_and_placed(encoded, everything, settings), settings["pool"])
    settings |= encoded.found
    corpora, first = [], 0
    for name, documents in groups:
        tracks = encoded.tracks[first : first + len(documents)]
        first += len(documents)
        notices = list(encoded.notices)
        if empty := [document.name for document, track in zip(documents, tracks, strict=True) if not len(track)]:
            notices.append(f"{plural(len(empty), 'document')} gave no symbols: {listing(empty, 3)}.")
        corpora.append(
            Corpus.from_tracks(
                documents, tracks, name=name, symbol_names=encoded.symbol_names, encoder=settings, warnings=notices
            )
        )
    if progress is not None:
        progress(1.0)
    return corpora


def _classed_and_placed(encoded: Encoded, documents: Sequence[Document], settings: Mapping[str, Any]) -> Encoded:
    """A class can be given for a symbol in any place, or in one."""
    classes = settings["classes"]
    if not settings.get("place_in_line"):
        return with_classes(encoded, classes)
    late = {symbol: name for symbol, name in classes.items() if PLACED.fullmatch(symbol)}
    early = {symbol: name for symbol, name in classes.items() if symbol not in late}
    unplaced = encoder_of(settings).boundary
    if unplaced in early:  # under another name it would take a place
        late[unplaced] = early.pop(unplaced)
    return with_classes(with_places(with_classes(encoded, early), documents, unplaced), late)
