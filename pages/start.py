import streamlit as st

from vlmc_app.views.start.cards import question_cards, style, try_a_sentence, ways_in
from vlmc_app.widgets.preloading import preload_charts

style()
pitch, sentence = st.columns([1, 1.08], gap="large", vertical_alignment="center")
with pitch:
    st.html(
        '<p class="vlmc-eyebrow">VLMC Explorer</p>'
        '<h1 class="vlmc-pitch">How much of its past does a text remember?</h1>'
        '<p class="vlmc-lead">A <b>context tree</b> shows how the last few syllables, words or tags predict the next. '
        "See where two groups of texts differ, whether that is real, and which sentences show it.</p>"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Load your files", icon=":material/upload:", key="start.load"):
            st.switch_page("pages/corpora.py")
with sentence:
    try_a_sentence()

st.html('<h2 class="vlmc-eyebrow vlmc-section">Pick your question, or open its example</h2>')
question_cards()
st.html('<h2 class="vlmc-eyebrow vlmc-section">Or see how it works</h2>')
ways_in()
preload_charts()
