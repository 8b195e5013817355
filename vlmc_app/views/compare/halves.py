"""The sanity check of the Compare page: the same analysis on random halves of one corpus."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.views.compare.design import BLOCKS
from vlmc_app.views.compare.fits import joint_counts, separate_fits
from vlmc_app.views.compare.trees import in_pairs, node_panel, passages
from vlmc_app.views.compare.verdict import Shuffling
from vlmc_app.widgets import kept
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.comparison.halves import HalvesCheck, halving_design, random_halves
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.run import Comparison, at_penalty, compare
from vlmc_core.design.design import DOCUMENT, Design, noun_for
from vlmc_core.escape import for_markdown
from vlmc_core.trees.diagram import contrasted_diagrams

_FEWEST = 7  # documents; halves of fewer could never reach the level


def show_halves(comparison: Comparison, test: Shuffling) -> None:
    say(
        "Two random halves of one corpus differ only by chance, so whatever a method finds between them is false. "
        f"The test should find a difference in about {LEVEL:.0%} of such splits, and no more."
    )
    corpora, model = {corpus.name: corpus for corpus in comparison.corpora}, comparison.model
    with st.container(horizontal=True, vertical_alignment="bottom"):
        corpus = corpora[kept.select("Corpus to split", settings.HALVED, list(corpora), width=260)]
        split = kept.number("Split number", settings.SPLIT, width=150)
        st.button("Split again", icon=":material/shuffle:", on_click=kept.keep, args=(settings.SPLIT, split + 1))
    blocks = 2 * BLOCKS if comparison.blocks or len(corpus.documents) < _FEWEST else None
    design = Design(DOCUMENT) if blocks else cached(halving_design, corpus, comparison.design)
    if blocks:
        aside(f"{corpus.name} is cut into blocks, which are dealt in place of its documents.")
    elif (field := design.unit_field([corpus])) is not None:
        aside(f"Whole {noun_for(field)}s are dealt, as in the comparison.")
    halves = cached(random_halves, corpus, split, blocks=blocks, design=design)
    options = {"permutations": test.permutations, "seed": split, "start": model.start, "unit": design}
    tested = in_background("Testing the halves", compare, halves, model.depth, **options)
    if tested is None:
        return
    counts = joint_counts(halves, model.depth, model.penalty, model.start)
    slots = tuple(slot for slot in range(len(corpora) + 2) if slot not in comparison.slots)[:2]  # colours of their own
    compared = cached(at_penalty, tested, counts, model.penalty, slots, model.method)
    check = HalvesCheck(compared, separate_fits(halves, compared.model))
    for column, (way, found) in zip(st.columns(3), check.findings().items(), strict=True):
        with column, st.container(border=True, height="stretch", gap=None):
            aside(way)
            st.markdown(f"**{for_markdown(found)}**")

    diagram, alone = check.comparison.diagram(), contrasted_diagrams(list(check.separate))
    picture, panel = st.columns([7, 3])
    with picture:
        tree_view(diagram, settings.HALVES.selected, height=340)
    clicked = selection(settings.HALVES.selected)
    clicked = clicked if any(clicked in tree.nodes for tree in (diagram, *alone)) else None
    with panel:
        node_panel(check.comparison, diagram, counts, clicked)
    passages(check.comparison, clicked, settings.HALVES)
    aside("Each half fitted alone:")
    in_pairs(alone, settings.HALVES.selected)
