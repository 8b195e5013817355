"""The user's own pasts: kept together or apart in the model, or put to a test."""

import zlib

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Text
from vlmc_app.state.settings import minimal as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import figure_and_table
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_markdown
from vlmc_core.minimal.figures.synonyms import synonym_chart
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.pasts import separator, split_line
from vlmc_core.minimal.synonymy import synonyms


def _own(family: Text, corpus: Corpus) -> Text:
    """Pasts that were typed for one alphabet mean nothing in another."""
    return family.of(zlib.crc32(repr(corpus.alphabet).encode()))


def _how(corpus: Corpus) -> str:
    return for_markdown(
        f"Write each past as the page shows it, oldest symbol first, with “{separator(corpus)}” between two."
    )


def pick_choices(corpus: Corpus) -> list[list[list[str]]]:
    """The `together` and `apart` of `fit_minimal`."""
    typed = (
        kept.text_area(
            label,
            _own(family, corpus),
            height=68,
            placeholder=f"past{separator(corpus)} past",
            help=f"{what} {_how(corpus)}",
        )
        for label, family, what in (
            ("Keep together", settings.TOGETHER, "The pasts of each line start as one class."),
            ("Keep apart", settings.APART, "No two pasts of a line ever share a class."),
        )
    )
    return [[pasts for line in (text or "").splitlines() if (pasts := split_line(line, corpus))] for text in typed]


def show_test(corpus: Corpus, model: MinimalModel) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = kept.text(
            "Are these pasts synonyms?", _own(settings.ASKED, corpus), _suggested(corpus, model), help=_how(corpus)
        )
        explained = "Pasts count as synonyms if no next symbol’s chance can differ by more percentage points than this."
        tolerance = kept.number(
            "To within (points)", settings.TOLERANCE, step=1.0, format="%g", help=explained, width=170
        )
    if not (pasts := split_line(typed, corpus)):
        st.caption(_how(corpus))
        return
    test = cached(synonyms, corpus, pasts, tolerance=tolerance)
    say(test.summary())
    chart(synonym_chart(test), "minimal.synonyms")
    aside(
        f"A difference must hold from one {test.noun} to the next, and bounds have 95% confidence. The test is for "
        "pasts that you chose beforehand: those picked from the picture above tend to agree with it."
    )
    warn(warning for warning in test.warnings if warning not in corpus.warnings)
    figure_and_table("synonyms", test)


def _suggested(corpus: Corpus, model: MinimalModel) -> str:
    """The two most frequent endings of one class, or else of the whole model."""
    pools = [group.endings for group in model.classes if len(group.endings) > 1]
    pools = pools or [{ending: counts for group in model.classes for ending, counts in group.endings.items()}]
    pairs = [sorted(((int(n.sum()), ending) for ending, n in pool.items()), reverse=True)[:2] for pool in pools]
    pair = max(pairs, key=lambda pair: pair[-1][0])
    return f"{separator(corpus)} ".join(model.spelling.context(ending) for _, ending in pair if len(pair) == 2)
