import streamlit as st

from vlmc_app.cache import cached
from vlmc_app.components.tree_view import tree_view
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.messages import finding, warn
from vlmc_core.counting.count import count_contexts
from vlmc_core.estimators.single import METHODS, select_tree
from vlmc_core.figures.law_table import LawColumn

QUESTION = "What does this corpus remember?"

pickers.require_corpora(QUESTION)
heading = st.container()
corpus_box, penalty_box, depth_box, more_box = st.columns([3, 4, 1.4, 1.2], vertical_alignment="bottom", gap="medium")
with corpus_box:
    corpus = pickers.pick_corpus("tree")
with more_box, st.popover("More", width="stretch"):
    method = kept.segments("Method", "tree.method", METHODS, format_func=str.upper)
    start = pickers.pick_start("tree")
with depth_box:
    depth = pickers.pick_depth("tree", [corpus], start=start)
with penalty_box:
    penalty = pickers.pick_penalty("tree", len(corpus.alphabet)) if method == "bic" else None

counts = cached(count_contexts, [corpus], depth, start=start, min_gain=0.0)
model = cached(select_tree, counts, method=method, penalty=penalty)
with heading:
    finding(QUESTION, model.summary())

diagram = model.diagram()
picture, panel = st.columns([7, 3])
with picture:
    context = tree_view(diagram, "tree") or ()
with panel:
    law = LawColumn.of_counts(corpus.name, counts.counts([counts.find(context) or 0])[0])
    node_details(diagram, context, "Click a node to see what follows it.", [law])
warn(model.warnings)
table("tree-contexts", model.to_frame(), model=model)
