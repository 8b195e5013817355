"""The changes that the Corpora page's widgets ask for, and carrying them out.

A widget only records its request. The page then does the work in the background, and a request that fails leaves
the corpora as they were.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state import recodings
from vlmc_app.state.encodings import Encoding, encoding_of
from vlmc_app.state.pending import Recoding
from vlmc_app.state.settings.corpora import FIND
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.uploads import Failure, Source, Upload, file_names, read_upload, read_uploads
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.jobs import drop_job, in_background
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.recoding import shares_symbols, with_edited_fields
from vlmc_core.encoding.settings import same_settings
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown

_LABELS = {
    "uploads": "Reading",
    "again": "Reading again",
    "recoding": "Encoding",
}  # by the request's field in `Pending`


def source_of(corpus: Corpus) -> Source | None:
    source = workspace().sources.get(corpus.name)
    return source if source is not None and source.made(corpus) else None


def encoded_alike(corpus: Corpus) -> list[str]:
    return workspace().linked(corpus.name)


def ask_to_read(uploads: Sequence[Upload]) -> None:
    pending = workspace().pending
    waiting = [] if _was_cancelled("uploads") else pending.uploads or []
    pending.uploads = [*waiting, *uploads]


def ask_to_read_again(corpus: Corpus, upload: Upload) -> None:
    workspace().pending.again = replace(upload, name=corpus.name)


def ask_to_encode(corpus: Corpus, settings: Mapping[str, Any], others: Sequence[str], tier: str | None) -> None:
    names = [corpus.name, *others]
    recodings.ask(workspace(), Recoding(f"Encode {quoted(names)}", dict.fromkeys(names, Encoding(settings, tier))))


def carry_out() -> bool:
    """Do what was asked for, showing its progress or its error. True if nothing is left to do."""
    pending = workspace().pending
    if pending.error is not None:
        st.error(for_markdown(pending.error), icon=":material/error:")
        pending.error = None
    if pending.uploads is not None:
        _try("uploads", partial(_read, pending.uploads))
    if pending.again is not None:
        _try("again", partial(_read_again, pending.again))
    if pending.recoding is not None:
        _try("recoding", partial(_encode, pending.recoding))
    return not pending.has_work


def _try(request: str, work: Callable[[], bool]) -> None:
    message, asked = "", getattr(workspace().pending, request)
    try:
        if work() and getattr(workspace().pending, request) is asked:  # or another tab has asked for more
            setattr(workspace().pending, request, None)
    except InputError as error:
        message = str(error)
    if message or _was_cancelled(request):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if message:
                st.error(for_markdown(message), icon=":material/error:")
            st.button("Undo this change", f"undo.{request}", on_click=_undo, args=(request,), icon=":material/undo:")


def _undo(request: str) -> None:
    setattr(workspace().pending, request, None)
    drop_job(_LABELS[request])


def _was_cancelled(request: str) -> bool:
    job = workspace().jobs.get(_LABELS[request])
    return job is not None and job.cancelled


def _read(uploads: Sequence[Upload]) -> bool:
    work, names = workspace(), []
    if (outcome := in_background(_LABELS["uploads"], read_uploads, uploads, file_names(work.corpora.values()))) is None:
        return False
    made, work.pending.failures, tables = outcome
    work.pending.told = ()
    with work.change():
        for corpus, source in made:
            names.append(work.add(corpus))
            work.sources[names[-1]] = source
        for upload, table in tables:
            try:
                recodings.add_table(work, table, list(dict.fromkeys(names)))
            except InputError as error:
                work.pending.failures = [*work.pending.failures, Failure(upload, str(error))]
        if names:
            work.focus(names)
            kept.forget(FIND)
    return True


def _read_again(upload: Upload) -> bool:
    work = workspace()
    if (old := work.corpora.get(upload.name)) is None:
        return True
    if (outcome := in_background(_LABELS["again"], read_upload, upload, old.encoder)) is None:
        return False
    (corpus, source), before = outcome, source_of(old)
    lost: list[str] = []
    if before is not None:
        corpus, lost = with_edited_fields(corpus, old, before.collection.documents)
    with work.change(f"Read “{old.name}” another way"):
        if work.corpora.get(old.name) is not old:  # another tab was quicker
            return _read_again(upload)
        work.put_encoded(corpus)
        work.sources[old.name] = source
    if lost:
        _say(f"Its documents are new, so they lack your edits of {quoted(lost)}. Undo brings those back.")
    if not same_settings(corpus.encoder, old.encoder):
        _say(f"The old encoder did not suit it any more, so “{old.name}” was encoded another way.")
    elif shares_symbols(corpus.encoder) and (others := encoded_alike(corpus)):
        ask_to_encode(corpus, corpus.encoder, others, encoding_of(corpus).tier)
    return True


def _encode(recoding: Recoding) -> bool:
    work = workspace()
    before = work.snapshot().corpora
    try:
        made = in_background(_LABELS["recoding"], recodings.encode_wanted, list(before.values()), recoding.wanted)
    except InputError:
        work.pending.recoding = recoding._replace(failed=True)
        raise
    if made is None:
        return False
    if (notes := recodings.finish(work, recoding, before, made)) is None:
        st.rerun()
    _say(" ".join(notes))
    return True


def _say(text: str) -> None:
    if text:
        st.toast(for_markdown(text), icon=":material/link:", duration="long")
