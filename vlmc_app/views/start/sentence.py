"""The Start page's first experiment: a sentence, and its rhythm as symbols."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import start as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.encoding import encode
from vlmc_core.drawing.encoding_preview import preview, preview_html
from vlmc_core.errors import InputError

_SENTENCES = {
    "en": "Good writers listen to the music of words.",
    "pt": "O menino já comeu o doce.",
    "es": "Cada lengua tiene su propio ritmo.",
}
_LEGEND = (
    "<b>3</b> and <b>1</b> are stressed syllables, <b>2</b> and <b>0</b> unstressed. <b>2</b> and <b>3</b> open a "
    "prosodic word: a stressed word with the small words before it. <b>4</b> ends the sentence."
)


@st.fragment
def try_a_sentence() -> None:
    with st.container(key="start-sentence"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            box = st.container()
            language = kept.segments("Language", settings.LANGUAGE, label_visibility="collapsed")
        with box:
            text = kept.text(
                "Text becomes symbols. Try a sentence:", settings.SENTENCE.of(language), _SENTENCES[language]
            )
        try:
            st.html(cached(_rhythm_html, text[: settings.SENTENCE.longest], language))
        except InputError:
            aside("Type a few words, and press Enter.")
        st.html(f'<p class="vlmc-legend">{_LEGEND}</p>')


def _rhythm_html(text: str, language: str) -> str:
    corpus = encode([Document("sentence", text=text)], {"as": "rhythm", "language": language}, name="sentence")
    return preview_html(preview(corpus))
