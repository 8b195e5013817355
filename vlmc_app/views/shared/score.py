"""A model's bits per symbol on a corpus or on typed text, and the text shaded by surprisal."""

import math

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import TYPED, ModelUse
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.jobs import on_request
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.replication import Progress
from vlmc_core.trees.document_scores import DocumentScores
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import encoder_for, reads_prose, typed_corpus
from vlmc_core.trees.protocol import Model
from vlmc_core.trees.surprisal_text import pieces, surprisal_html

_AT_ONCE = 1_000_000  # symbols that are scored without being asked for
_PAGE = 1_500


def show_scores(model: TreeModel | MixtureModel, use: ModelUse) -> None:
    corpora = workspace().corpora
    alike = [name for name, corpus in corpora.items() if set(corpus.alphabet) <= set(model.alphabet)]
    default = next(iter(sorted(alike, key=lambda name: name == model.name)), TYPED)
    source = kept.select("Text to score", use.scored, [*corpora, TYPED], default, width=360)
    corpus = corpora[source] if source in corpora else _typed(model, use)
    if corpus is None:
        return
    scores = cached(_score, model, corpus) if len(corpus) <= _AT_ONCE else on_request("Score it", _score, model, corpus)
    if scores is None:
        return
    say(scores.summary())
    own = corpus.name == model.name and len(corpus) == model.length
    fitted_on_it = " The model was fitted on this text, so new text is likely to cost more." * own
    aside(
        "A symbol's surprisal is −log₂ of the probability that the model gave it: the fewer bits, the better the "
        f"prediction. Blind guessing costs {math.log2(len(model.alphabet)):.2f} bits.{fitted_on_it}"
    )
    warn(scores.warnings)
    numbers, text = st.columns([4, 6], gap="medium")
    with numbers:
        table(f"{use.key.replace('.', '-')}-scores", scores.to_frame(), height=min(300, 38 + 35 * len(scores.names)))
    with text:
        _shaded_text(model, corpus, scores, use)


def _typed(model: Model, use: ModelUse) -> Corpus | None:
    encoder = encoder_for(model.encoder, model.alphabet)
    hint = "It is encoded as the model's corpus was." if reads_prose(encoder) else "Symbols, with a document a line."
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
