"""From files to corpora."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Keeper
from vlmc_core.encoding.options import ENCODERS, encoder_of, options_of
from vlmc_core.encoding.recoding import default_settings, encode_documents
from vlmc_core.errors import InputError, one_of
from vlmc_core.notices import Notice, with_notices
from vlmc_core.reading.collection import Collection, Entry, Siblings, is_extra, load
from vlmc_core.reading.file import ReadOptions
from vlmc_core.reading.formats import FORMATS
from vlmc_core.reading.grouping import documents_where
from vlmc_core.reading.matching import OF_VALUES, twin_warnings, with_table
from vlmc_core.reading.memory import frame_collection, is_frame, text_collection
from vlmc_core.reading.metadata import FieldTable, as_tables
from vlmc_core.reading.named_years import YEAR, YEAR_IN_NAME
from vlmc_core.reading.paths import Paths, all_files, as_paths, corpus_names
from vlmc_core.reading.pieces import as_chunk, cut_corpus
from vlmc_core.replication import Progress, stage
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

ENCODER_CHOSEN, LANGUAGE_GUESSED = "encoder_chosen", "language_guessed"  # codes of notices

_READING = [option.name for option in fields(ReadOptions)]
_ENCODING = list(dict.fromkeys(option.key for name in ENCODERS for option in options_of(name)))


def read(
    paths: Paths | pd.DataFrame,
    *,
    name: str | None = None,
    level: str | None = None,
    encoder: str | Mapping[str, Any] | None = None,
    metadata: Any = None,
    chunk: int | str | None = None,
    progress: Progress | None = None,
    quiet: bool = False,
    **options: Any,
) -> Corpus:
    """Make one corpus from files or from a data frame. Whatever you do not specify is detected.

    A data frame is read as a table in a file is. Usually each row is a document, one column holds its text or a list of
    its symbols, and the other columns become its fields.

    Parameters
    ----------
    paths : str, Path, list or DataFrame
        A file, a folder, a ZIP file, a list of these, or a pandas data frame.
    name : str, optional
        The corpus's name in sentences and figures. By default it is that of the first path.
    level : str, optional
        What counts as a symbol, such as "rhythm", "letters", "words" or "pos". By default it is chosen to suit the
        documents, with a notice.
    encoder : dict, optional
        In place of `level`, the `encoder` of another corpus, so that both are encoded alike.
    metadata : str, Path or DataFrame, optional
        A table with a row for each file. Its columns become the documents' fields.
    chunk : int or str, optional
        Cuts the documents into pieces: 5000 (words, or symbols where there is no text), "5000 symbols" or "chapters".
        Each piece's field `source` names the document that it comes from.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.
    quiet : bool, default False
        Whether to keep the corpus's `notices` from being raised as Python warnings.
    **options
        `column` names the column or the tier to read. `where={"author": ["A", "B"]}` keeps only some documents. The
        other options of reading are `format`, `encoding`, `separator`, `split`, `layout`, `sheet`, `header`,
        `document_column`, `missing` and `gaps`. The level has options too, such as `language="pt"` or `top=300`.

    Returns
    -------
    Corpus
        The documents. Its `notices` list what was guessed and what was skipped.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"author": ["A", "B"], "text": ["The cat sat down.", "A dog ran away."]})
    >>> texts = vlmc.read(frame, column="text", level="word-lengths")
    >>> texts.sequence(0)[:4]
    ['3', '3', '3', '4']
    """
    options |= {"level": level, "encoder": encoder, "metadata": metadata, "chunk": chunk, "progress": progress}
    if is_frame(paths):
        corpus = _read([(name or "corpus", paths)], **options)[0]
    else:
        corpus = read_alike([paths], names=[name], **options)[0]
    return corpus if quiet else _with_warnings(corpus)


def read_texts(
    texts: Iterable[str],
    *,
    name: str = "corpus",
    level: str | None = None,
    names: Iterable[Any] | None = None,
    metadata: Any = None,
    quiet: bool = False,
    **options: Any,
) -> Corpus:
    """Make a corpus from strings of running text, with one document for each string.

    Parameters
    ----------
    texts : list of str, dict or Series
        The texts.
    name : str, default "corpus"
        The corpus's name in sentences and figures.
    level : str, optional
        What counts as a symbol, such as "rhythm", "letters", "words" or "pos". By default it is chosen to suit the
        documents, with a notice.
    names : list of str, optional
        The documents' names. By default they are the keys of a dict or the labels of a pandas Series, or else numbers.
    metadata : DataFrame or list of dict, optional
        The fields of each document, in the documents' order.
    quiet : bool, default False
        Whether to keep the corpus's `notices` from being raised as Python warnings.
    **options
        The level's options, and `encoder`, `where` and `chunk`, as in `read`.

    Returns
    -------
    Corpus
        The documents, in the same order. An empty string gives an empty document.

    Examples
    --------
    >>> vlmc.read_texts(["O menino já comeu o doce."], level="rhythm", language="pt").sequence(0)
    ['2', '0', '1', '0', '3', '2', '1', '2', '1', '0', '4']
    """
    if unusable := [key for key in options if key in (*_READING, "column")]:
        raise InputError(f"The option {unusable[0]!r} is for files and tables. Leave it out, or use vlmc.read.")
    if wanted_by(level) == "symbols":
        raise InputError("This reads running text. For ready-made symbols, use vlmc.Corpus.from_sequences.")
    corpus = _read([(name, text_collection(texts, name, names, metadata))], level=level, **options)[0]
    return corpus if quiet else _with_warnings(corpus)


def _with_warnings(corpus: Corpus) -> Corpus:
    for notice in corpus.notices:
        warnings.warn(notice.text, stacklevel=3)
    return corpus


def read_alike(each: Sequence[Paths], *, names: Sequence[str | None] = (), **options: Any) -> list[Corpus]:
    """A corpus for each item, all with one encoder, language and vocabulary, so that they can be compared."""
    given = [as_paths(paths) for paths in each]
    chosen = [name or own for name, own in zip([*names, *[None] * len(given)], corpus_names(given), strict=False)]
    tables = options["metadata"] = as_tables(options.get("metadata"))
    entries = [[(file.as_posix(), file) for file in but_tables(all_files(paths), tables)] for paths in given]
    return _read(list(zip(chosen, entries, strict=True)), **options) if given else []


def read_files(files: Sequence[tuple[str, bytes]], *, name: str, **options: Any) -> Corpus:
    """One corpus from the names and contents of files."""
    return _read([(name, files)], **options)[0]


def list_files(paths: Paths) -> list[Path]:
    """The files that `read` would read, in its order."""
    files = all_files(as_paths(paths))
    return [file for file in files if len(files) == 1 or not is_extra(file.name)]


def but_tables(files: Sequence[Path], tables: Sequence[FieldTable]) -> list[Path]:
    """A table of metadata may lie among the texts, and is none of them."""
    return [file for file in files if not any(table.is_at(file) for table in tables)]


def wanted_by(encoder: str | None) -> str | None:
    """What a file of plain characters is taken to hold, once the encoder is known."""
    if encoder is None:
        return None
    chosen = ENCODERS[one_of("encoder", encoder, ENCODERS)]
    return "text" if chosen.needs == "text" else "symbols" if chosen.ready_made else None


def tier_of(collection: Collection, options: ReadOptions) -> str | None:
    """A table's reader has found the column that the user meant. Other formats take the name as it is."""
    if "layout" in collection.detected:
        return collection.detected["tier"][0] if collection.detected["layout"][0] == "symbols" else None
    return options.tier


def _read(
    groups: Sequence[tuple[str, Sequence[Entry] | Collection | pd.DataFrame]],
    *,
    level: str | None = None,
    encoder: str | Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    metadata: Any = None,
    chunk: object = None,
    siblings: Siblings | None = None,
    progress: Progress | None = None,
    quiet: bool = True,
    **options: Any,
) -> list[Corpus]:
    if level is not None and encoder is not None:
        raise InputError("Both a level and an encoder were given. Give only one of them.")
    reading, given = _sort_options(encoder if level is None else level, options)
    chunk = None if chunk is None else as_chunk(chunk)
    wanted = wanted_by(given.get("as"))
    keeper = Keeper()
    collections = [
        _collect(name, source, reading, wanted, siblings, keeper, stage(progress, index, len(groups) + 1))
        for index, (name, source) in enumerate(groups)
    ]
    for table in as_tables(metadata):
        collections = described(collections, table)
    named = []
    for (name, _), collection in zip(groups, collections, strict=True):
        kept = documents_where(collection.documents, where, place=name)
        named.append((name, [collection.documents[index] for index in kept]))
    tiers = [_checked_tier(name, own, reading) for (name, _), own in zip(groups, collections, strict=True)]
    # Corpora are encoded together, unless they call for different encoders, tiers or languages.
    batches: dict[tuple[Any, ...], tuple[dict[str, Any], list[int]]] = {}
    for index, ((_, documents), tier) in enumerate(zip(named, tiers, strict=True)):
        settings = default_settings(documents, given, tier=tier)
        batches.setdefault((settings["as"], settings.get("language"), tier), (settings, []))[1].append(index)
    corpora: dict[int, Corpus] = {}
    for number, ((*_, tier), (settings, indices)) in enumerate(batches.items()):
        report = stage(stage(progress, len(groups), len(groups) + 1), number, len(batches))
        encoded = encode_documents([named[index] for index in indices], settings, tier=tier, progress=report)
        for index, corpus in zip(indices, encoded, strict=True):
            own = collections[index]
            corpus = corpus if chunk is None else cut_corpus(corpus, chunk)
            notices = (*own.notices, *_choice_notices(corpus, given, tier), *gap_notices(corpus), *corpus.notices)
            corpora[index] = with_notices(corpus, notices)
    return [corpora[index] for index in range(len(groups))]


def _collect(
    name: str,
    source: Any,
    reading: ReadOptions,
    wanted: str | None,
    siblings: Siblings | None,
    keeper: Keeper,
    progress: Progress | None,
) -> Collection:
    if isinstance(source, Collection):
        return source
    if is_frame(source):
        return frame_collection(source, name, reading, wanted)
    return load(source, reading, wanted=wanted, siblings=siblings, keeper=keeper, progress=progress)


def described(collections: Sequence[Collection], table: FieldTable) -> list[Collection]:
    """With the table's fields. It serves them all, so a row that names a file of any one is no mismatch."""
    matched = with_table([document for own in collections for document in own.documents], table)
    added = [*matched.told, *twin_warnings(matched.documents)]
    outdated = (*OF_VALUES, *[YEAR_IN_NAME] * any(YEAR in row.cells for row in table.rows[:10]))
    documents = iter(matched.documents)
    return [
        replace(
            own,
            documents=[next(documents) for _ in own.documents],
            notices=[*(notice for notice in own.notices if notice.code not in outdated), *added],
        )
        for own in collections
    ]


def _checked_tier(name: str, collection: Collection, options: ReadOptions) -> str | None:
    tier = tier_of(collection, options)
    if tier is not None and not any(document.tracks for document in collection.documents):
        raise InputError(f"{name} has no tiers or columns, so {tier!r} cannot be chosen. Leave it out.")
    return tier


def _sort_options(encoder: Any, options: Mapping[str, Any]) -> tuple[ReadOptions, dict[str, Any]]:
    """Those of reading, and those of the encoder."""
    given = {**(encoder if isinstance(encoder, Mapping) else {"as": encoder})}
    if given.get("tier") == "symbols" and given.get("as") and encoder_of(given).ready_made:
        del given["tier"]
    for key, value in options.items():
        one_of("option", key, dict.fromkeys(["as", "column", "metadata", "chunk", *_READING, *_ENCODING]))
        if value is not None:
            given["tier" if key == "column" else key] = str(value) if key in ("column", "tier", "sheet") else value
    given = {key: value for key, value in given.items() if value is not None}
    return ReadOptions(**{key: given.pop(key) for key in _READING if key in given}), given


def _choice_notices(corpus: Corpus, given: Mapping[str, Any], tier: str | None) -> Iterator[Notice]:
    """What was chosen for the user."""
    used, first = corpus.encoder, corpus.documents[0]
    language = f", in the language {used['language']}" if "language" in used else ""
    if "as" not in given and not encoder_of(used).copies_labels:
        text = (
            f"{corpus.name} was encoded as {used['as']}{language}, since no encoder was given. "
            "Choose one with --as, or with level= in Python."
        )
        yield Notice(ENCODER_CHOSEN, text, "info")
    elif language and "language" not in given:
        text = f"{corpus.name} was encoded{language[1:]}, which is a guess. Give the language if that is wrong."
        yield Notice(LANGUAGE_GUESSED, text, "info")
    if tier is None and first.metadata.get("tier") and len(first.tracks) > 1:
        others = ", ".join(list(first.tracks)[1:])
        text = f"{corpus.name} was read from the tier {first.metadata['tier']}. Its other tiers are: {others}."
        yield Notice("tier_chosen", text, "info")


def gap_notices(corpus: Corpus) -> list[Notice]:
    """Tables report their own gaps when they are read. Those of a tier depend on which one is chosen."""
    format = FORMATS.get(corpus.documents[0].metadata.get("format", ""))
    if format and format.family.has_tiers and (gaps := len(corpus.run_offsets) - len(np.unique(corpus.offsets))):
        return [
            Notice("gaps", f"{corpus.name} has {plural(gaps, 'gap')} with no label. No context crosses such a gap.")
        ]
    return []
