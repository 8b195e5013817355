import streamlit as st

from vlmc_app.state.scopes import other_subject
from vlmc_app.state.settings import minimal as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.minimal import tabs
from vlmc_app.views.minimal.choices import offer_to_drop, pick_choices
from vlmc_app.views.minimal.dendrogram import at_cut, dendrogram, side_panel
from vlmc_app.views.minimal.tabs import open_concordance, show_tabs
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.details import describer_of, side_by_side
from vlmc_app.widgets.downloads import model_button
from vlmc_app.widgets.export import offer_report
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, minor, serious, warn
from vlmc_app.widgets.texts import in_units, page_top, pick_corpus, pick_filter, pick_level
from vlmc_core.errors import InputError
from vlmc_core.minimal import paper
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.result import with_corpora
from vlmc_core.wording import plural_of

QUESTION = "Which pasts predict alike?"
CLASSES = "A past, or context, is the last few {noun}. Pasts form a class if the same things tend to follow them."
METHOD_HELP = (
    "Greedy merging joins the two classes that predict most alike, and then measures again. Sequential merging "
    "goes through the pasts in order, and joins two as soon as their distance is below the cut. The pairwise relation "
    "links every two pasts whose distance is below the cut. Complete linkage joins two classes when all their pasts "
    "are that close."
)
ORIGIN_HELP = (
    "The tree's contexts are fewer than all the pasts, and each occurs more often, so they usually give the better "
    "model."
)

row, heading = page_top()
other = pick_corpus(settings.TEXTS, row, settings.OTHER, [paper.NAME] * (paper.NAME not in workspace().corpora))
if is_example := other is not None or workspace().shown(settings.TEXTS) == [paper.NAME]:
    kept.enter(settings.TEXTS, other_subject(paper.NAME))
texts = None if is_example else pick_filter(pick_level(settings.TEXTS, row, heading, QUESTION), row)
with row:
    origin_box, method_box, size_box = st.container(), st.container(), st.container(width=260 if is_example else 130)
    more = st.popover("Options").container(width=340)
if texts is None:
    with more:
        seed = tabs.pick_seed()
    with size_box:
        corpus, depth, start = tabs.pick_sample(seed), paper.ORDER, "drop"
else:
    with more:
        corpus = in_units(texts)
        start = pickers.pick_start(settings.PAD)
    with size_box:
        depth = pickers.pick_depth(settings.DEPTH, [corpus], start=start)
with more:
    penalty = pickers.pick_penalty(settings.PENALTY, len(corpus.alphabet))
    together, apart = pick_choices(corpus)
with origin_box:
    origin = kept.select("Start from", settings.EXAMPLE_ORIGIN if is_example else settings.ORIGIN, help=ORIGIN_HELP)
with method_box:
    method = kept.select("Method", settings.METHOD, help=METHOD_HELP)

try:
    fitted = in_background(
        "Merging",
        fit_minimal,
        corpus,
        depth,
        penalty,
        method=method,
        states=origin,
        start=start,
        together=together,
        apart=apart,
    )
except InputError:
    with heading:
        finding(QUESTION, "These settings give no model.")
        if together or apart:
            offer_to_drop(corpus)
    raise
if fitted is None:
    with heading:
        finding(QUESTION, f"Looking for pasts that predict alike in {corpus.name}…")
    st.stop()
model = at_cut(fitted)
with heading:
    finding(
        QUESTION,
        *([tabs.verdict(model)] if is_example else model.sentences),
        CLASSES.format(noun=plural_of(symbol_noun([corpus]))),
    )
    warn(serious([*corpus.notices, *model.notices]))

picture, panel = side_by_side()
with picture:
    marks = paper.true_label if is_example else None
    dendrogram(model, marks=marks, on_class=open_concordance)
with panel:
    side_panel(corpus, model, describer_of([corpus], model.depth, model.start))
if is_example:
    aside(tabs.ABOUT)
warn(minor([*corpus.notices, *model.notices]))
offer_report("minimal-model", with_corpora(model, [corpus]).to_report)
model_button("minimal-classes", model)
show_tabs(corpus, model)
