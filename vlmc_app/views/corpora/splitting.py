"""The tabs that make corpora from a corpus: splitting, filtering, renaming, merging and removing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora.changes import ask_to_encode, encoded_alike
from vlmc_app.views.corpora.documents import cut_control
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.widget_keys import widget_key
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.recoding import with_material
from vlmc_core.encoding.settings import settings_notices
from vlmc_core.escape import for_markdown
from vlmc_core.reading import grouping
from vlmc_core.wording import listing, plural, shorten

MAX_PARTS = 100  # on the page, where each gets a line in the list

_OWN = "own"
_FIELDS = {grouping.NAME: "Document name or id", "file": "File name", "folder": "Folder"}
_NAMED = 12  # values that get a box for their corpus's name
_MAX_OFFERED = 5_000


def split_tab(corpus: Corpus) -> None:
    if len(corpus.documents) < 2:
        aside("This corpus is one document, so there is nothing to split it by. Cut it into chapters or pieces first.")
        cut_control(corpus)
        return
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        field, pattern = _pick_field(corpus)
    counts = Counter(cached(grouping.field_values, corpus, field, pattern))
    without, values = counts.pop("", 0), sorted(counts, key=natural_key)
    if not values:
        aside("No document has such a value. Choose another field, or another part of it.")
        return
    split = (corpus.name, field, pattern)
    with row:
        chosen = kept.multiselect(
            "Only these values",
            settings.SPLIT_VALUES.of(*split),
            values[:_MAX_OFFERED],
            format_func=lambda value: f"{shorten(value, 40)} ({counts[value]:,})",
            placeholder=f"All {len(values):,}: {shorten(listing(values, 4), 45)}",
        )
    values = chosen or values
    with st.container(horizontal=True, vertical_alignment="bottom"):
        named = len(values) <= _NAMED
        names = {value: _name_box(split, value, counts[value]) if named else value for value in values}
        parts = len({name.strip() for name in names.values()} - {""})
        label = f"Split into {parts:,} corpora" if parts != 1 else "Make 1 corpus"
        # Not a callback: a name that was typed just before the click must be kept first.
        if st.button(label, type="primary", disabled=not 0 < parts <= MAX_PARTS, key="corpora-make-parts"):
            _add(grouping.split_corpus(corpus, field, pattern, names=dict.fromkeys(counts, "") | names))
            st.rerun()
        if len(chosen) > 1:
            st.button("Keep as 1 corpus", on_click=live.attempt, args=(_filter, corpus, field, pattern, chosen))
    hints = {
        "Values that get the same name go into one corpus.": 2 < len(values) <= _NAMED,
        f"Left out: {plural(without, 'document')} with no value.": without > 0,
        f"The limit here is {MAX_PARTS} corpora. Choose some values, or use a part of the value.": parts > MAX_PARTS,
    }
    aside(" ".join([*(hint for hint, applies in hints.items() if applies), f"{corpus.name} itself stays in the list."]))


def _name_box(split: Sequence[str], value: str, documents: int) -> str:
    label = f"Name for {for_markdown(shorten(value, 20))} ({plural(documents, 'document')})"
    return kept.text(label, settings.SPLIT_NAME.of(*split, value), value, width=215, placeholder="Left out")


def _pick_field(corpus: Corpus) -> tuple[str, str]:
    suggested, part = cached(grouping.suggested_split, corpus)
    fields = {field: _FIELDS.get(field, field) for field in cached(grouping.metadata_fields, corpus)}
    field = kept.select(
        "Split by", settings.SPLIT_FIELD.of(corpus.name), list(fields), suggested, format_func=fields.get, width=215
    )
    example = next(filter(None, cached(grouping.field_values, corpus, field, None)), "")
    label, parts = (
        f"Which part of “{for_markdown(shorten(example, 22))}”",
        {**grouping.PATTERNS, _OWN: "My own pattern"},
    )
    default = part if field == suggested else ""
    pattern = kept.select(
        label, settings.SPLIT_PART.of(corpus.name, field), list(parts), default, format_func=parts.get, width=270
    )
    if pattern == _OWN:
        explained = "A regular expression. The value is what its first (group) matches, or else all that it matches."
        pattern = kept.text(
            "Pattern", settings.SPLIT_PATTERN.of(corpus.name), placeholder="^(..)", help=explained, width=150
        )
    return field, pattern


def _filter(corpus: Corpus, field: str, pattern: str, values: Sequence[str]) -> None:
    _add([grouping.filter_corpus(corpus, field, pattern, values, name=shorten(listing(values, 3), 60))])


def _add(corpora: Sequence[Corpus]) -> None:
    workspace().focus([workspace().add(corpus) for corpus in corpora])
    kept.forget(settings.TAB)


def manage_tab(corpus: Corpus) -> None:
    work = workspace()
    others = [name for name in work.corpora if name != corpus.name]
    renaming, merging, removing = st.columns([1, 1.2, 0.9], gap="medium")
    with renaming:
        live.text("Name", corpus.name, partial(work.rename, corpus.name))
    with merging:
        chosen = kept.multiselect(
            "Merge it with", settings.MERGE, others, placeholder="Other corpora", disabled=not others
        )
        if settings_notices([corpus, *(work.corpora[name] for name in chosen)]):
            aside("These are not encoded alike. The merged corpus will be encoded as this one is.")
        st.button("Merge into a new corpus", disabled=not chosen, on_click=live.attempt, args=(_merge, corpus, chosen))
    with removing:
        st.space(11)
        with st.popover("Remove", icon=":material/delete:", key=widget_key("corpora-remove", corpus.digest)):
            aside("Your own files are not touched, and nor are corpora that were made from this one.")
            st.button(for_markdown(f"Remove {shorten(corpus.name, 40)}"), on_click=_remove, args=([corpus.name],))
            if others:
                st.button(f"Remove all {len(work.corpora)} corpora", on_click=_remove, args=(list(work.corpora),))


def _merge(corpus: Corpus, names: Sequence[str]) -> None:
    work = workspace()
    parts = [corpus, *(work.corpora[name] for name in names)]
    merged = grouping.merge_corpora(
        [with_material(part) for part in parts], name=shorten(" + ".join([corpus.name, *names]), 80)
    )
    _add([merged])
    kept.forget(settings.MERGE)
    if any(part.encoder != corpus.encoder for part in parts):
        added = replace(merged, name=work.settings[FOCUS.key][0])
        ask_to_encode(added, corpus.encoder or {"as": "symbols"}, encoded_alike(added), None)


def _remove(names: Sequence[str]) -> None:
    for name in names:
        workspace().remove(name)
    workspace().pending.again = workspace().pending.recoding = None
