"""The changes that the Corpora page's widgets ask for, and carrying them out.

A widget only records its request. The page then does the work in the background, and a request that fails leaves
the corpora as they were.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.jobs import in_background
from vlmc_app.uploads import Source, Upload, read_upload, read_uploads
from vlmc_app.visitors import workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.recoding import encode_together
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown

READING, ENCODING = "Reading", "Encoding"


class Recoding(NamedTuple):
    names: list[str]  # first the corpus that is shown
    settings: dict[str, Any]
    tier: str | None


def live(key: str, value: Any, change: Callable[[Any], object], *, labels: Iterable[str] = ()) -> dict[str, Any]:
    """Arguments for a widget that shows a value which is kept elsewhere, such as in a corpus.

    A browser knows a choice by its label, so a widget whose `labels` change must become a new widget.
    """
    key = f"corpora-{key}-{zlib.crc32(repr(list(labels)).encode())}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: attempt(change, st.session_state[key])}


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """For a callback, which runs before the page does and so cannot show its own error."""
    try:
        action(*arguments)
    except InputError as error:
        workspace().pending["error"] = str(error)


def source_of(corpus: Corpus) -> Source | None:
    source = workspace().sources.get(corpus.name)
    return source if source is not None and source.made(corpus) else None


def encoded_alike(corpus: Corpus) -> list[str]:
    others = workspace().corpora.items()
    return [name for name, other in others if name != corpus.name and other.encoder == corpus.encoder]


def recoding_of(corpus: Corpus) -> Recoding | None:
    recoding = workspace().pending.get("recoding")
    return recoding if recoding is not None and recoding.names[0] == corpus.name else None


def ask_to_read(uploads: Sequence[Upload]) -> None:
    pending = workspace().pending
    waiting = [] if getattr(workspace().jobs.get(READING), "cancelled", False) else pending.get("uploads", [])
    pending["uploads"] = [*waiting, *uploads]


def ask_to_read_again(corpus: Corpus, upload: Upload) -> None:
    workspace().pending["again"] = replace(upload, name=corpus.name)


def ask_to_encode(corpus: Corpus, settings: Mapping[str, Any], others: Sequence[str], tier: str | None) -> None:
    workspace().pending["recoding"] = Recoding([corpus.name, *others], dict(settings), tier)


def carry_out() -> bool:
    """Do what was asked for, showing its progress or its error. True if nothing is left to do."""
    pending = workspace().pending
    if "error" in pending:
        st.error(for_markdown(pending.pop("error")), icon=":material/error:")
    for request, work in (("uploads", _read), ("again", _read_again), ("recoding", _encode)):
        if request not in pending:
            continue
        try:
            if work(pending[request]):
                del pending[request]
                continue
            failed = any(getattr(workspace().jobs.get(job), "cancelled", False) for job in (READING, ENCODING))
        except InputError as error:
            st.error(for_markdown(str(error)), icon=":material/error:")
            failed = True
        if failed:
            st.button(
                "Undo this change", on_click=_undo, args=(request,), icon=":material/undo:", key=f"undo.{request}"
            )
    return not {"uploads", "again", "recoding"} & set(pending)


def _undo(request: str) -> None:
    workspace().pending.pop(request, None)
    for label in (READING, f"{READING} again", ENCODING):
        if job := workspace().jobs.pop(label, None):
            job.cancel()


def _read(uploads: list[Upload]) -> bool:
    if (outcome := in_background(READING, read_uploads, uploads)) is None:
        return False
    work, names = workspace(), []
    made, work.pending["failures"] = outcome
    for corpus, source in made:
        names.append(work.add(corpus))
        work.sources[names[-1]] = source
    if names:
        work.focus(names)
        work.settings.pop("corpora.find", None)
    return True


def _read_again(upload: Upload) -> bool:
    work = workspace()
    if (old := work.corpora.get(upload.name)) is None:
        return True
    if (outcome := in_background(f"{READING} again", read_upload, upload, old.encoder)) is None:
        return False
    corpus, work.sources[old.name] = outcome
    work.corpora[old.name] = corpus.with_symbol_names(old.symbol_names) if corpus.encoder == old.encoder else corpus
    if corpus.encoder == old.encoder and (others := encoded_alike(corpus)):
        ask_to_encode(corpus, corpus.encoder, others, corpus.documents[0].metadata.get("tier"))
    return True


def _encode(recoding: Recoding) -> bool:
    corpora = workspace().corpora
    chosen = [corpora[name] for name in recoding.names if name in corpora]
    others = [corpus for name, corpus in corpora.items() if name not in recoding.names]
    if not chosen:
        return True
    recoded = in_background(ENCODING, encode_together, chosen, others, recoding.settings, tier=recoding.tier)
    corpora.update({corpus.name: corpus for corpus in recoded or []})
    return recoded is not None
