"""The project file, and opening a stored file of any kind.

A project is a ZIP archive of one JSON record and one file of bare arrays. It holds no pickle.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.disk import PathLike, read_bytes
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_PROJECT_BYTES
from vlmc_core.storage.corpora import BlobReader, BlobWriter, pack_corpora, unpack_corpora
from vlmc_core.storage.model_files import from_dict, load_bytes, plain_json
from vlmc_core.trees.fields import get, get_list
from vlmc_core.wording import listing, plural

FORMAT = 2
"""The version of the project file. A change that older readers would misread raises it, and adds a migration."""

PROJECT_ENDING = ".vlmc"

_VERSION, _RECORD, _ARRAYS = "format.json", "project.json", "arrays.bin"
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, KeyError, EOFError, OSError, RuntimeError, ValueError, OverflowError)


@dataclass(frozen=True, eq=False, repr=False)
class Project:
    """A project that was saved in the app, as `load` opens it.

    Attributes
    ----------
    corpora : dict
        Each corpus, by its name.
    models : dict
        Each model, by its name.

    Examples
    --------
    >>> project = vlmc.Project({"study": vlmc.load_example("two-sources")})  # or vlmc.load("study.vlmc")
    >>> len(project.corpora["study"].documents)
    40
    """

    corpora: Mapping[str, Corpus]  # by name
    settings: Mapping[str, Any] = field(default_factory=dict)  # the pages' controls, as JSON values
    models: Mapping[str, Any] = field(default_factory=dict)  # by name
    slots: Mapping[str, int] = field(default_factory=dict)  # each corpus's place in the palette
    format: int = FORMAT  # formats 1 and 2 differ only in `settings`, which the app migrates

    def summary(self) -> str:
        names = f" ({listing(list(self.corpora))})" if self.corpora else ""
        return f"{plural(len(self.corpora), 'corpus', 'corpora')}{names} and {plural(len(self.models), 'model')}"

    def __repr__(self) -> str:
        return f"<Project: {self.summary()}>"


def saved_size(corpus: Corpus) -> int:
    """At least so many bytes, before they are compressed."""
    each = corpus.symbols.itemsize + (0 if corpus.spans is None else 8)
    return each * len(corpus) + sum(document.text_length for document in corpus.documents)


def why_too_large(corpora: Iterable[Corpus]) -> str:
    """Empty if they fit in one project."""
    sizes = {corpus.name: saved_size(corpus) for corpus in corpora}
    if sum(sizes.values()) <= MAX_PROJECT_BYTES:
        return ""
    return (
        f"This work is too large for a project, whose limit is {MAX_PROJECT_BYTES // 2**30} GB. "
        f"Remove {max(sizes, key=sizes.__getitem__)}, and open it from its own files next time."
    )


def pack(project: Project) -> bytes:
    if refusal := why_too_large(project.corpora.values()):
        raise InputError(refusal)
    blob = BlobWriter()
    record = {
        **pack_corpora(list(project.corpora.values()), blob),
        "slots": [project.slots.get(name, index) for index, name in enumerate(project.corpora)],
        "settings": dict(project.settings),
        "models": {name: model.to_dict() for name, model in project.models.items()},
    }
    version = json.dumps({"format": project.format, "kind": "project"})
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in ((_VERSION, version), (_RECORD, json.dumps(record)), (_ARRAYS, blob.data)):
            # A bare ZipInfo has a fixed date, so that the same work gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=3)
    return file.getvalue()


def unpack(data: bytes, *, place: str) -> Project:
    version = _record(_member(data, _VERSION, place), place).get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{place}: this project has format {version}, from a newer release. Update VLMC Explorer.")
    if not isinstance(version, int) or version < 1:
        raise _damaged(place)
    record, arrays = _record(_member(data, _RECORD, place), place), _member(data, _ARRAYS, place)
    try:
        corpora = unpack_corpora(record, BlobReader(arrays))
        names, slots = [corpus.name for corpus in corpora], get_list(record, "slots", int, place="It")
        if len(set(names)) != len(names) or len(slots) != len(names):
            raise InputError("Its corpora do not each have a name and a colour.")
        return Project(
            corpora=dict(zip(names, corpora, strict=True)),
            settings=get(record, "settings", dict, place="It"),
            models={name: from_dict(model) for name, model in get(record, "models", dict, place="It").items()},
            slots=dict(zip(names, slots, strict=True)),
            format=version,
        )
    except InputError as error:
        # The remedies for a hand-written model are of no use here, so only the cause is kept.
        raise _damaged(place, str(error).partition(". ")[0].rstrip(".")) from None


def _member(data: bytes, name: str, place: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = archive.getinfo(name)
            expanded = sum(entry.file_size for entry in archive.infolist())
            if expanded <= MAX_PROJECT_BYTES and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with archive.open(member) as file:
                    return file.read(member.file_size + 1)
    except _BROKEN_ZIP:
        raise _damaged(place) from None
    if expanded <= MAX_PROJECT_BYTES:
        raise _damaged(place)
    raise InputError(
        f"{place}: this expands past the limit of {MAX_PROJECT_BYTES // 2**30} GB. Save the work as several projects."
    )


def _record(data: bytes, place: str) -> dict[str, Any]:
    try:
        record = plain_json(data)
    except (RecursionError, ValueError):
        raise _damaged(place) from None
    if not isinstance(record, dict):
        raise _damaged(place)
    return record


def _damaged(place: str, cause: str = "") -> InputError:
    why = f" ({cause[0].lower()}{cause[1:]})" if cause else ""
    return InputError(f"{place}: this is not a saved project, or it is damaged{why}. Save or copy the project again.")


def load(path: PathLike) -> Any:
    """Open a saved model, or a project from the app.

    Parameters
    ----------
    path : str or Path
        A JSON file that was written by `save`, by `--json` or by hand, or a project that ends in `.vlmc`.

    Returns
    -------
    model or Project
        A model of the type that was saved, such as a `TreeModel`, or the project.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     vlmc.TreeModel.from_laws("ab", {"": [0.25, 0.75]}).save(f"{folder}/coin.json")
    ...     vlmc.load(f"{folder}/coin.json").predict()
    {'a': 0.25, 'b': 0.75}
    """
    if str(path).lower().endswith(PROJECT_ENDING):
        data = read_bytes(path, limit=MAX_PROJECT_BYTES, remedy="Save the work as several projects.")
        return unpack(data, place=str(path))
    return load_bytes(read_bytes(path, remedy="Fit and save a smaller model, with a lower depth."), place=str(path))
