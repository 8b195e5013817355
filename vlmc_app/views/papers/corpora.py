"""The corpora for a study of real data, which the user must bring."""

import streamlit as st

from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import papers as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import say
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.study.study import Study
from vlmc_core.wording import listing


def pick_study_corpora(study: Study) -> list[Corpus] | None:
    """None until each of the study's corpora is chosen. One whose file the study names is chosen at once."""
    loaded, chosen = workspace().corpora, []
    if study.corpora and loaded:
        for index, (role, column) in enumerate(zip(study.corpora, st.columns(len(study.corpora)), strict=True)):
            likely = next((name for name in loaded if f"({name.lower()}." in role.lower()), UNCHOSEN)
            with column:
                name = kept.select(
                    role[0].upper() + role[1:], settings.CORPUS.of(index + 1), [UNCHOSEN, *loaded], likely
                )
            chosen += [loaded[name]] if name in loaded else []
    if len(chosen) == len(study.corpora):
        return chosen
    with st.container(border=True):
        say(f"This study needs {listing(study.corpora)}, which do not come with the app. {study.corpora_source}")
        st.page_link("pages/corpora.py", label="Load them on the Corpora page", icon=":material/upload:")
    return None
