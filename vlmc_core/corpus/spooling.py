"""Streams as corpora whose symbols lie in a temporary file, so that a test can pass over them again and again."""

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from typing import IO, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.corpus.alphabet import code_type, make_alphabet
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Excerpt, Track
from vlmc_core.corpus.streaming import Batch, Stream, few_warnings, over_batches, total_bytes, with_one_vocabulary
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress, stage

QUOTED_BYTES = 8 * 2**20  # of all the files together: about so much text is kept, for examples
_EXCERPT, _MARGIN = 2_000, 80  # its symbols, and the characters around them


@dataclass(frozen=True, eq=False, repr=False)
class Spooled(Corpus):
    """It has all its symbols and fields, and of a long text only `excerpts`, taken at even steps."""

    excerpts: Corpus | None = None
    kept: dict[Any, Any] = field(default_factory=dict)  # counts that would take another pass to make again


class _Part(NamedTuple):
    corpus: Corpus  # without spans
    excerpts: list[tuple[Document, Track]]


class _Written(NamedTuple):
    corpus: Corpus  # without symbols
    excerpts: list[tuple[Document, Track]]
    place: int  # of its symbols in the file


def spool(
    streams: Sequence[Stream], *, executor: Executor | None = None, progress: Progress | None = None
) -> list[Corpus]:
    """The same symbols as `read_alike` gives, on one alphabet. An executor's workers read and encode the files."""
    settled = with_one_vocabulary(streams, executor, stage(progress, 0, 2))
    progress = progress if settled is streams else stage(progress, 1, 2)
    step = -(-sum(total_bytes(files) for each in streams for files in each.batches) // QUOTED_BYTES)
    written: list[list[_Written]] = [[] for _ in streams]
    warnings = [list(each.notes) for each in streams]
    with tempfile.TemporaryFile() as file:
        for batch, part, said in over_batches(partial(_lightened, step), settled, executor, progress):
            warnings[batch.group] += said
            if part is not None:
                bare = replace(part.corpus, symbols=np.zeros(0, part.corpus.symbols.dtype))
                written[batch.group].append(_Written(bare, part.excerpts, file.tell()))
                file.write(np.ascontiguousarray(part.corpus.symbols).data)
        for each, parts, own in zip(streams, written, warnings, strict=True):
            if not parts:
                raise InputError(own[-1].removeprefix("Skipped ") if own else f"{each.name} has no documents.")
        labels = chain.from_iterable(part.corpus.alphabet for parts in written for part in parts)
        alphabet = make_alphabet(labels, place="Their joint alphabet")
        return [_joined(file, parts, alphabet, own) for parts, own in zip(written, warnings, strict=True)]


def spooled_together(corpora: Sequence[Corpus]) -> list[Spooled]:
    """Empty unless all are spooled, and on one alphabet."""
    found = [each for each in corpora if isinstance(each, Spooled) and each.alphabet == corpora[0].alphabet]
    return found if len(found) == len(corpora) else []


def quotable(corpus: Corpus) -> Corpus:
    """Where to look for passages."""
    return corpus.excerpts if isinstance(corpus, Spooled) and corpus.excerpts is not None else corpus


def _lightened(step: int, batch: Batch, corpus: Corpus) -> _Part:
    """With a step of 1 the documents stay whole."""
    excerpts, pieces = [], 0
    for document, (first, end) in zip(corpus.documents, pairwise(corpus.offsets.tolist()), strict=True):
        if corpus.spans is None or not document.text:
            continue
        size = _EXCERPT if step > 1 else max(end - first, 1)
        starts = range(first, end, size)
        for start in starts[(step // 2 - pieces) % step :: step]:
            excerpts.append(_excerpt(corpus, document, start - first, slice(start, min(start + size, end))))
        pieces += len(starts)
    documents = corpus.documents if step == 1 else tuple(replace(d, text="", tracks={}) for d in corpus.documents)
    return _Part(replace(corpus, documents=documents, spans=None), excerpts)


def _excerpt(corpus: Corpus, document: Document, skipped: int, part: slice) -> tuple[Document, Track]:
    assert corpus.spans is not None
    spans = corpus.spans[part]
    left = max(int(spans.min()) - _MARGIN, 0)
    text = document.text[left : int(spans.max()) + _MARGIN]
    gaps = corpus.run_offsets[slice(*np.searchsorted(corpus.run_offsets, [part.start + 1, part.stop]))] - part.start
    track = Track(corpus.alphabet, corpus.symbols[part].copy(), spans - left, tuple(gaps.tolist()))
    return Excerpt(document.name, document.metadata, text, skipped=skipped), track


def _joined(file: IO[bytes], parts: Sequence[_Written], alphabet: tuple[str, ...], warnings: list[str]) -> Spooled:
    corpora = [part.corpus for part in parts]
    starts = offsets_of([corpus.offsets[-1] for corpus in corpora])[:-1]
    about: dict[str, Any] = {
        "name": corpora[0].name,
        "symbol_names": {symbol: name for each in reversed(corpora) for symbol, name in each.symbol_names.items()},
        "encoder": {key: value for each in reversed(corpora) for key, value in each.encoder.items()},
    }
    excerpts = [excerpt for part in parts for excerpt in part.excerpts]
    quoted = Corpus.from_tracks([d for d, _ in excerpts], [t for _, t in excerpts], **about) if excerpts else None

    def end_to_end(each: Sequence[Integers]) -> Any:
        return np.concatenate([[0], *(own[1:] + start for own, start in zip(each, starts, strict=True))])

    return Spooled(
        alphabet=alphabet,
        symbols=_mapped(file, parts, {symbol: index for index, symbol in enumerate(alphabet)}),
        run_offsets=end_to_end([corpus.run_offsets for corpus in corpora]),
        offsets=end_to_end([corpus.offsets for corpus in corpora]),
        documents=tuple(document for corpus in corpora for document in corpus.documents),
        warnings=few_warnings(warnings),
        excerpts=quoted,
        **about,
    )


def _mapped(source: IO[bytes], parts: Sequence[_Written], code: Mapping[str, int]) -> Integers:
    """The parts' symbols in the common codes. The file has no name, and goes with the last array that uses it."""
    dtype = code_type(len(code))
    with tempfile.TemporaryFile() as file:
        for corpus, _, place in parts:
            source.seek(place)
            own = np.frombuffer(source.read(int(corpus.offsets[-1]) * corpus.symbols.itemsize), corpus.symbols.dtype)
            file.write(np.array([code[symbol] for symbol in corpus.alphabet], dtype)[own].data)
        file.flush()
        return np.asarray(np.memmap(file, dtype, "r"))
