"""Saving all of a visitor's work as one file, and opening it again."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.levels import at_usual_levels
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_app.widgets.widget_keys import renew_all, widget_key
from vlmc_core.storage.project import PROJECT_ENDING, Project, pack, unpack


def project_menu() -> None:
    with st.container(horizontal=True):
        save_project_button()
        open_project_button()


def save_project_button(key: str | None = None) -> None:
    work = workspace()
    st.download_button(
        "Save project",
        lambda: pack(project_of(at_usual_levels(work))),
        f"project{PROJECT_ENDING}",
        "application/octet-stream",
        key=key,
        on_click="ignore",
        icon=":material/save:",
        disabled=not (work.corpora or work.models),
        help="One file with your corpora, corrections, names, models and every page's settings.",
    )


def open_project_button() -> None:
    with st.popover("Open a saved project", icon=":material/folder_open:"), reported():
        upload = st.file_uploader(f"A {PROJECT_ENDING} file", key=widget_key("project.upload"))
        if upload is None:
            return
        project = cached(unpack, upload.getvalue(), place=upload.name)
        if workspace().corpora or workspace().models:
            say(f"It holds {project.summary()}.")
            aside("It takes the place of the work that is open. To keep that too, save it first.")
            if not st.button("Replace the open work", type="primary"):
                return
        _open(project)


def _open(project: Project) -> None:
    restore(workspace(), project)
    renew_all()
    st.switch_page("pages/corpora.py")
