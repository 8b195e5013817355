"""The panel beside a tree, which tells about the node that was clicked."""

from collections.abc import Collection, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.widgets.concordance import show_examples
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.escape import for_markdown
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.wording import quoted

_PASSAGES = 3


def side_by_side(share: float = 0.64) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The places of a page's main picture, which gets this share of the width, and of the panel beside it."""
    picture, panel = st.columns([share, 1 - share])
    return picture.container(key="vlmc-picture", gap="xsmall"), panel.container(key="vlmc-panel", gap="xsmall")


def describer_of(corpora: Sequence[Corpus], depth: int, start: str) -> PatternDescriber:
    """The same object for the same corpora, so that what it says can be cached too."""
    return cached(_describer, corpora, depth, start)


def _describer(corpora: Sequence[Corpus], depth: int, start: str) -> PatternDescriber:
    return PatternDescriber.of(corpora, depth=depth, start=start)


def meaning(describer: PatternDescriber, context: Context) -> str:
    """Empty where words would only repeat the symbols."""
    said = cached(PatternDescriber.when, describer, context) if describer.corpora else describer.when(context)
    repeats = (quoted(describer.spelling.context(context)), " then ".join(map(quoted, context)))
    return "" if said.removeprefix("after ") in repeats else said


def node_heading(
    diagram: TreeDiagram, context: Context, about: str, describer: PatternDescriber | None = None, title: str = ""
) -> None:
    """The node's name, what that means, and a sentence on it. A describer of corpora adds words with the pattern."""
    after = f"After {diagram.spelling.context(context)}" if context else "After any past"
    st.subheader(for_markdown(f"{after}, in {title}" if title else after), anchor=False)
    said = meaning(describer or PatternDescriber(diagram.alphabet, diagram.symbol_names, {}), context)
    aside(f"That is, {said}. {about}" if said else about)


def first_passages(describer: PatternDescriber, context: Context, symbol: str | None = None) -> None:
    """One from each of the first groups. Those that the `symbol` follows, if one is given."""
    if describer.corpora and (context or symbol):
        examples = cached(PatternDescriber.examples, describer, context, symbol, _PASSAGES)
        show_examples(examples, colours_of(describer.corpora))


def node_details(
    diagram: TreeDiagram,
    context: Context,
    about: str,
    laws: Sequence[LawColumn],
    *,
    describer: PatternDescriber | None = None,
    keep: Collection[str] = (),
) -> None:
    """With next-symbol laws side by side. The symbols to `keep` have rows of their own, however rare."""
    node_heading(diagram, context, about, describer)
    if describer is not None:
        first_passages(describer, context, next(iter(keep), None))
    st.html(law_table(diagram.alphabet, diagram.symbol_names, laws, keep))
