"""What the page works on, and which of its two questions it asks."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.examples import EXAMPLES, open_example
from vlmc_app.state.settings import timeline as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.notation import as_shown
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.timeline.axis import FEWEST_TIMES
from vlmc_core.timeline.result import as_one

QUESTION = "What changed, and when?"
_TOGETHER = "All corpora together"


def pick_corpus() -> Corpus:
    corpora = workspace().corpora
    alike = len(corpora) > 1 and len({str(each.encoder.get("as")) for each in corpora.values()}) == 1
    name = pickers.pick_name(settings.CORPUS, extra=[_TOGETHER] * (alike and _TOGETHER not in corpora))
    return as_shown(corpora[name] if name in corpora else cached(as_one, list(corpora.values())))


def pick_view(corpus: Corpus) -> str:
    wiring = kept.bound(settings.VIEW, "field" if len(corpus.documents) >= FEWEST_TIMES else "sequence")
    labels, chosen = settings.VIEW.labels, wiring.pop("value")
    wiring["label_visibility"] = "collapsed"
    return st.segmented_control(
        "Look for change", list(labels), default=chosen, required=True, format_func=labels.__getitem__, **wiring
    )


def offer_examples() -> None:
    st.caption("Examples")
    for name, example in EXAMPLES.items():
        if example.page == "timeline" and st.button(example.title, help=example.about, type="tertiary"):
            with st.spinner("Preparing the example…"):
                open_example(workspace(), name)
            st.rerun()
