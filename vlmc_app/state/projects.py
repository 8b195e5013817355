"""Between a visitor's workspace and a saved project."""

from copy import deepcopy

from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.migrations.settings import upgrade
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project


def project_of(work: Workspace) -> Project:
    saved = work.snapshot()
    return Project(saved.corpora, saved.settings, saved.models, saved.slots)


def restore(work: Workspace, project: Project) -> None:
    """Put the project in the place of all that is open."""
    opened, settings = Workspace(project.corpora, project.slots, {}, project.models), deepcopy(dict(project.settings))
    if project.format == 1:
        upgrade(opened, settings)
    else:
        opened.settings = {key: value for key, value in settings.items() if declaration_of(key) is not None}
    work.replace_all(opened.snapshot(), "Open a saved project")
