"""A sample from a model, beside what the model does in the long run."""

import numpy as np
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import ModelUse
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.escape import for_html, for_markdown
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.trees.forward import simulated_corpus
from vlmc_core.trees.model import TreeModel

_SHOWN = 1_200


def show_simulation(model: TreeModel | MixtureModel, use: ModelUse) -> None:
    sample_box, long_run = st.columns([6, 4], gap="medium")
    with sample_box:
        with st.container(horizontal=True):
            length = kept.number("Length", use.length, step=500)
            seed = kept.number("Seed", use.seed, help="The same seed gives the same sample.")
            about = "Symbols for the sample to continue, oldest first, or text to encode as the model's corpus was."
            prefix = kept.text("Prefix", use.prefix, help=about)
        sample = cached(_sample, model, length, seed, prefix)
        joiner = "" if " " in model.alphabet or all(len(symbol) == 1 for symbol in model.alphabet) else " "
        shown = joiner.join(model.alphabet[code] for code in sample.symbols[:_SHOWN]) + " …" * (length > _SHOWN)
        opening = joiner.join(model.read(prefix))
        box = "max-height:220px;overflow-y:auto;overflow-wrap:anywhere;font-family:monospace;font-size:0.87rem"
        st.html(f'<div class="vlmc-sample" style="{box}"><b>{for_html(opening)}</b>{joiner}{for_html(shown)}</div>')
        with st.container(horizontal=True):
            st.download_button(
                "Sample",
                lambda: joiner.join(sample.sequence(0)) + "\n",
                "sample.txt",
                key=f"{use.key}.sample",
                on_click="ignore",
                icon=":material/download:",
            )
            st.button(
                "Add it to my corpora", key=f"{use.key}.add", on_click=_add, args=(sample,), icon=":material/add:"
            )
    if isinstance(model, MixtureModel):  # it has too many pasts to solve for the long run
        return
    with long_run, reported():
        law = np.array(list(model.stationary_law().values()))
        say(f"The entropy rate is {model.entropy_rate_bits():.4f} bits per symbol.")
        aside(
            "That is the model's average surprise at its own output. "
            "The stationary law is each symbol's share of that output."
        )
        columns = [LawColumn("Stationary law", law), LawColumn.of_counts("This sample", sample.frequencies)]
        st.html(law_table(model.alphabet, model.symbol_names, columns))


def _sample(model: TreeModel | MixtureModel, length: int, seed: int, prefix: str) -> Corpus:
    if isinstance(model, TreeModel):
        return simulated_corpus(model, length, seed, prefix=prefix)
    symbols, name = model.simulate(length, seed, prefix=prefix), f"Simulated from {model.name}"
    return Corpus.from_sequences([symbols], name=name, alphabet=model.alphabet).with_symbol_names(model.symbol_names)


def _add(sample: Corpus) -> None:
    st.toast(for_markdown(f"Added as the corpus “{workspace().add(sample)}”."))
