"""Finding spaCy's models without importing it, and saying what to install."""

import hashlib
import json
import os
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from vlmc_core.corpus.encoders.rhythm.language import word_set
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, shorten

FOLDERS = "VLMC_TAGGERS"
"""The environment variable that lists folders of models, which then count as installed."""

_WEB_MODELS = ("en", "zh")
_NEWS_MODELS = word_set("ca da de el es fi fr hr it ja ko lt mk nb nl pl pt ro ru sl sv uk")


class Model(NamedTuple):
    name: str
    version: str
    language: str
    folder: Path
    is_package: bool = False

    @property
    def title(self) -> str:
        return f"{self.name} {self.version}, spaCy {metadata.version('spacy')}"

    def fingerprint(self) -> str:
        """Changes when the model is trained again, even under the same name and version."""
        files = sorted(file for file in self.folder.rglob("*") if file.is_file())
        about = [
            (file.relative_to(self.folder).as_posix(), (s := file.stat()).st_size, s.st_mtime_ns) for file in files
        ]
        return hashlib.sha256(json.dumps([self.title, about]).encode()).hexdigest()


def has_spacy() -> bool:
    return find_spec("spacy") is not None


def installed_models() -> dict[str, Model]:
    """By name, in the order of the names."""
    if not has_spacy():
        return {}
    models = []
    for entry in metadata.entry_points(group="spacy_models"):
        spec = find_spec(entry.module.partition(".")[0])
        for folder in (spec and spec.submodule_search_locations) or ():
            models += [model._replace(name=entry.name, is_package=True) for model in _models_in(Path(folder))]
    for folder in filter(None, os.environ.get(FOLDERS, "").split(os.pathsep)):
        models += _models_in(Path(folder).expanduser())
    return {model.name: model for model in sorted(models)}


def model_for(language: str) -> Model | None:
    code = language.strip().lower().replace("_", "-").partition("-")[0]
    return next((model for model in installed_models().values() if model.language == code), None)


def find_model(given: str) -> Model:
    """An installed model by its name, or the one in a folder."""
    if not has_spacy():
        is_name = given.isidentifier() and "_core_" in given
        raise InputError(f"The tagger {shorten(given, 80)!r} needs spaCy. {_install(given if is_name else None)}")
    installed = installed_models()
    if given in installed:
        return installed[given]
    if len(found := _models_in(Path(os.path.expanduser(given)))) == 1:  # noqa: PTH111 (Path's raises on ~nobody)
        return found[0]
    remedies = [f"Choose among {listing(list(installed))}."] if installed else []
    if given.isidentifier() and "_core_" in given:
        remedies.append(_install(given))
    remedies.append("A model's folder holds config.cfg and meta.json.")
    raise InputError(f"{shorten(given, 80)!r} is no installed spaCy model, nor the folder of one. {' '.join(remedies)}")


def how_to_install(language: str | None) -> str:
    if language in _WEB_MODELS or language in _NEWS_MODELS:
        return _install(f"{language}_core_{'web' if language in _WEB_MODELS else 'news'}_sm")
    return f"{_install('en_core_web_sm')} That model is for English; spacy.io/models lists the others."


def _install(model: str | None) -> str:
    steps = [] if has_spacy() else ["pip install '.[spacy]' in the project"]
    steps += [f"python -m spacy download {model}"] if model else []
    return f"To install it, run: {', and then: '.join(steps)} (and start the app again, if it is open)."


def _models_in(folder: Path) -> list[Model]:
    """The folder's own model, or those in the folders directly inside it."""
    try:
        return [own] if (own := _model_at(folder)) else list(filter(None, map(_model_at, sorted(folder.iterdir()))))
    except (OSError, ValueError):
        return []


def _model_at(folder: Path) -> Model | None:
    try:
        meta = json.loads((folder / "meta.json").read_text("utf-8"))
        model = Model(f"{meta['lang']}_{meta['name']}", str(meta["version"]), str(meta["lang"]), folder)
        return model if (folder / "config.cfg").is_file() else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
