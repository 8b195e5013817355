"""Keeping pasts together or apart: typed under Options, or chosen in the panel beside the dendrogram."""

import zlib
from collections.abc import Sequence

import streamlit as st

from vlmc_app.state.declaring.kinds import Text
from vlmc_app.state.settings import minimal as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.tree_view import select
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown
from vlmc_core.minimal.choices import separator, split_line
from vlmc_core.minimal.findings import MinimalClass, spell_all
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.wording import quoted, shorten

_MAX_PASTS = 300  # in one choice
_ONLY_GREEDY = "Only greedy merging can keep pasts together or apart."


def for_alphabet(family: Text, corpus: Corpus) -> Text:
    """Pasts that were typed for one alphabet mean nothing in another."""
    return family.of(zlib.crc32(repr(corpus.alphabet).encode()))


def how_to_write(corpus: Corpus) -> str:
    return for_markdown(
        f"Write each past as the page shows it, oldest symbol first, with “{separator(corpus)}” between two."
    )


def pick_choices(corpus: Corpus) -> list[list[list[str]]]:
    """The `together` and `apart` of `fit_minimal`."""
    typed = (
        kept.text_area(
            label,
            for_alphabet(family, corpus),
            height=68,
            placeholder=f"past{separator(corpus)} past",
            help=f"{what} {how_to_write(corpus)}",
        )
        for label, family, what in (
            ("Keep together", settings.TOGETHER, "The pasts of each line start as one class."),
            ("Keep apart", settings.APART, "No two pasts of a line ever share a class."),
        )
    )
    return [[pasts for line in (text or "").splitlines() if (pasts := split_line(line, corpus))] for text in typed]


def offer_for_merge(corpus: Corpus, model: MinimalModel, step: int) -> None:
    """Undoes a merge that the cut makes, or makes one that it does not."""
    hierarchy, (upper, lower) = model.hierarchy, model.hierarchy.children[step]
    if step < hierarchy.forced or step >= hierarchy.allowed[-1]:
        return
    if step < model.n_merges:
        pasts = [model.states[hierarchy.commonest(node)] for node in (upper, lower)]
        one, other = (quoted(shorten(model.spelling.context(past), 14)) for past in pasts)
        label, family, icon = f"Keep {one} and {other} apart", settings.APART, ":material/call_split:"
    else:
        pasts = [model.states[member] for node in (upper, lower) for member in hierarchy.members(node)]
        label, family, icon = "Keep these together", settings.TOGETHER, ":material/call_merge:"
    is_greedy = hierarchy.method == "greedy"
    st.button(
        for_markdown(label),
        icon=icon,
        disabled=not is_greedy,
        help=None if is_greedy else _ONLY_GREEDY,
        on_click=live.attempt,
        args=(_choose, corpus, model, family, pasts),
    )


def offer_for_class(corpus: Corpus, model: MinimalModel, group: MinimalClass) -> None:
    """Joins the class to any other that the earlier choices allow."""
    others = {
        other.name: other
        for other in model.classes
        if other is not group and not model.choices.separates([*group.members, *other.members])
    }
    if not others or model.hierarchy.method != "greedy":
        return
    live.select(
        "Keep together with",
        {
            name: f"{name}: {shorten(spell_all(model.spelling, list(own.endings), 3), 40)}"
            for name, own in others.items()
        },
        None,
        lambda name: _choose(corpus, model, settings.TOGETHER, [*group.endings, *others[name].endings]),
        placeholder="Keep together with…",
        label_visibility="collapsed",
        width=200,
    )


def offer_to_drop(corpus: Corpus) -> None:
    def drop() -> None:
        with workspace().change("Drop the choices of pasts to keep together or apart"):
            kept.forget(for_alphabet(settings.TOGETHER, corpus), for_alphabet(settings.APART, corpus))

    st.button("Drop my choices", on_click=drop, icon=":material/close:", type="tertiary")


def _choose(corpus: Corpus, model: MinimalModel, family: Text, pasts: Sequence[Context]) -> None:
    setting = for_alphabet(family, corpus)
    line = f"{separator(corpus)} ".join(map(model.spelling.context, pasts))
    text = f"{kept.value(setting) or ''}\n{line}".strip()
    if len(pasts) > _MAX_PASTS or not setting.fits(text):
        raise InputError("These are too many pasts to keep together. Choose smaller classes, or move the cut.")
    with workspace().change(f"Keep {shorten(line, 40)} {'apart' if family is settings.APART else 'together'}"):
        kept.keep(setting, text)
    kept.forget(settings.MERGE)
    select(settings.SELECTED, pasts[0])
