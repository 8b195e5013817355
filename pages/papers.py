import streamlit as st

from vlmc_app.state.settings import papers as settings
from vlmc_app.state.worker import in_worker
from vlmc_app.views.papers import pick_study_corpora, show_results, show_tally
from vlmc_app.widgets import kept
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, say
from vlmc_core.papers import STUDIES, find_study, reproduce

heading = st.empty()
study_box, size_box, seed_box, tally_box = st.columns([4.2, 2.3, 1.3, 4.4], vertical_alignment="bottom")
with study_box:
    name = kept.select("Study", settings.STUDY, list(STUDIES), format_func=lambda name: find_study(name).title)
study = find_study(name)
with heading:
    finding(study.question, study.title)

replications, seed = 1, 1
if study.replications > 1:
    sizes = {"quick": study.quick_replications, "full": study.replications}
    with size_box:
        size = kept.segments(
            "Replications",
            settings.SIZE,
            format_func=lambda size: f"{settings.SIZE.labels[size]}: {sizes[size]:,}",
            help="How often the experiment is repeated. A full run has the paper's number, where it gives one.",
        )
    with seed_box:
        seed = kept.number("Seed", settings.SEED, help="The same seed gives the same numbers.")
    replications = sizes[size]

result = None
if (corpora := pick_study_corpora(study)) is not None:
    run = (in_worker, reproduce) if replications > study.quick_replications else (reproduce,)
    result = in_background("Running the study", *run, name, replications=replications, seed=seed, corpora=corpora)
if result is None:
    say(study.design)
    aside(study.citation)
    st.stop()

with heading:
    finding(study.question, result.summary())
with tally_box:
    show_tally(result)
show_results(result)
