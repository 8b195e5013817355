"""The trees of the Compare page, and the panel on the node that was clicked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import RESULTS, cached, call_key
from vlmc_app.state.declaring.kinds import Selection
from vlmc_app.state.settings import compare as settings
from vlmc_app.state.settings.compare import SEPARATE, SIDE_BY_SIDE, Clicked
from vlmc_app.views.compare.verdict import offer_other_unit
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.concordance import concordance, show_findings
from vlmc_app.widgets.details import describer_of, node_details
from vlmc_app.widgets.downloads import model_button
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.frame_slider import followed
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, reported
from vlmc_app.widgets.pickers import penalty_stops
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.comparison.figures import can_confirm, fit_diagram, named_symbols, tallies_of, verdict_diagram
from vlmc_core.comparison.permutation import PermutationTest
from vlmc_core.comparison.run import Comparison, comparison_depth
from vlmc_core.comparison.stability import Stability, count_by_unit, joint_stability
from vlmc_core.comparison.verdict import node_verdict
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Design
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.encoding.options import OTHER
from vlmc_core.escape import for_markdown
from vlmc_core.joint.fit import count_joint, select_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.replication import Progress
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.steps import select_tree, suited_method
from vlmc_core.trees.diagram import contrasted_diagrams
from vlmc_core.trees.model import TreeModel

# The stability layer of the Compare page. The tree is drawn first, and again when the resamples are in.


def known_stability(comparison: Comparison) -> Stability | None:
    return RESULTS.get(call_key(_stability, _arguments(comparison), {}))


def measure_stability(comparison: Comparison) -> None:
    if in_background("Redrawing the documents", _stability, *_arguments(comparison)) is not None:
        st.rerun()


def _arguments(comparison: Comparison) -> tuple[Any, ...]:
    return comparison.corpora, comparison.model, comparison.blocks, comparison.design, comparison.seed


def _stability(
    corpora: Sequence[Corpus], model: JointModel, blocks: int | None, design: Design, seed: int, *, progress: Progress
) -> Stability:
    lowest = penalty_stops(len(model.alphabet))[0]  # so that one count serves the whole slider
    counts = cached(count_by_unit, corpora, model.depth, lowest, start=model.start, blocks=blocks, design=design)
    return joint_stability(counts, model, seed=seed, progress=progress)


# The fits of the Compare page. Each is counted once for the whole penalty slider, which then only selects nodes.

_MAX_SPARSE_CELLS = 1_000_000  # pasts × subsets of the corpora


def pick_depth(corpora: Sequence[Corpus], start: str) -> int:
    explained = "The longest past that a context may have, in symbols. With many groups it starts lower."
    default = cached(comparison_depth, corpora, start=start)
    return kept.number("Depth", settings.DEPTH, default, help=explained)


def pick_method(corpora: Sequence[Corpus], n_symbols: int, depth: int) -> str:
    """Sparse counts cannot stop early, so large corpora start with BIC. So do those whose penalty was set."""
    pasts = min(n_symbols**depth, sum(map(len, corpora)) // 5)
    quick = pasts * 2 ** len(corpora) <= _MAX_SPARSE_CELLS and kept.value(settings.PENALTY.of(n_symbols)) is None
    about = "Sparse suits letters, tags and words. BIC has a penalty to move. The test is the same under both."
    return kept.select(
        "Method of the tree", settings.METHOD, default=suited_method(n_symbols) if quick else "bic", help=about
    )


def pick_penalty(n_symbols: int) -> float:
    with followed(settings.PENALTY.of(n_symbols), penalty_stops(n_symbols)):
        return pickers.pick_penalty(settings.PENALTY, n_symbols)


def joint_counts(corpora: Sequence[Corpus], depth: int, penalty: float, start: str) -> CountTree:
    n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
    return cached(count_joint, corpora, depth, lowest_penalty=min(penalty_stops(n_symbols)[0], penalty), start=start)


def separate_fits(corpora: Sequence[Corpus], joint: JointModel) -> tuple[TreeModel, ...]:
    if joint.method == "sparse":
        parts = cached(on_one_alphabet, corpora)
        return tuple(cached(fit_tree, part, "sparse", joint.depth, start=joint.start) for part in parts)
    trees = cached(_count_separately, corpora, joint.depth, joint.start)
    return tuple(cached(select_tree, tree, penalty=joint.penalty) for tree in trees)


def _count_separately(corpora: Sequence[Corpus], depth: int, start: str) -> list[CountTree]:
    parts = on_one_alphabet(corpora)
    lowest = penalty_stops(len(parts[0].alphabet))[0]
    return [count_contexts([part], depth, start=start, min_gain=lowest * math.log(len(part))) for part in parts]


_HEIGHT = 340


class _Tested(NamedTuple):
    test: PermutationTest
    corpora: Sequence[Corpus]
    found: tuple[Context, ...]  # by the findings


def show_trees(
    view: str,
    comparison: Comparison,
    counts: CountTree,
    panel: DeltaGenerator,
    below: DeltaGenerator,
    *,
    with_stability: bool,
) -> None:
    model, test = comparison.model, _decisive(comparison)
    stability = known_stability(comparison) if with_stability else None
    read_by = test if kept.value(settings.READING) == settings.BY_TEST and can_confirm(test) else None
    found = tuple(each.context for each in comparison.findings)
    tested = None if read_by is None else _Tested(read_by, comparison.corpora, found)
    slider, stops = settings.PENALTY.of(len(model.alphabet)), penalty_stops(len(model.alphabet))

    def layered(corpus: int | None = None) -> TreeDiagram:
        diagram = cached(_diagram, model, tested, comparison.color_indices, corpus, view == SEPARATE)
        return diagram if stability is None else cached(Stability.layer, stability, diagram)

    def frames(corpus: int | None = None) -> Frames | None:
        if model.method != "bic":
            return None
        return Frames(
            slider, stops, partial(_diagram_at, counts, tested, comparison.color_indices, corpus, view == SEPARATE)
        )

    overlaid, alone, each = layered(), [], range(len(model.corpora))
    if view == SIDE_BY_SIDE:
        in_pairs(list(map(layered, each)), settings.TREE.selected, list(map(frames, each)))
    else:
        tree_view(overlaid, settings.TREE.selected, height=_HEIGHT, frames=frames())
    if view == SEPARATE:
        with below:
            st.subheader("Each group fitted alone", anchor=False)
            aside("Separate trees usually differ even between two halves of one group. Judge differences by the test.")
            alone = contrasted_diagrams(list(separate_fits(comparison.corpora, model)))
            in_pairs(alone, settings.TREE.selected)
    clicked = selection(settings.TREE.selected)
    if not any(clicked in diagram.nodes for diagram in (overlaid, *alone)):
        clicked = None
    with st.container(horizontal=True, vertical_alignment="center"):
        if can_confirm(test):
            kept.segments("Mark in the tree", settings.READING, label_visibility="collapsed")
        if read_by is None:
            aside(f"In the joint tree, {comparison.tree_summary()}")
    with panel:
        status = st.container()
        offer_other_unit(comparison)
        if clicked is None and comparison.findings:
            # A pattern with pooled symbols says little to a reader, so it comes last.
            findings = sorted(comparison.findings, key=lambda each: OTHER in (*each.context, each.next))
            show_findings(findings, comparison.color_indices, brief=True)
        else:
            node_panel(comparison, overlaid, counts, clicked)
        if clicked is not None and comparison.findings:
            back: dict[str, Any] = {"on_click": kept.forget, "args": (settings.TREE.selected,), "type": "tertiary"}
            st.button("Back to the findings", icon=":material/arrow_back:", **back)
    with below:
        passages(comparison, clicked, settings.TREE)
    if comparison.evidence is not None:
        offer_report("comparison", partial(comparison.to_report, joint_fit=read_by is None))
    model_button("joint-tree", comparison)
    if with_stability and stability is None:
        with status, reported():
            measure_stability(comparison)


def _decisive(comparison: Comparison) -> PermutationTest | None:
    return None if comparison.evidence is None else comparison.evidence.decisive


def _diagram(
    model: JointModel, tested: _Tested | None, color_indices: Sequence[int], corpus: int | None, titled: bool
) -> TreeDiagram:
    if tested is None:
        diagram = fit_diagram(model, color_indices, corpus)
    else:
        diagram = verdict_diagram(
            model, tested.test, color_indices, corpus, cached(tallies_of, tested.corpora, tested.test)
        )
        diagram = replace(diagram, featured=(*tested.found, *diagram.featured))
    return diagram.with_title("Fitted together") if titled else diagram


def _diagram_at(
    counts: CountTree,
    tested: _Tested | None,
    color_indices: Sequence[int],
    corpus: int | None,
    titled: bool,
    penalty: float,
) -> TreeDiagram:
    return _diagram(select_joint(counts, penalty=penalty), tested, color_indices, corpus, titled)


def passages(comparison: Comparison, context: Context | None, section: Clicked) -> None:
    if context is None:
        return
    model = comparison.model
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(
                for_markdown(f"Passages with {Spelling(model.alphabet, model.symbol_names).context(context)}"),
                anchor=False,
            )
            closing: dict[str, Any] = {"on_click": kept.forget, "args": (section.selected,)}
            st.button("Close", key=f"{section.key}.close", icon=":material/close:", type="tertiary", **closing)
        concordance(comparison.corpora, [context], depth=model.depth, start=model.start, section=section.passages)


def in_pairs(diagrams: Sequence[TreeDiagram], setting: Selection, frames: Sequence[Frames | None] = ()) -> None:
    for first in range(0, len(diagrams), 2):
        for index, column in zip(range(first, len(diagrams)), st.columns(2), strict=False):
            with column:
                own = frames[index] if frames else None
                tree_view(diagrams[index], setting, part=str(index + 1), height=_HEIGHT - 25, frames=own)


def node_panel(comparison: Comparison, diagram: TreeDiagram, counts: CountTree, clicked: Context | None) -> None:
    """Until a node is clicked, the panel shows the first finding."""
    model, test, context = comparison.model, _decisive(comparison), clicked
    if context is None and comparison.findings:
        context = comparison.findings[0].context
    tallies, node = cached(tallies_of, comparison.corpora, test), counts.find(context or ())
    if context is None or (node is None and context not in tallies):
        context, node, about = (), 0, "These are the overall frequencies. Each box of the tree is a context."
    elif test is not None and can_confirm(test) and kept.value(settings.READING) == settings.BY_TEST:
        about = node_verdict(test, context)
    else:
        about = model.describe(context)
    seen = tallies[context] if node is None else counts.counts_by_group([node])[0]
    laws = list(map(LawColumn.of_counts, model.corpora, seen, diagram.color_indices))
    describer = describer_of(comparison.corpora, model.depth, model.start)
    keep = [finding.next for finding in comparison.findings if finding.context == context and finding.next]
    keep += [] if test is None else named_symbols(test, context)
    node_details(diagram, context, about, laws, describer=describer, keep=keep)
    aside("Click a node to read its passages." if clicked is None else "All its passages are further down.")
