"""Predict, score, simulate and fill gaps with any model."""

import math
from dataclasses import replace

import numpy as np
import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import TYPED, Grouped, ModelUse
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.gaps import show_filling
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.details import node_details
from vlmc_app.widgets.downloads import download_menu, table
from vlmc_app.widgets.export import figure_files
from vlmc_app.widgets.jobs import on_request
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import START, Context, Spelling, stored_names
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.subsets import Texts
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.encoding.alignment import by_words
from vlmc_core.encoding.levels import possible_levels
from vlmc_core.encoding.options import encoder_of
from vlmc_core.encoding.recoding import recode
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.escape import for_html, for_markdown
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.notices import MISREAD
from vlmc_core.replication import Progress
from vlmc_core.single.chains import ChainComparison
from vlmc_core.single.figures import chains_chart
from vlmc_core.trees.automaton import simulated_corpus
from vlmc_core.trees.diagram import node_laws
from vlmc_core.trees.document_scores import DocumentScores, pieces, surprisal_html
from vlmc_core.trees.missing import unknown_symbol_notices
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import from_marks, reads_prose, typed_corpus, typed_symbols
from vlmc_core.trees.protocol import Model
from vlmc_core.wording import plural

# A model's bits per symbol on a corpus or on typed text, and the text shaded by surprisal.

_AT_ONCE = 1_000_000  # symbols that are scored without being asked for
_PAGE = 1_500
_MAX_VALUES = 200


def _pick_scored(model: TreeModel | MixtureModel, use: ModelUse) -> Corpus | None:
    """A corpus, a file or folder in one, or another value of the field that the page's own texts were chosen by."""
    work, level = workspace(), str(model.encoder.get("as", "symbols"))
    texts = levels.loaded_texts(work)
    shown = work.shown(section := Grouped(use.key.partition(".")[0]))
    for field in [*(kept.value(section.where) or {}), *filter(None, [kept.value(section.field)])] if shown else []:
        values = cached(Texts.groups, cached(Texts, (work.corpora[shown[0]],)), field, {})
        texts = {value: (shown[0], {field: [value]}) for value in values if 1 < len(values) <= _MAX_VALUES} | texts

    def fits(name: str) -> bool:
        corpus = work.corpora[texts[name][0]]
        is_prose = reads_prose(model.encoder) and level in cached(possible_levels, corpus)
        return is_prose or set(corpus.alphabet) <= set(model.alphabet)

    alike = sorted(
        filter(fits, texts),
        key=lambda name: (name in (model.name, model.name.rpartition(" (")[0]), texts[name][0] not in shown),
    )
    source = kept.select("Text to score", use.scored, [*texts, TYPED], next(iter(alike), TYPED), width=360)
    if source not in texts:
        return _typed(model, use)
    corpus = levels.texts_now(work, *texts[source], level)
    if by_words(corpus) and encoder_of(model.encoder).keeps_vocabulary and set(corpus.alphabet) != set(model.alphabet):
        return cached(recode, [corpus], encoder_for(model.encoder, model.alphabet))[0]
    return corpus


def show_scores(model: TreeModel | MixtureModel, use: ModelUse) -> None:
    corpus = _pick_scored(model, use)
    if corpus is None:
        return
    scores = cached(_score, model, corpus) if len(corpus) <= _AT_ONCE else on_request("Score it", _score, model, corpus)
    if scores is None:
        return
    say(scores.summary())
    own = model.name.startswith(corpus.name) and len(corpus) == model.length
    fitted_on_it = " The model was fitted on this text, so it will probably predict new text worse." * own
    aside(
        "A symbol's surprisal is −log₂ of the probability that the model gave it: the fewer bits, the better the "
        f"prediction. Guessing at random takes {math.log2(len(model.alphabet)):.2f} bits.{fitted_on_it}"
    )
    warn(scores.notices)
    numbers, text = st.columns([4, 6], gap="medium")
    with numbers:
        table(f"{use.key.replace('.', '-')}-scores", scores.to_frame(), height=min(300, 38 + 35 * len(scores.names)))
    with text:
        _shaded_text(model, corpus, scores, use)


def _typed(model: Model, use: ModelUse) -> Corpus | None:
    encoder = encoder_for(model.encoder, model.alphabet)
    hint = (
        "It is encoded as the model's corpus was."
        if reads_prose(encoder)
        else "Type symbols, with one document on each line."
    )
    text = kept.text_area("Text", use.text, placeholder=hint)
    return cached(typed_corpus, text, model.alphabet, encoder) if text.strip() else None


def _shaded_text(model: Model, corpus: Corpus, scores: DocumentScores, use: ModelUse) -> None:
    with st.container(horizontal=True):
        if len(scores.names) <= 2_000:
            choices = range(len(scores.names))
            index = kept.select("Document", use.document, choices, format_func=lambda i: _label(scores, i))
        else:
            index = kept.number("Document number", use.number, high=len(scores.names)) - 1
        pages = -(-int(scores.lengths[index]) // _PAGE)
        page = kept.number(f"Page, of {pages:,}", use.page, high=pages, width=150) if pages > 1 else 1
    document, bits = cached(_document_bits, model, corpus, index)
    top_bits = 2.0 * min(max(math.ceil(1.5 * scores.bits_per_symbol), 1), 10)
    st.html(surprisal_html(pieces(document, bits, (page - 1) * _PAGE, page * _PAGE), top_bits))


def _label(scores: DocumentScores, index: int) -> str:
    return f"{index + 1}. {scores.names[index]}"


def _score(model: Model, corpus: Corpus, progress: Progress | None = None) -> DocumentScores:
    return model.score_corpus(corpus)


def _document_bits(model: Model, corpus: Corpus, index: int) -> tuple[Corpus, Floats]:
    document = corpus if len(corpus.documents) == 1 else corpus.select([index])
    return document, model.surprisal_bits(document)


# A sample from a model, beside what the model does in the long run.

_SHOWN = 1_200


def show_simulation(model: TreeModel | MixtureModel, use: ModelUse) -> None:
    sample_box, long_run = st.columns([6, 4], gap="medium")
    with sample_box:
        with st.container(horizontal=True):
            length = kept.number("Length", use.length, step=500)
            seed = kept.number("Seed", use.seed, help="The same seed gives the same sample.")
            about = "The sample continues what you type here: symbols, oldest first, or some ordinary text."
            prefix = kept.text("Prefix", use.prefix, help=about)
        sample = cached(_sample, model, length, seed, prefix)
        joiner = "" if " " in model.alphabet or all(len(symbol) == 1 for symbol in model.alphabet) else " "
        spelling = Spelling(model.alphabet, model.symbol_names)
        between, sign = (" ", spelling.sign) if spelling.in_marks else (joiner, str)
        shown = between.join(sign(model.alphabet[code]) for code in sample.symbols[:_SHOWN]) + " …" * (length > _SHOWN)
        opening = between.join(map(sign, model.read(prefix)))
        box = "max-height:220px;overflow-y:auto;overflow-wrap:anywhere;font-family:monospace;font-size:0.87rem"
        st.html(f'<div class="vlmc-sample" style="{box}"><b>{for_html(opening)}</b>{between}{for_html(shown)}</div>')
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
            "The lower it is, the easier the model's own output is to predict. The table gives each symbol's share "
            "of that output."
        )
        columns = [LawColumn("In the long run", law), LawColumn.of_counts("This sample", sample.frequencies)]
        st.html(law_table(model.alphabet, model.symbol_names, columns))


def _sample(model: TreeModel | MixtureModel, length: int, seed: int, prefix: str) -> Corpus:
    if isinstance(model, TreeModel):
        return simulated_corpus(model, length, seed, prefix=prefix)
    symbols, name = model.simulate(length, seed, prefix=prefix), f"Simulated from {model.name}"
    return Corpus.from_sequences([symbols], name=name, alphabet=model.alphabet).with_symbol_names(model.symbol_names)


def _add(sample: Corpus) -> None:
    stored = replace(sample, symbol_names=stored_names(sample.symbol_names))
    st.toast(for_markdown(f"Added as the corpus “{workspace().add(stored)}”."))


_ECHOED = 30


def use_model(model: TreeModel, use: ModelUse) -> None:
    """All four behind one switch. Pass a model that comes from the cache."""
    uses = {"predict": show_prediction, "score": show_scores, "simulate": show_simulation, "fill": show_filling}
    chosen = kept.segments("Use the model to", use.use, label_visibility="collapsed")
    with reported():
        uses[chosen](model, use)


def show_prediction(model: TreeModel, use: ModelUse) -> None:
    spelling = Spelling(model.alphabet, model.symbol_names)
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
            help="Type the symbols so far, oldest first, or some ordinary text. The model uses the longest ending "
            "of them that is in its tree.",
        )
        past = model.read(typed)
        if past and past != typed_symbols(from_marks(typed, model.encoder), model.alphabet):
            aside(f"Read as: {'… ' * (len(past) > _ECHOED)}{spelling.context(past[-_ECHOED:])}")
        if model.knows_starts and kept.toggle("It opens a document", use.opens) and past[:1] != (START,):
            past = (START, *past)
        context = model.context_of(past)
        diagram = model.diagram().with_path(context)
        laws = node_laws(model, context, "Probability", whole=model.runs_out(past))
        node_details(diagram, context, _how_much_matters(model, past, context, diagram), laws)
        warn(unknown_symbol_notices(set(past) - {*model.alphabet, START}))
    with picture:
        tree_view(diagram, use.selected, height=340, downloads=False)


def _how_much_matters(model: TreeModel, past: Context, context: Context, diagram: TreeDiagram) -> str:
    if not diagram.children[context]:
        if not context:
            return "In this model, no part of the past matters."
        if context[0] == START:
            return "The whole of this past matters, and so does its place at the start of a document."
        noun = encoder_of(model.encoder).noun
        last = plural(len(context), noun) if len(context) > 1 else noun
        return f"In this model, only the last {last} of this past can change what comes next."
    listed, short = context in model.contexts, model.runs_out(past)
    why = "is shorter than the contexts that end in it" if short else "has no longer context in the tree"
    if model.counts is None:
        law = (
            "the probabilities that were written for this node"
            if listed
            else "the average probabilities of the contexts under this node"
        )
    elif short or not listed or model.counts_overlap:
        law = "the probabilities of all the pasts with this ending" if context else "the symbols' overall frequencies"
    else:
        law = "the probabilities of the longer pasts that have no node of their own"
    return f"This past {why}, so it takes {law}."


# A model beside the chains of fixed order.

_FORMATS = {"log-likelihood": "%,.1f", "BIC": "%,.1f", "held-out bits per symbol": "%.4f", "parameters": "%,d"}


def show_chains(comparison: ChainComparison, key: str) -> None:
    stem = f"{key.replace('.', '-')}-chains"
    say(comparison.summary())
    warn(notice for notice in comparison.notices if notice.code != MISREAD)
    aside(
        "A chain of order k always looks back k symbols. The bits per symbol come from cross-validation, and fewer "
        "bits mean better predictions. For BIC, higher is better."
    )
    numbers, picture = st.columns([6, 4], gap="medium")
    with numbers:
        config = {name: st.column_config.NumberColumn(format=format) for name, format in _FORMATS.items()}
        config["held-out bits per symbol"]["label"] = "bits per symbol (cross-validation)"
        table(stem, comparison.to_frame(), column_config=config)
    with picture:
        chart(chains_chart(comparison), f"{key}.chains")
        download_menu("Figure", f"{key}.chains", figure_files(stem, comparison.draw))
