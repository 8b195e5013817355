"""The head of the Compare page: the test's settings, the test, and its verdict."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside
from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.comparison.verdict import too_few
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_html

QUESTION = "Where do these corpora differ, by how much, and is it real?"
BLOCKS = 20
_CAVEAT = "The test then compares these very texts, and says nothing of the authors or languages behind them."


class Shuffling(NamedTuple):
    permutations: int
    seed: int
    blocks: int | None


def pick_test() -> Shuffling:
    in_blocks = kept.toggle("Test blocks in place of documents", settings.BLOCKS, help=f"For few documents. {_CAVEAT}")
    more = "How often the documents are shuffled. More make a borderline p-value more precise."
    permutations = kept.select("Permutations", settings.PERMUTATIONS, help=more)
    seed = kept.number("Seed", settings.SEED, help="The same seed gives the same shuffles.")
    return Shuffling(permutations, seed, BLOCKS if in_blocks else None)


def run_test(corpora: Sequence[Corpus], depth: int, start: str, test: Shuffling) -> Comparison:
    """Untested until the test ends. The penalty is no argument of it, so the slider never starts it again."""
    tested = in_background("Shuffling the documents", compare, corpora, depth, start=start, **test._asdict())
    if tested is not None:
        return tested
    return cached(compare, corpora, depth, start=start, **test._replace(permutations=0)._asdict())


def show_verdict(comparison: Comparison) -> None:
    evidence = comparison.evidence
    verdict = "Not yet tested: a difference in this tree may be chance." if evidence is None else comparison.verdict
    cautions = comparison.corpus_warnings or (evidence is not None and evidence.warnings)
    notice = " <b>⚠ See the warnings under the tree.</b>" if cautions else ""
    st.html(
        f'<p class="vlmc-question">{QUESTION}</p><div class="vlmc-finding">'
        f'<h1 style="font:inherit;margin:0;padding:0">{for_html(verdict)}</h1>'
        '<p style="font-size:1rem;font-weight:400;margin:0.15rem 0 0">'
        f"In the joint tree, {for_html(comparison.tree_summary())}{notice}</p></div>"
    )


def offer_blocks(comparison: Comparison) -> None:
    """The way out when the documents are too few for the test."""
    if comparison.evidence is not None and not comparison.blocks and too_few(comparison.differences.transitions.units):
        st.button("Test blocks of text instead", type="primary", on_click=kept.keep, args=(settings.BLOCKS, True))
        aside(_CAVEAT)
