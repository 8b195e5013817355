"""From the paths that people give to the files that they mean."""

import glob
import os
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.names import clean_name
from vlmc_core.disk import PathLike
from vlmc_core.errors import InputError
from vlmc_core.reading.collection import is_hidden
from vlmc_core.wording import shorten

Paths = PathLike | Iterable[PathLike]


def as_paths(paths: Paths) -> list[Path]:
    """With wildcards expanded, which the shells of Windows leave to the program."""
    if hasattr(paths, "columns"):  # which would give its column names
        raise InputError("This needs files, and was given a data frame. Read that with vlmc.read.")
    items = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str | bytes) else [paths]
    if not items or not all(
        isinstance(item, str | os.PathLike) and str(item) and "\0" not in str(item) for item in items
    ):
        raise InputError("There is nothing to read. Give the path of a file or a folder, or a list of them.")
    return [found for item in items for found in _meant_by(Path(os.path.expanduser(item)))]  # noqa: PTH111 (never raises)


def _meant_by(path: Path) -> list[Path]:
    spellings = [str(path), *(unicodedata.normalize(form, str(path)) for form in ("NFC", "NFD"))]
    if found := next(filter(os.path.lexists, spellings), None):
        return [Path(found)]
    if "\n" in str(path) or (len(str(path).split()) > 10 and not (path.suffix[1:].isalnum() or "*" in str(path))):
        opening = shorten(" ".join(str(path).split()), 40)
        raise InputError(f"{opening!r} is no file or folder. If it is the text itself, use vlmc.read_texts.")
    if not any(mark in str(path) for mark in "*?["):
        raise InputError(f"{clean_name(str(path))}: there is no such file or folder. Check the name.")
    patterns = [*spellings, str(path).replace("[", "[[]")]  # a bracket may be part of a folder's name
    for pattern in dict.fromkeys(patterns):
        matches = [Path(each) for each in glob.glob(pattern, recursive=True)]  # noqa: PTH207 (it may be absolute)
        kept = [each for each in matches if not is_hidden(each.name) and not ("**" in pattern and each.is_dir())]
        if kept:
            return sorted(kept, key=lambda each: natural_key(str(each)))
    raise InputError(f"{clean_name(str(path))}: there is no such file or folder, and none matches it. Check the name.")


def all_files(paths: Sequence[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            files.append(path)
            continue
        inside = [
            file for file in path.rglob("*") if file.is_file() and not is_hidden(file.relative_to(path).as_posix())
        ]
        if not inside:
            raise InputError(f"{clean_name(str(path))}: this folder is empty. Check the name.")
        files += sorted(inside, key=lambda file: natural_key(clean_name(str(file))))
    return files


def corpus_name(file_name: str) -> str:
    """
    >>> corpus_name("texts/novel.tei.xml"), corpus_name("St. Mark.txt.gz"), corpus_name("v1.2")
    ('novel', 'St. Mark', 'v1.2')
    """
    path = PurePath(clean_name(PurePath(file_name).name).removesuffix(".gz") or "corpus")
    return path.stem.removesuffix(".tei") if path.suffix[1:2].isalpha() else path.name


def corpus_names(given: Sequence[Sequence[Path]]) -> Sequence[str]:
    """Each corpus is named after its first path, and after that one's folder too where two would share a name."""
    firsts = [Path(os.path.abspath(paths[0])) for paths in given]  # noqa: PTH100 (a link keeps its own name)
    names = [path.name if os.path.isdir(path) else corpus_name(path.name) for path in firsts]  # noqa: PTH112
    clash = len(set(names)) < len(set(firsts))
    return distinct_names(
        clean_name(f"{path.parent.name}/{name}" if clash else name) for path, name in zip(firsts, names, strict=True)
    )
