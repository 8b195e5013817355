"""Choosing corpora, and the settings that several pages have in common."""

import math
from collections.abc import Sequence

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Name, Names, Number, Toggle
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.examples import EXAMPLES, example_depth, open_example
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import finding
from vlmc_app.widgets.notation import as_shown
from vlmc_core.checks.study import USUAL_START, start_for
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.escape import for_markdown
from vlmc_core.reading import grouping
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.wording import listing, shorten

_MAX_SPLITS, _MAX_PARTS = 4, 20


def require_corpora(question: str, least: int = 1, example: str | None = None) -> None:
    """With too few corpora, offer an example or an upload in place of the page."""
    have = len(workspace().corpora)
    if have >= least:
        return
    if not have:
        finding(question, "Load your texts, or open an example.")
    elif fields := cached(grouping.dividing_fields, only := next(iter(workspace().corpora.values())), _MAX_PARTS):
        finding(question, "Split your corpus into groups, or load a second one.")
        _offer_splits(only, fields[:_MAX_SPLITS])
    else:
        finding(question, "Load a second corpus, or open an example.")
    name = example or next(iter(EXAMPLES))
    with st.container(border=True, width=560):
        st.subheader(EXAMPLES[name].title, anchor=False)
        st.write(EXAMPLES[name].about)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Open this example", type="primary"):
                with st.spinner("Preparing the example…"):
                    open_example(workspace(), name)
                st.rerun()
            st.page_link("pages/corpora.py", label="Load your own files", icon=":material/upload:")
    st.stop()


def _offer_splits(corpus: Corpus, fields: Sequence[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for field in fields:
            values = sorted(set(cached(grouping.field_values, corpus, field, None)) - {""}, key=natural_key)
            label = for_markdown(f"Split by {shorten(field, 30)}: {shorten(listing(values, 3), 50)}")
            if st.button(label, key=f"split-by.{field}", icon=":material/call_split:"):
                parts = grouping.split_corpus(corpus, field)
                with workspace().change():
                    workspace().focus([workspace().add(part) for part in parts])
                st.rerun()


def _in_focus(least: int) -> list[str]:
    corpora = workspace().corpora
    focus = [name for name in workspace().read(FOCUS) or [] if name in corpora]
    if len(focus) >= least:
        return focus
    # A new corpus of another kind, such as tags after rhythm, is no partner for the one before it.
    for newest in reversed(list(corpora.values())):
        kind = newest.encoder.get("as")
        if len(alike := [name for name, corpus in corpora.items() if corpus.encoder.get("as") == kind]) >= least:
            return alike[-least:]
    return list(corpora)[-least:]


def pick_corpus(setting: Name, label: str = "Corpus") -> Corpus:
    return as_shown(workspace().corpora[pick_name(setting, label)])


def pick_name(setting: Name, label: str = "Corpus", *, extra: Sequence[str] = ()) -> str:
    """The name of a corpus, or one of the `extra` choices that follow them."""
    return kept.select(label, setting, [*workspace().corpora, *extra], [*_in_focus(1), *extra][0])


def pick_corpora(setting: Names, label: str = "Corpora", *, limit: int | None = None) -> list[Corpus]:
    corpora = workspace().corpora
    first = _in_focus(2)[:limit]
    label += f" (up to {limit} of your {len(corpora):,})" if limit and 2 < limit < len(corpora) else ""
    with st.container(key="vlmc-corpora"):
        names = kept.multiselect(label, setting, list(corpora), first, max_selections=limit, wrap=False)
    return [as_shown(corpora[name]) for name in names]


def pick_depth(setting: Number[int], corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    explained = "The longest past that a context may have, in symbols."
    return kept.number("Depth", setting, example_depth(corpora) or default_depth(corpora, start=start), help=explained)


def pick_start(setting: Toggle, corpora: Sequence[Corpus] = (), depth: int = 0) -> str:
    """With corpora, padding is on by default if they would lose too much at this depth."""
    explained = (
        "Without padding, the first symbols of each document are not scored, as their past is too short. "
        "Pad when documents are short, such as words or sentences."
    )
    short = bool(corpora) and start_for(corpora, depth, USUAL_START)[0] == "pad"
    return "pad" if kept.toggle("Pad the start of each document", setting, short, help=explained) else "drop"


def penalty_stops(n_symbols: int) -> list[float]:
    """Round values from near nothing to twice BIC's constant, which is among them.

    >>> stops = penalty_stops(5)
    >>> stops[0], stops[-1], 1.5 in stops, 2.0 in stops
    (0.1, 4.0, True, True)
    """
    bic = penalty_constant(None, n_symbols)
    top = max(2 * bic, 2.0)
    unit = 10 ** math.floor(math.log10(top / 40))
    step = max(size * unit for size in (1, 2, 5) if size * unit <= top / 39.9)
    return sorted({round(step * multiple, 2) for multiple in range(1, int(top / step + 1.01))} | {bic})


def pick_penalty(family: Number[float], n_symbols: int) -> float:
    bic = penalty_constant(None, n_symbols)
    return kept.steps(
        "Penalty",
        family.of(n_symbols),
        penalty_stops(n_symbols),
        bic,
        format_func=lambda value: f"{value:g} (BIC)" if value == bic else f"{value:g}",
        help="Each law costs this constant times ln n. A lower penalty keeps more detail, and more noise.",
    )
