"""Between a visitor's workspace and a saved project."""

from copy import deepcopy
from dataclasses import replace

from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.declaring.shared import OPTIONS, PIECES
from vlmc_app.state.levels import sound_places
from vlmc_app.state.migrations.projects import upgrade
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.options import ENCODERS, FOUND
from vlmc_core.encoding.settings import sound_options
from vlmc_core.errors import InputError
from vlmc_core.reading.pieces import as_chunk
from vlmc_core.storage.project import Project


def project_of(work: Workspace) -> Project:
    saved = work.snapshot()
    return Project(saved.corpora, saved.settings, saved.models, saved.slots)


def restore(work: Workspace, project: Project) -> None:
    """Put the project in the place of all that is open. What is damaged in its settings gives way to the default."""
    corpora = {name: _with_sound_encoder(corpus) for name, corpus in project.corpora.items()}
    slots = [project.slots.get(name, index) for index, name in enumerate(corpora)]
    are_distinct = len({slot for slot in slots if type(slot) is int and slot >= 0}) == len(slots)
    opened = Workspace(corpora, project.slots if are_distinct else {}, {}, project.models)
    settings = deepcopy(dict(project.settings))
    if project.format == 1:
        upgrade(opened, settings)
    else:
        opened.settings = {key: value for key, value in settings.items() if declaration_of(key) is not None}
    for name in corpora:
        opened.set_about(name, OPTIONS, sound_places(opened.about(name, OPTIONS) or {}) or None)
        try:
            as_chunk(opened.about(name, PIECES) or 1)
        except InputError:
            opened.set_about(name, PIECES, None)
    work.replace_all(opened.snapshot(), "Open a saved project")


def _with_sound_encoder(corpus: Corpus) -> Corpus:
    """Its symbols stay as they are."""
    level, encoder = corpus.encoder.get("as"), {}
    if isinstance(level, str) and level in ENCODERS:
        sound = {"as", *FOUND, *sound_options(level, corpus.encoder)}
        encoder = {key: value for key, value in corpus.encoder.items() if key in sound or value is None}
    return corpus if encoder == corpus.encoder else replace(corpus, encoder=encoder)
