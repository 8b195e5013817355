"""Between a visitor's workspace and a saved project."""

from copy import deepcopy

from vlmc_app.state.declaring.registry import declaration_of, migrated
from vlmc_app.state.snapshot import Snapshot
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project


def project_of(work: Workspace) -> Project:
    saved = work.snapshot()
    return Project(saved.corpora, saved.settings, saved.models, saved.slots)


def restore(work: Workspace, project: Project) -> None:
    """Put the project in the place of all that is open."""
    settings = {
        key: migrated(setting, deepcopy(value))
        for key, value in project.settings.items()
        if (setting := declaration_of(key)) is not None
    }
    work.replace_all(Snapshot(project.corpora, project.slots, settings, project.models), "Open a saved project")
