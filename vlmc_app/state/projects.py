"""Between a visitor's workspace and a saved project."""

from copy import deepcopy

from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.released import migrated
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project


def project_of(work: Workspace) -> Project:
    return Project(dict(work.corpora), deepcopy(work.settings), dict(work.models), dict(work.slots))


def restore(work: Workspace, project: Project) -> None:
    """Put the project in the place of all that is open."""
    for job in work.jobs.values():
        job.cancel()
    settings = {
        key: migrated(setting, deepcopy(value))
        for key, value in project.settings.items()
        if (setting := declaration_of(key)) is not None
    }
    fresh = Workspace(dict(project.corpora), dict(project.slots), settings, dict(project.models))
    vars(work).update(vars(fresh))
