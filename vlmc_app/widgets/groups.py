"""Choosing groups: the values of a field, or ranges of a number. They are worked out afresh, and never stored."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import Grouped
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.texts import View
from vlmc_core.arrays import Integers
from vlmc_core.checks.fields import field_traits, likely_field
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.subsets import JOINER, Texts, no_value
from vlmc_core.escape import for_markdown
from vlmc_core.reading.grouping import CORPUS

_FEW = 6  # groups that are all chosen at first, and that keep their colours whichever are chosen
_COLOURS = "groups.colours"


class Grouping(NamedTuple):
    view: View
    section: Grouped
    field: str
    members: Mapping[str, Integers]  # the documents of every group that can be chosen

    @property
    def named(self) -> list[str]:
        """The groups, less that of the documents without a value."""
        return [name for name in self.members if name != no_value(self.field)]

    def corpora(self, names: Sequence[str]) -> list[Corpus]:
        """These groups, which also get their colours here."""
        every = list(self.members)
        if self.field == CORPUS:
            colour({name: workspace().slots.get(name, every.index(name)) for name in names})
        else:
            colour({name: (every if len(every) <= _FEW else names).index(name) for name in names})
        return cached(parts_of, self.view.texts, {name: self.members[name] for name in names})


def parts_of(texts: Texts, members: Mapping[str, Integers]) -> list[Corpus]:
    return [texts.part(documents, name) for name, documents in members.items()]


def colour(indices: Mapping[str, int]) -> None:
    st.session_state[_COLOURS] = (kept.subject(), dict(indices))


def colours_of(corpora: Iterable[Corpus]) -> list[int]:
    """The place in the palette of each of this page's groups, or else of each corpus."""
    subject, indices = st.session_state.get(_COLOURS, (None, {}))
    known = {**workspace().slots, **(indices if subject == kept.subject() else {})}
    return [known.get(corpus.name, index) for index, corpus in enumerate(corpora)]


def pick_field(
    view: View,
    section: Grouped,
    row: DeltaGenerator,
    label: str,
    *,
    others: Mapping[str, str] = {},
    of_authors: bool = False,
    otherwise: str = DOCUMENT,
) -> str:
    """`others` labels choices that are no field. With `of_authors`, a field that names the author comes first."""
    fields = cached(field_traits, view.texts)
    first = cached(likely_field, view.texts, of_authors=of_authors) or otherwise
    choices = list(dict.fromkeys([*fields, DOCUMENT, *others]))
    with row:
        field = kept.select(label, section.field, choices, first, format_func=lambda f: others.get(f, f), width=125)
    kept.enter(section, view.subject._replace(field=field))
    return field


def divide(view: View, section: Grouped, field: str, row: DeltaGenerator, *, ranges: int = 2) -> Grouping:
    """The groups that a field makes, with a menu to cut a number into ranges and to combine groups."""
    texts, about = view.texts, cached(field_traits, view.texts).get(field)
    edges: list[str] = []
    combined = kept.value(section.combined) or []
    words = "Combine groups, or set their ranges"
    menu = row.popover("Combine groups", icon=":material/join:", key="vlmc-icon-combine", help=words)
    with menu, st.container(width=400):
        if about is not None and about.is_ordered:
            usual = cached(Texts.equal_edges, texts, field, view.where, ranges) * (not about.is_source)
            explained = "Each of these starts a new range. Leave the box empty to make a group of each value."
            typed = kept.text(for_markdown(f"Cut {field} at"), section.edges, " ".join(usual), help=explained)
            edges = [edge.rstrip(",;") for edge in typed.split()]
        members = cached(Texts.groups, texts, field, view.where, edges=edges, combined=combined)
        _combine(section, [name for name in members if name not in combined], combined)
    return Grouping(view, section, field, members)


def _combine(section: Grouped, single: Sequence[str], combined: list[str]) -> None:
    def keep(new: list[str]) -> None:
        kept.keep(section.combined, new) if new else kept.forget(section.combined)

    def join() -> None:
        parts = [name for name in single if name in st.session_state[key]]
        if len(parts) > 1:
            keep([*combined, JOINER.join(parts)])
            if chosen := kept.value(section.groups):
                kept.keep(section.groups, [*chosen, JOINER.join(parts)])

    key = kept.fresh_key(section.combined, combined)
    chosen = st.multiselect("Groups to treat as one", single, key=key)
    st.button("Combine them", on_click=join, disabled=len(chosen) < 2)
    if combined:
        live.multiselect("Combined groups", combined, combined, keep, help="Remove one to separate its groups again.")
    aside("This changes only how this page groups the documents.")


def pick_groups(
    view: View,
    section: Grouped,
    field: str,
    row: DeltaGenerator,
    *,
    limit: int | None = None,
    ranges: int = 2,
) -> list[Corpus]:
    """Up to `limit` of the field's groups. Without a limit, choosing none means all."""
    box = row.container(key="vlmc-chips-groups") if field != CORPUS else None
    if box is None:  # the box of corpora has chosen them
        grouping = Grouping(view, section, field, cached(Texts.groups, view.texts, field, view.where))
        return grouping.corpora(list(grouping.members)[:limit])
    grouping = divide(view, section, field, row, ranges=ranges)
    every, first = list(grouping.members), [] if limit is None else _first_groups(grouping, limit)
    hint = "Choose groups" if limit else f"All {len(every):,}"
    with box:
        names = kept.multiselect(
            "Groups", section.groups, every, first, max_selections=limit, placeholder=hint, wrap=False
        )
    return grouping.corpora(names or every * (limit is None))


def _first_groups(grouping: Grouping, limit: int) -> list[str]:
    """All of a few, or else the two with most documents. Two documents among many would be an arbitrary choice."""
    named = grouping.named
    if len(named) <= min(limit, _FEW) and (grouping.field != DOCUMENT or len(named) == 2):
        return named
    largest = sorted(named, key=lambda name: -len(grouping.members[name]))[:2]
    return [] if grouping.field == DOCUMENT else [name for name in named if name in largest]


def explain_no_groups(view: View) -> None:
    """Under a heading that asks for two groups."""
    if not cached(likely_field, view.texts):
        others = len(view.names) == 1 and len(workspace().beside(view.names[0])) > 1
        aside(
            "This corpus has no field, such as author or genre, that puts its documents into groups. On the Corpora "
            "page you can add a table of fields, make a field from the file names, or add more files."
            + " Or choose “Several corpora” under Corpus."
            * others
        )
        st.page_link("pages/corpora.py", label="Go to the Corpora page", icon=":material/upload:")
