"""Documents to corpora: the settings are completed, the encoder runs, and classes, places and pooling follow."""

from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encoded import Encoded, pooled, with_classes
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.places import PLACED, with_places
from vlmc_core.encoding.settings import complete_settings
from vlmc_core.encoding.tagging import check_all_tagged, tagged_documents
from vlmc_core.notices import Notice, with_notices
from vlmc_core.replication import Progress
from vlmc_core.wording import listing, plural

EMPTY_DOCUMENTS = "empty_documents"


def encode(
    documents: Sequence[Document], settings: Mapping[str, Any], *, name: str, progress: Progress | None = None
) -> Corpus:
    """The documents as a corpus, whose `encoder` holds the settings with every default filled in.

    >>> sentence = Document("example", text="O menino já comeu o doce.")
    >>> " ".join(encode([sentence], {"as": "rhythm", "language": "pt"}, name="example").sequence(0))
    '2 0 1 0 3 2 1 2 1 0 4'
    """
    return encode_alike([(name, documents)], settings, progress=progress)[0]


def encode_alike(
    groups: Sequence[tuple[str, Sequence[Document]]], settings: Mapping[str, Any], *, progress: Progress | None = None
) -> list[Corpus]:
    """A corpus for each name and its documents, with one language, vocabulary, pool and set of bins for them all."""
    everything = [document for _, documents in groups for document in documents]
    given, settings = settings, complete_settings(settings, everything)
    encoder = encoder_of(settings)
    function = resolve_name(encoder.function)
    if "tagger" in settings:
        tagged, tagger_notices, found = tagged_documents(everything, {**given, **settings}, progress)
        encoded = function(tagged, settings, None)
        encoded = encoded._replace(notices=tagger_notices, found={**encoded.found, **found})
    else:
        check_all_tagged(groups, encoder.needs)
        encoded = function(everything, settings, progress)
    encoded = pooled(_classed_and_placed(encoded, everything, settings), settings["pool"])
    settings |= encoded.found
    corpora, first = [], 0
    for name, documents in groups:
        tracks = encoded.tracks[first : first + len(documents)]
        first += len(documents)
        notices = list(encoded.notices)
        if empty := [document.name for document, track in zip(documents, tracks, strict=True) if not len(track)]:
            text = f"{plural(len(empty), 'document')} gave no symbols: {listing(empty, 3)}."
            notices.append(Notice(EMPTY_DOCUMENTS, text))
        corpus = Corpus.from_tracks(documents, tracks, name=name, symbol_names=encoded.symbol_names, encoder=settings)
        corpora.append(with_notices(corpus, notices) if notices else corpus)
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
