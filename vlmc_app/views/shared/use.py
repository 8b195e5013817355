"""Predict, score and simulate with any model."""

import streamlit as st

from vlmc_app.state.declaring.shared import ModelUse
from vlmc_app.views.shared.score import show_scores
from vlmc_app.views.shared.simulate import show_simulation
from vlmc_app.widgets import kept
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.messages import reported, warn
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.typed_symbols import typed_symbols
from vlmc_core.wording import listing, plural


def use_model(model: TreeModel, use: ModelUse) -> None:
    """All three behind one switch. Pass a model that comes from the cache."""
    uses = {"predict": show_prediction, "score": show_scores, "simulate": show_simulation}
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
            help="The symbols so far, oldest first. The model uses the longest ending of them that is in its tree.",
        )
        past = typed_symbols(typed, model.alphabet)
        if any(START in context for context in model.contexts) and kept.toggle("It opens a document", use.opens):
            past = (START, *past)
        context = model.context_of(past)
        diagram = model.diagram().with_path(context)
        node = model.nodes.index[context]
        counts = None if model.nodes.counts is None else model.nodes.counts[node]
        law = LawColumn("Probability", model.nodes.probabilities[node], counts)
        node_details(diagram, context, _how_much_matters(model, past, context), [law])
        if unknown := sorted(set(past) - {*model.alphabet, START}):
            warn([f"Not in the model's alphabet: {listing([repr(s) for s in unknown])}. The past starts afresh there."])
    with picture:
        tree_view(diagram, use.selected, height=340, downloads=False)


def _how_much_matters(model: TreeModel, past: Context, context: Context) -> str:
    if context not in model.contexts:
        why = "is too short to reach a context" if len(past) == len(context) else "leaves the tree before a context"
        return f"This past {why}, so it takes the pooled law of its longest ending in the tree."
    if not context:
        return "No part of this past matters."
    return f"Only the last {plural(len(context), 'symbol')} of this past can change what comes next."
