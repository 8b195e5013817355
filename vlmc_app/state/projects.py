"""Between a visitor's workspace and a saved project."""

from copy import deepcopy

from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project


def project_of(work: Workspace) -> Project:
    return Project(dict(work.corpora), deepcopy(work.settings), dict(work.models), dict(work.slots))


def restore(work: Workspace, project: Project) -> None:
    """Put the project in the place of all that is open."""
    for job in work.jobs.values():
        job.cancel()
    fresh = Workspace(
        dict(project.corpora), dict(project.slots), deepcopy(dict(project.settings)), dict(project.models)
    )
    vars(work).update(vars(fresh))
