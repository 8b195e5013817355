"""Predict, score, simulate and fill gaps with any model."""

import streamlit as st

from vlmc_app.state.declaring.shared import ModelUse
from vlmc_app.views.shared.fill import show_filling
from vlmc_app.views.shared.node_laws import node_laws
from vlmc_app.views.shared.score import show_scores
from vlmc_app.views.shared.simulate import show_simulation
from vlmc_app.widgets import kept
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.messages import aside, reported, warn
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.typed_symbols import typed_symbols
from vlmc_core.wording import listing, plural

_ECHOED = 30


def use_model(model: TreeModel, use: ModelUse) -> None:
    """All four behind one switch. Pass a model that comes from the cache."""
    uses = {"predict": show_prediction, "score": show_scores, "simulate": show_simulation, "fill": show_filling}
    chosen = kept.segments("Use the model to", use.use, label_visibility="collapsed")
    with reported():
        uses[chosen](model, use)


def show_prediction(model: TreeModel, use: ModelUse) -> None:
    spelling = Spelling(model.alphabet)
    if (clicked := selection(use.selected)) is not None:  # a click on a node types its past
        kept.keep(use.past, spelling.context(clicked) if clicked else "")
        kept.forget(use.selected)
    picture, panel = st.columns([7, 3])
    with panel:
        example = max(model.contexts, key=lambda context: (START not in context, len(context)))
        typed = kept.text(
            "Past",
            use.past,
            spelling.context(example) if example else "",
            help="The symbols so far, oldest first, or text to encode as the model's corpus was. "
            "The model uses the longest ending of them that is in its tree.",
        )
        past = model.read(typed)
        if past and past != typed_symbols(typed, model.alphabet):
            aside(f"Read as: {'… ' * (len(past) > _ECHOED)}{spelling.context(past[-_ECHOED:])}")
        if model.knows_starts and kept.toggle("It opens a document", use.opens) and past[:1] != (START,):
            past = (START, *past)
        context = model.context_of(past)
        diagram = model.diagram().with_path(context)
        laws = node_laws(model, context, "Probability", whole=model.runs_out(past))
        node_details(diagram, context, _how_much_matters(model, past, context, diagram), laws)
        if unknown := sorted(set(past) - {*model.alphabet, START}):
            warn([f"Not in the model's alphabet: {listing([repr(s) for s in unknown])}. The past starts afresh there."])
    with picture:
        tree_view(diagram, use.selected, height=340, downloads=False)


def _how_much_matters(model: TreeModel, past: Context, context: Context, diagram: TreeDiagram) -> str:
    if not diagram.children[context]:
        if not context:
            return "In this model, no part of the past matters."
        if context[0] == START:
            return "The whole of this past matters, and so does its place at the start of a document."
        last = plural(len(context), "symbol") if len(context) > 1 else "symbol"
        return f"In this model, only the last {last} of this past can change what comes next."
    listed, short = context in model.contexts, model.runs_out(past)
    why = "is too short to reach a leaf" if short else "leaves the tree here"
    if model.counts is None:
        law = "the law written for this node" if listed else "the average of the laws under this node"
    elif short or not listed or model.counts_overlap:
        law = "the law of all the pasts that end this way" if context else "the symbols' overall frequencies"
    else:
        law = "the leftover law: that of the longer pasts with no node of their own"
    return f"This past {why}, so it takes {law}."
