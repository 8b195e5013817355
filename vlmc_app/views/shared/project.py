"""Saving all of a visitor's work as one file."""

import streamlit as st

from vlmc_app.state.levels import at_usual_levels
from vlmc_app.state.projects import project_of
from vlmc_app.state.visitors import workspace
from vlmc_core.escape import for_markdown
from vlmc_core.storage.project import PROJECT_ENDING, pack, why_too_large


def save_project_button(key: str | None = None) -> None:
    work = workspace()
    about = "One file with your corpora, corrections, names, models and every page's settings."
    refusal = why_too_large(work.corpora.values())
    st.download_button(
        "Save project",
        lambda: pack(project_of(at_usual_levels(work))),
        f"project{PROJECT_ENDING}",
        "application/octet-stream",
        key=key,
        on_click="ignore",
        icon=":material/save:",
        disabled=bool(refusal) or not (work.corpora or work.models),
        help=for_markdown(refusal) or about,
    )
