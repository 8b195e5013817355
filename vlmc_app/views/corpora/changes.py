"""The Corpora page's requests to read files, and carrying them out.

A widget only records its request. The page then does the work in the background, and a request that fails leaves
the corpora as they were.
"""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.state import editing, levels
from vlmc_app.state.declaring.shared import OPTIONS, SEVERAL
from vlmc_app.state.pending import Loading
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.uploads import Failure, Loaded, Source, Upload, absorb, file_names, read_again, read_uploads
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.jobs import drop_job, in_background
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.levels import own_level
from vlmc_core.encoding.settings import combined
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown

_READING = "Reading"


def sources_of(corpus: Corpus) -> list[Source]:
    return [source for source in workspace().sources.get(corpus.name, ()) if source.made(corpus)]


def ask_to_read(uploads: Sequence[Upload], into: str | None = None) -> None:
    """Files that are still waiting for the same corpus are read together with these."""
    pending = workspace().pending
    old = None if _was_cancelled() else pending.loading
    waiting = old.uploads if old is not None and (old.into, old.instead_of) == (into, None) else ()
    pending.loading = Loading((*waiting, *uploads), into)


def ask_to_read_again(name: str, source: int, upload: Upload) -> None:
    workspace().pending.loading = Loading((upload,), name, source)


def ask_to_absorb(name: str, others: Sequence[str]) -> None:
    workspace().pending.loading = Loading(into=name, absorbed=tuple(others))


def carry_out() -> bool:
    """Do what was asked for, showing its progress or its error. True if nothing is left to do."""
    pending, message = workspace().pending, ""
    if pending.error is not None:
        st.error(for_markdown(pending.error), icon=":material/error:")
        pending.error = None
    if (asked := pending.loading) is None:
        return True
    do = _absorb if asked.absorbed else _read if asked.instead_of is None else _read_again
    try:
        if do(asked) and pending.loading is asked:  # or another tab has asked for more
            pending.loading = None
    except InputError as error:
        message = str(error)
    if message or _was_cancelled():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if message:
                st.error(for_markdown(message), icon=":material/error:")
            st.button("Undo this change", "undo.loading", on_click=_give_up, icon=":material/undo:")
    return pending.loading is None


def _give_up() -> None:
    workspace().pending.loading = None
    drop_job(_READING)


def _was_cancelled() -> bool:
    job = workspace().jobs.get(_READING)
    return job is not None and job.cancelled


def _read(asked: Loading) -> bool:
    work = workspace()
    into = None if asked.into is None else work.corpus(asked.into)
    described = work.own_corpora() if into is None else [into.name]
    open_files = file_names(work.corpora[name].documents for name in described)
    if (outcome := in_background(_READING, read_uploads, asked.uploads, into, open_files)) is None:
        return False
    work.pending.failures, work.pending.told = outcome.failures, ()
    with work.change(f"Add files to {quoted([into.name])}" if into is not None and outcome.grown else ""):
        if into is not None and outcome.grown is not None:
            _replace(into, outcome.grown._replace(sources=(*sources_of(into), *outcome.grown.sources)))
        added = [work.add(corpus) for corpus, _ in outcome.new]
        work.sources.update({name: loaded.sources for name, loaded in zip(added, outcome.new, strict=True)})
        for upload, table in outcome.tables:
            try:
                editing.add_table(work, table, added if added and into is None else [*described, *added])
            except InputError as error:
                work.pending.failures = [*work.pending.failures, Failure(upload, str(error))]
        if len(added) > 1:
            work.write(SEVERAL, added)
        if added:
            work.focus(added[:1])
    if len(added) > (into is None):
        _say(f"A corpus has one language and one kind of data. So these are separate corpora: {quoted(added)}.")
    return True


def _replace(old: Corpus, new: Loaded) -> None:
    work = workspace()
    if work.corpora.get(old.name) is not old:  # another tab was quicker, so the work is done again
        st.rerun()
    work.corpora[old.name], work.sources[old.name] = new


def _read_again(asked: Loading) -> bool:
    old = workspace().corpus(asked.into or "")
    sources, index = sources_of(old), asked.instead_of or 0
    if index >= len(sources):
        raise InputError(f"The files of “{old.name}” have changed, perhaps in another tab. Try again.")
    if (outcome := in_background(_READING, read_again, old, sources, index, asked.uploads[0])) is None:
        return False
    loaded, lost = outcome
    with workspace().change(f"Read “{sources[index].upload.name}” another way"):
        _replace(old, loaded)
    if lost:
        _say(f"Its documents are new, so they lack your edits of {quoted(lost)}. Undo brings those back.")
    return True


def _absorb(asked: Loading) -> bool:
    """The others' corrections, classes and word lists come along, where this corpus has none for the same thing."""
    work = workspace()
    old, others = work.corpus(asked.into or ""), [work.corpus(name) for name in asked.absorbed]
    level = levels.level_of(work, old.name, own_level(old).settings["as"])
    for other in others:
        theirs = levels.level_of(work, other.name, level.settings["as"]).settings
        if theirs.get("language") == level.settings.get("language"):
            level = level._replace(settings=combined(level.settings, theirs))
    if (corpus := in_background(_READING, absorb, old, others, level)) is None:
        return False
    with work.change(f"Merge {quoted(list(asked.absorbed))} into {quoted([old.name])}"):
        _replace(old, Loaded(corpus, tuple(sources_of(old))))
        applied = (level.settings["as"], f"{level.settings['as']}/{level.settings.get('language')}")
        options = {key: own for key, own in (work.about(old.name, OPTIONS) or {}).items() if key not in applied}
        work.set_about(old.name, OPTIONS, options or None)
        for name in asked.absorbed:
            work.remove(name)
    return True


def _say(text: str) -> None:
    st.toast(for_markdown(text), icon=":material/info:", duration="long")
