"""Bringing files, folders and pasted text in, and the list of corpora."""

from functools import partial
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import EXAMPLE
from vlmc_app.state.examples import EXAMPLES, open_example
from vlmc_app.state.settings import compare
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.uploads import Upload, gather, with_option
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora.changes import ask_to_read, sources_of
from vlmc_app.widgets import live
from vlmc_app.widgets.messages import aside, warn
from vlmc_app.widgets.widget_keys import renew, widget_key
from vlmc_core.checks.fields import field_traits, likely_field
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.subsets import Texts
from vlmc_core.drawing.palette import corpus_style
from vlmc_core.escape import for_markdown
from vlmc_core.notices import serious_notices
from vlmc_core.reading.file import COMMON_ENCODINGS
from vlmc_core.reading.formats import FAMILIES, FORMATS
from vlmc_core.reading.grouping import CORPUS, ORIGIN
from vlmc_core.reading.matching import twin_warnings
from vlmc_core.wording import plural, shorten

_WITH_SIZES, _LISTED = 5, 10  # corpora in view before the list drops their sizes, and before it scrolls
_OFFERED_FIELDS, _FEWEST_FOR_OVERVIEW = 3, 12
_FROM_FILES = (ORIGIN, "file", "folder", DOCUMENT)
_PASTE, _FOLDER = "corpora-paste", "corpora-folder-menu"
_MAX_PASTED = 5_000_000  # characters


def bring_in() -> None:
    explained = (
        "Files and folders that you add together form one corpus. A table with a row for each file gives them "
        "fields, such as author and year."
    )
    _uploader("New corpus, or a table of fields", "corpora-files", True, help=explained)
    with st.container(horizontal=True):
        box = st.popover("Paste", icon=":material/content_paste:", width="stretch", key=_paste_key("box"))
        with box, st.form(_paste_key("form"), border=False, width=460):
            st.text_area("Text or symbols", key=_paste_key("text"), height=170, max_chars=_MAX_PASTED)
            st.text_input("Name", key=_paste_key("name"), placeholder="Pasted text", max_chars=80)
            st.form_submit_button("Add", type="primary", on_click=_take_pasted)
        box = st.popover("Folder", icon=":material/folder_open:", width="stretch", key=widget_key(_FOLDER))
        with box, st.container(width=360):
            _uploader("Add a folder, with the folders inside it", "corpora-folder", "directory")


def add_more(corpus: Corpus) -> None:
    """Not to an example, which is never mixed with the user's texts."""
    if corpus.name in workspace().own_corpora():
        box = st.popover("Add to this corpus", icon=":material/add:", width="stretch", key="corpora-add")
        with box, st.container(width=360):
            aside(f"The field “{ORIGIN}” then says where each document came from, so that you can compare them.")
            _uploader("More files", "corpora-more-files", True, into=corpus.name)
            _uploader("Another folder", "corpora-more-folder", "directory", into=corpus.name)


def _uploader(label: str, key: str, several: Any, *, into: str | None = None, **options: Any) -> None:
    # The widget keeps its files: a new key would also wipe its message about a file that is too large.
    # Only opening a project renews it, as that forgets which of its files were taken.
    own = widget_key(f"{key}-uploader")
    st.container(key=key).file_uploader(
        label, accept_multiple_files=several, key=own, on_change=live.attempt, args=(_take, own, into), **options
    )


def _take(key: str, into: str | None) -> None:
    taken = st.session_state.setdefault("corpora-taken", set())
    new = [file for file in st.session_state.get(key, ()) if file.file_id not in taken]
    taken.update(file.file_id for file in new)
    if new:
        ask_to_read(gather([(file.name, file.getvalue()) for file in new]), into)
        renew(_FOLDER)  # which closes the menu, so that it covers no message


def _paste_key(part: str) -> str:
    return f"{widget_key(_PASTE)}-{part}"


def _take_pasted() -> None:
    text, name = st.session_state[_paste_key("text")], " ".join(st.session_state[_paste_key("name")].split())
    if text.strip():
        name = distinct_names([*workspace().corpora, name or "Pasted text"])[-1]
        ask_to_read([Upload(name, ((name.replace("/", " "), text.encode("utf-8", "replace")),), {"encoding": "utf-8"})])
        renew(_PASTE)  # which closes the box and empties it


def show_failures() -> None:
    """Each file that could not be read, with a way to say what it is."""
    for index, (upload, message) in enumerate(workspace().pending.failures):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.error(for_markdown(f"Skipped {message}"), icon=":material/error:")
            with st.popover("Read it another way", key=f"corpora-retry-{index}"), st.container(width=260):
                _other_ways(upload, index)
            st.button("Dismiss", key=f"corpora-dismiss-{index}", on_click=_dismiss, args=(upload,), type="tertiary")


def show_told() -> None:
    """What a table of metadata gave, and the rows and files that did not match."""
    pending = workspace().pending
    if told := pending.told:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.success(for_markdown(told[0].text), icon=":material/sell:")
            st.button("Dismiss", key="corpora-told", on_click=setattr, args=(pending, "told", ()), type="tertiary")
        warn(told[1:])


def _other_ways(upload: Upload, index: int) -> None:
    ways: list[tuple[str, str, dict[Any, str]]] = [
        ("format", "Format", {name: format.label for name, format in FORMATS.items()}),
        ("encoding", "Character encoding", {name: name for name in COMMON_ENCODINGS}),
        ("header", "First row names the columns", {True: "yes", False: "no"}),
    ]
    for option, label, choices in ways:
        value, retry = upload.options.get(option), partial(_retry, upload, option)
        live.select(label, choices, value, retry, name=f"retry {option} {index}", placeholder="Detect")


def _retry(upload: Upload, option: str, value: Any) -> None:
    # The other failures are read again too, which keeps their messages.
    uploads = [each for each, _ in workspace().pending.failures]
    ask_to_read([with_option(each, option, value) if each is upload else each for each in uploads])


def _dismiss(upload: Upload) -> None:
    pending = workspace().pending
    pending.failures = [failure for failure in pending.failures if failure.upload is not upload]


def corpus_list() -> Corpus:
    """The corpora, in the colours that they have on every page. Gives the chosen one."""
    work = workspace()
    names, [chosen, *_] = list(work.corpora), work.shown(settings.TEXTS)

    def label(name: str) -> str:
        style = corpus_style(work.slots.get(name, 0))
        return f':color[{style.glyph}]{{foreground="{style.color}"}} {for_markdown(name)}'

    def about(name: str) -> str:
        return plural(len(work.corpora[name].documents), "document") + ", an example" * bool(work.about(name, EXAMPLE))

    with st.container(height=260 if len(names) > _LISTED else "content", border=False, key="corpora-list"):
        title = "Your corpora" if len(names) <= _LISTED else f"Your {len(names):,} corpora (scroll for more)"
        captions = list(map(about, names)) if len(names) <= _WITH_SIZES else None
        labels = {name: label(name) for name in names}
        live.radio(title, labels, chosen, lambda name: work.focus([name]), name="corpora", captions=captions)
    return work.corpora[chosen]


def next_steps(corpus: Corpus) -> None:
    work = workspace()
    texts = cached(Texts, (corpus,))
    traits, first = cached(field_traits, texts), cached(likely_field, texts)
    fields = [field for field, own in traits.items() if (own.repeats or own.is_ordered) and field != first]
    others = [name for name in work.beside(corpus.name) if name != corpus.name]
    has_fields = first is not None and bool({first, *fields} - set(_FROM_FILES))
    fresh, work.pending.fresh = work.pending.fresh == corpus.name, None
    if fresh and has_fields and _is_ready(corpus):
        st.switch_page("pages/overview.py")
    with st.container(horizontal=True, gap="xsmall", key="corpora-next"):
        if has_fields and st.button("See what matters", type="primary"):
            work.focus([corpus.name])
            st.switch_page("pages/overview.py")
        for field in [first, *fields][:_OFFERED_FIELDS] if first else []:
            label = "Compare them" if field == ORIGIN else f"Compare by {shorten(field, 20)}"
            kind: Any = "primary" if field == first and not has_fields else "secondary"
            if st.button(for_markdown(label), f"corpora-by-{field}", type=kind):
                _compare([corpus.name], field)
        if others and not first and st.button(for_markdown(f"Compare with {shorten(others[-1], 20)}"), type="primary"):
            _compare([name for name in work.corpora if name in (others[-1], corpus.name)], CORPUS)
        if st.button("See a tree"):
            work.focus([corpus.name])
            st.switch_page("pages/tree.py")
    if not first and not others:
        aside(
            "To compare groups, add more files, or a table that gives each file's author or genre. If the documents' "
            "names show the groups, open the Documents tab and choose Fields."
        )


def _is_ready(corpus: Corpus) -> bool:
    """Whether an overview could say something, and nothing on this page must be read first."""
    pending = workspace().pending
    troubles = pending.failures or pending.told[1:] or serious_notices([corpus]) or twin_warnings(corpus.documents)
    has_plays = any(source.has_plays for source in sources_of(corpus))  # they are usually divided first
    return len(corpus.documents) >= _FEWEST_FOR_OVERVIEW and not troubles and not has_plays


def _compare(names: list[str], field: str) -> None:
    work = workspace()
    work.focus(names)
    work.write(compare.TEXTS.field, field, work.subject(names))
    st.switch_page("pages/compare.py")


def welcome() -> None:
    """What can be loaded, and an example for those who have nothing at hand."""
    rows = ["| You have | As | It can become |", "| --- | --- | --- |"]
    for family in FAMILIES:
        formats = ", ".join(format.label for format in FORMATS.values() if format.family is family)
        rows.append(f"| **{family.label}** | {formats} | {family.becomes} |")
    st.markdown("\n".join(rows))
    st.caption("The format and the character encoding are detected. You can check and change both afterwards.")
    name = next(iter(EXAMPLES))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown("No files yet? See how the State of the Union addresses were read.", width="stretch")
        if st.button("Open this example", type="primary"):
            with st.spinner("Preparing the example…"):
                open_example(workspace(), name)
            st.rerun()
