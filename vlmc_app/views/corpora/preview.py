"""The text above its symbols, and the tab where stress is corrected."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.pending import Place
from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.level_options import Draft, option_widget
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.widget_keys import while_shown, widget_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.encoding_preview import guessed_words, preview, preview_html, written_forms
from vlmc_core.encoding.options import options_of
from vlmc_core.encoding.rhythm.corrections import same_word, typed_correction
from vlmc_core.escape import for_markdown
from vlmc_core.reading.describing import locate
from vlmc_core.wording import plural, shorten

_ROOM = 330  # characters that fit in the preview's three lines
_MAX_LISTED = 2_000  # documents
_CORRECTIONS = {"en": "such as RE-cord", "es": "such as vi-DE-o"}


def show_preview(corpus: Corpus) -> None:
    word = (kept.value(settings.FIND) or "").strip()
    page = cached(_page_size, corpus)
    found = cached(locate, corpus, word) if word else None
    document, first = (found[0], max(found[1] - page // 10, 0)) if found else _place(corpus)
    length = int(corpus.offsets[document + 1] - corpus.offsets[document])
    listed = [*range(min(len(corpus.documents), _MAX_LISTED)), document]
    names = {index: f"{index + 1}. {shorten(corpus.documents[index].name, 50)}" for index in listed}
    with st.container(border=True, gap="xsmall"):
        st.container(height=128, border=False).html(preview_html(preview(corpus, document, first=first, count=page)))
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            live.select("Document", names, document, partial(_go, corpus), label_visibility="collapsed", width=240)
            for label, side, to in (("Previous", "left", first - page), ("Next", "right", first + page)):
                go, shut = partial(_go, corpus, document, to), not -page < to < length
                st.button(label, icon=f":material/chevron_{side}:", on_click=go, disabled=shut, type="tertiary")
            shown = f"{first + 1:,} to {min(first + page, length):,} of {length:,}" if length else "No symbols"
            missed = word and not found and corpus.spans is not None
            st.caption("That word is not in this corpus." if missed else shown, width="stretch")
            if corpus.spans is not None:
                looks: dict[str, Any] = {"icon": ":material/search:", "label_visibility": "collapsed", "width": 180}
                live.text("Find a word", word, partial(kept.keep, settings.FIND), placeholder="Find a word", **looks)


def _page_size(corpus: Corpus) -> int:
    """About as many symbols as fit without scrolling."""
    symbol = float(np.average([len(symbol) for symbol in corpus.alphabet], weights=corpus.frequencies))
    text = 0.0 if corpus.spans is None else float(np.diff(corpus.spans[:10_000]).mean())
    return max(int(_ROOM / (max(0.85 * symbol, text) + 2)), 4)


def _place(corpus: Corpus) -> tuple[int, int]:
    """The document and the first symbol that the user turned to."""
    name, document, first = workspace().pending.place
    if name != corpus.name or document >= len(corpus.documents):
        return 0, 0
    return document, first if first < corpus.offsets[document + 1] - corpus.offsets[document] else 0


def _go(corpus: Corpus, document: int, first: int = 0) -> None:
    kept.forget(settings.FIND)
    workspace().pending.place = Place(corpus.name, document, max(first, 0))


def guessed_share(corpus: Corpus) -> str:
    if (guesses := cached(guessed_words, corpus)) is None:
        return ""
    if not guesses.guessed:
        return "No stress was guessed."
    share = f"{guesses.share:.1%}" if guesses.share >= 0.001 else "under 0.1%"
    return f"Stress was guessed in {share} of words."


def stress_tab(draft: Draft, corpus: Corpus) -> None:
    options = {option.key: option for option in options_of(draft.settings["as"])}
    corrections = draft.value(options["corrections"])
    own, guessed, function_words = st.columns([1, 1.15, 1.15], gap="medium")
    with own:
        live.text(
            "Correct a word",
            "",
            partial(_correct, draft, corpus, corrections),
            placeholder=_CORRECTIONS.get(str(corpus.encoder.get("language")), "such as ru-BRI-ca"),
            help=(
                "Put hyphens between its syllables and the stressed one in capitals, and press Enter. "
                "Where the spelling does not show the syllables, write: word = 010, with 1 for the stress."
            ),
            max_chars=200,
        )
        if corrections:
            written = {word: _written(word, reading) for word, reading in corrections.items()}

            def keep_only(words: list[str]) -> None:
                draft.change("corrections", {word: corrections[word] for word in words})

            live.multiselect("Your corrections", written, list(written), keep_only)
        else:
            st.caption(
                "Above, stressed syllables are bold. A dotted line marks a word that no rule or dictionary covers, "
                "and whose stress was guessed."
            )
    with guessed:
        _guessed_table(draft, corpus, corrections)
    with function_words:
        option_widget(draft, options["function_words"], height=200)
        st.button("Restore the usual list", on_click=draft.change, args=("function_words", None), type="tertiary")


def _written(word: str, reading: str) -> str:
    shows_word = same_word(word, reading) and word.isalpha()
    return reading if shows_word else f"{word} = {reading}"


def _correct(draft: Draft, corpus: Corpus, corrections: dict[str, str], typed: str) -> None:
    if not typed.strip():
        return
    new = typed_correction(typed, cached(written_forms, corpus))
    kept.keep(settings.FIND, next(iter(new)))
    draft.change("corrections", {**corrections, **new})


def _guessed_table(draft: Draft, corpus: Corpus, corrections: dict[str, str]) -> None:
    guesses = cached(guessed_words, corpus)
    if guesses is None or not guesses.frequent:
        aside("No stress was guessed: a rule or the dictionary covers each word.")
        return
    key = widget_key("corpora-guessed", corpus.digest)

    @while_shown
    def edited() -> None:
        rows: dict[Any, dict[str, Any]] = st.session_state[key]["edited_rows"]
        for row, cells in rows.items():
            _correct(draft, corpus, corrections, f"{guesses.frequent[int(row)][0]} = {cells.get('said as') or ''}")

    st.caption(for_markdown(f"{plural(guesses.guessed, 'word')} guessed. Double-click to correct."))
    frame = pd.DataFrame(guesses.frequent, columns=["word", "count", "said as"])
    st.data_editor(
        frame, hide_index=True, disabled=["word", "count"], height=215, key=key, on_change=live.attempt, args=(edited,)
    )
