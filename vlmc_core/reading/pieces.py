"""Cutting a corpus's documents into chapters, or into pieces of equal length. No symbol is lost or changed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from numbers import Integral
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.corpus.document import Document, Track, stored_like
from vlmc_core.corpus.stored_rows import Rows, joined_rows, kept_like
from vlmc_core.encoding.encoded import even_batches
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, with_notices
from vlmc_core.wording import listing, shorten

_WORDS = (
    "chapter|chap\\.|cap[ií]tulo|cap\\.|chapitre|kapitel|capitolo|cap[ií]tol|hoofdstuk|rozdział|глава|"
    "canto|песнь|stave|letter|carta|lettre"
)
_ROMAN = r"(?=[CLXVI])C{0,3}(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
_NUMBERED = rf"(?:{_WORDS})[ \t]+(?:\d+|{_ROMAN})\b.{{0,100}}"
_SPELT = rf"(?:{_WORDS})[ \t]+(?:the )?\w+(?:[- ]\w+)?(?:[.:][ \t]*$|[ \t]*[.:–—-][ \t].{{0,100}}|[ \t]*$)"
_ALONE = r"(?:\A|(?<=\n\n))[ \t]*(?:#+ )?({})[ \t]*$"
# From the surest kind of heading to the least sure. The first kind that a text has twice divides it.
_HEADINGS = [
    re.compile(
        rf"^[ \t]*(?:#+ )?(?=[^\W\d_])(?-i:(?![a-zа-я]))({_NUMBERED}|{_SPELT})$|^(第.{{1,8}}[章回].{{0,40}})$",
        re.I | re.M,
    ),
    *(re.compile(rf"^#{{{level}}} +(.{{1,100}})$", re.M) for level in (1, 2, 3)),
    re.compile(_ALONE.format(rf"{_ROMAN}\.?|{_ROMAN}(?:\.| [-–—]) .{{1,80}}") + r"(?=\n\n)", re.M),
    re.compile(_ALONE.format(r"\d{1,3}\.?") + r"(?=\n\n)", re.M),
]
_SHORTEST = 100  # characters from one heading to the next, below which they may be a table of contents


def chapter_starts(text: str) -> list[tuple[int, str]]:
    """Each heading's place and text. A table of contents is passed over.

    >>> chapter_starts("Chapter 1\\nChapter 2\\n\\nChapter 1\\n\\nIt began.\\n\\nChapter 2\\n\\nIt ended.")
    [(21, 'Chapter 1'), (43, 'Chapter 2')]
    """
    for pattern in _HEADINGS:
        found = [(match.start(), match[match.lastindex or 0].strip()) for match in pattern.finditer(text)]
        if len(found := _without_contents(found)) > 1:
            return found
    return []


def _without_contents(found: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """A table of contents is a run of close headings, after which the first of them comes again."""
    labels = [re.findall(r"\w+", heading.casefold())[:2] for _, heading in found]
    close = 1
    while close < len(found) and found[close][0] - found[close - 1][0] - len(found[close - 1][1]) < _SHORTEST:
        close += 1
    again = [index for index in range(2, min(close + 1, len(found))) if labels[index] == labels[0]]
    return found[again[-1] :] if again else found


SOURCE, PIECE = "source", "piece"
MAX_PIECES = 200_000

_SHORT_END = 0.1  # of a piece: a shorter remainder stays with the piece before it
_SIZE = re.compile(r"([0-9]{1,12}|[0-9]{1,3}(?:[,_][0-9]{3}){1,3})[ -]?(?:(word|symbol)s?)?")


class Chunk(NamedTuple):
    size: int
    unit: str  # "word", "symbol", "chapter", or "" for words where there is text and symbols elsewhere


class _Cuts(NamedTuple):
    """Where the second and later pieces of one document begin."""

    symbols: Integers
    characters: Integers | None  # None if its symbols have no places in a text
    headings: tuple[str, ...] = ()  # of all its pieces


def as_chunk(given: object) -> Chunk:
    """
    >>> as_chunk(5000), as_chunk("200 symbols")
    (Chunk(size=5000, unit=''), Chunk(size=200, unit='symbol'))
    """
    if isinstance(given, Chunk):
        return given
    text = str(given).strip().lower() if isinstance(given, str | Integral) else ""
    if text in ("chapter", "chapters"):
        return Chunk(1, "chapter")
    if (found := _SIZE.fullmatch(text)) and (size := int(re.sub("[,_]", "", found[1]))):
        return Chunk(size, found[2] or "")
    raise InputError(
        f"{shorten(repr(given), 40)} is not a size for pieces. "
        "Give a whole number of words such as 5000, or '5000 symbols', or 'chapters'."
    )


def has_running_text(corpus: Corpus) -> bool:
    return corpus.spans is not None and any(document.text_length for document in corpus.documents)


def cut_corpus(corpus: Corpus, chunk: object) -> Corpus:
    """A document for each piece, with its source's fields and two more: `source`, and its number there, `piece`.

    >>> pieces = cut_corpus(Corpus.from_sequences({"song": "abbab"}), 2)
    >>> [(each.name, each.metadata["source"], "".join(pieces.sequence(i))) for i, each in enumerate(pieces.documents)]
    [('song #1', 'song', 'ab'), ('song #2', 'song', 'ba'), ('song #3', 'song', 'b')]
    """
    size, unit = as_chunk(chunk)
    has_text = has_running_text(corpus)
    if unit in ("word", "chapter") and not has_text:
        raise InputError(f"{corpus.name} has no running text, and so no {unit}s. Cut it by a number of symbols.")
    unit = unit or ("word" if has_text else "symbol")
    all_cuts = _cuts(corpus, size, unit)
    if (count := sum(len(cuts.symbols) + 1 for cuts in all_cuts)) > max(MAX_PIECES, len(all_cuts)):
        remedy = "Cut it by a large number of words instead." if unit == "chapter" else "Make them longer."
        raise InputError(f"{corpus.name} would give {count:,} pieces, and the limit is {MAX_PIECES:,}. {remedy}")
    documents: list[Document] = []
    offsets, spans = [np.zeros(1, np.int64)], list[Rows]()
    names = distinct_names(document.name for document in corpus.documents)
    for document, name, cuts, (start, end) in zip(
        corpus.documents, names, all_cuts, pairwise(corpus.offsets), strict=True
    ):
        documents += (
            stored_like(document, each) for each in _pieces(document.in_memory(), name, cuts, int(end - start))
        )
        offsets.append(np.append(start + cuts.symbols, end))
        if corpus.spans is not None:
            own = corpus.spans[start:end]
            own = own if cuts.characters is None else _moved(own, cuts.symbols, cuts.characters, document.text_length)
            spans.append(kept_like(corpus.spans, own))
    ends = np.concatenate(offsets).astype(np.int64)
    cut = replace(
        corpus,
        documents=tuple(documents),
        offsets=ends,
        run_offsets=np.union1d(corpus.run_offsets, ends),
        spans=joined_rows(spans) if spans else None,
    )
    return with_notices(cut, (*corpus.notices, *_cutting_notices(corpus, all_cuts, unit)))


def _cuts(corpus: Corpus, size: int, unit: str) -> list[_Cuts]:
    words = _word_starts(corpus)
    found = []
    for document, (start, end) in zip(corpus.documents, pairwise(corpus.offsets), strict=True):
        places = None if corpus.spans is None else np.maximum.accumulate(corpus.spans[start:end, 0])
        if unit == "symbol" or places is None:
            symbols = _every(size, int(end - start))
            found.append(_Cuts(symbols, None if places is None else places[symbols]))
            continue
        text = document.text
        if unit == "word":
            own = next(words)
            starts = [_with_opening_marks(text, at) for at in own[_every(size, len(own))]]
            headings = []
        else:
            chapters = chapter_starts(text)
            # A title or a motto stays with the first chapter, and a preface is a piece of its own.
            if chapters and chapters[0][0] > _SHORT_END * len(text) / len(chapters):
                chapters.insert(0, (0, ""))
            starts, headings = [at for at, _ in chapters[1:]], [heading for _, heading in chapters]
        characters = np.array(starts, np.int64)
        symbols = np.searchsorted(places, characters)
        kept = (np.diff(symbols, prepend=0) > 0) & (symbols < end - start)  # no piece is without symbols
        found.append(
            _Cuts(symbols[kept], characters[kept], tuple(h for h, k in zip(headings, [True, *kept], strict=False) if k))
        )
    return found


def _every(size: int, total: int) -> Integers:
    cuts = np.arange(size, total, size)
    return cuts[total - cuts >= _SHORT_END * size]


def _word_starts(corpus: Corpus) -> Iterator[Integers]:
    from vlmc_core.encoding.tokens import tokenise

    for batch in even_batches(corpus.documents):
        tokens = tokenise(batch)
        is_word = tokens.is_word
        yield from (tokens.start[first:end][is_word[first:end]] for first, end in pairwise(tokens.offsets))


def _with_opening_marks(text: str, at: int) -> int:
    """A quotation mark or a bracket goes with the word that it opens."""
    marks = re.search(r"\s([^\w\s]+)\Z", text[max(at - 6, 0) : at])
    return at - len(marks[1]) if marks else at


def _moved(spans: Integers, items: Integers, characters: Integers, length: int) -> Integers:
    """The spans, each counted from the start of its own piece's text."""
    edges = np.concatenate([[0], characters, [length]])
    piece = np.repeat(np.arange(len(items) + 1), np.diff(np.concatenate([[0], items, [len(spans)]])))
    return np.clip(spans - edges[piece, None], 0, np.diff(edges)[piece, None]).astype(np.int32)


def _pieces(document: Document, name: str, cuts: _Cuts, n_symbols: int) -> list[Document]:
    about = dict(document.metadata)
    if PIECE not in about or SOURCE not in about:
        about = {f"{field} (own)" if field in (SOURCE, PIECE) else field: value for field, value in about.items()}
        about[SOURCE] = name
    within = f"{about[PIECE]}." if PIECE in about else ""
    count = len(cuts.symbols) + 1
    edges = [0] * count if cuts.characters is None else [0, *cuts.characters.tolist()]
    texts = [document.text[first:end] for first, end in pairwise([*edges, len(document.text)])]
    tracks = {tier: _cut_track(track, cuts, n_symbols, len(document.text)) for tier, track in document.tracks.items()}
    digits = len(str(count)) if within else 0  # so that 2.10 comes after 2.09 as a number too
    return [
        replace(
            document,
            name=f"{name} #{index + 1}" if count > 1 else name,
            metadata={
                **about,
                PIECE: f"{within}{index + 1:0{digits}}",
                **({"chapter": cuts.headings[index]} if cuts.headings else {}),
            },
            text=texts[index],
            tracks={tier: parts[index] for tier, parts in tracks.items()},
        )
        for index in range(count)
    ]


def _cut_track(track: Track, cuts: _Cuts, n_symbols: int, length: int) -> list[Track]:
    """A tier that has no places in the text is cut in the same proportions as the symbols."""
    spans = None
    items: Integers
    if track.spans is not None and cuts.characters is not None:
        items = np.searchsorted(np.maximum.accumulate(track.spans[:, 0]), cuts.characters)
        spans = _moved(track.spans[:], items, cuts.characters, length)
    else:
        items = cuts.symbols * len(track) // max(n_symbols, 1)
    breaks = np.array(track.breaks, np.int64)
    return [
        Track(
            track.labels,
            track.codes[first:end],
            None if spans is None else spans[first:end],
            tuple((breaks[slice(*np.searchsorted(breaks, [first + 1, end]))] - first).tolist()),
            None if track.durations is None else track.durations[first:end],
            None if track.rows is None else track.rows[first:end],
        )
        for first, end in pairwise([0, *items.tolist(), len(track)])
    ]


def _cutting_notices(corpus: Corpus, all_cuts: list[_Cuts], unit: str) -> Iterator[Notice]:
    whole = [each.name for each, cuts in zip(corpus.documents, all_cuts, strict=True) if not len(cuts.symbols)]
    if unit == "chapter" and whole:
        yield Notice(
            "no_chapters",
            f"Left whole, as no chapter headings were found: {listing(whole, 5)}. "
            "Give each heading a line of its own, as in Chapter 2, or cut by a number of words.",
        )
    elif len(whole) == len(all_cuts):
        text = f"Nothing in {corpus.name} was cut, as no document is long enough. Make the pieces shorter."
        yield Notice("nothing_cut", text)
    if any(SOURCE in each.metadata and PIECE not in each.metadata for each in corpus.documents):
        text = f"The field {SOURCE!r} now names what each piece was cut from. Yours is '{SOURCE} (own)'."
        yield Notice("field_renamed", text, "info")
