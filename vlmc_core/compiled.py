"""How kernels are compiled."""

import hashlib
import logging
import os
import pickle
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import is_jitted

# Keeps compiled kernels on disk, for as long as all that went into them is unchanged.
#
# Numba's own cache watches a kernel's file only, though its machine code also holds the kernels that it calls and the
# constants that it reads. Nor does it notice a damaged file.

_CONSTANTS = (bool, int, float, str, bytes, tuple, np.generic)


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(Path(self.cache_path) / self._impl.filename_base, function)
        _file_digest(function.__code__.co_filename)  # now, as the file may be edited before the first call


class _SealedFiles:
    """One file for each signature. It opens with a digest of the kernel's sources and of its own contents."""

    def __init__(self, stem: Path, function: Callable[..., Any]) -> None:
        self._stem, self._function = stem, function

    def load(self, key: object) -> Any:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        seal, contents = stored[:32], stored[32:]
        if seal != self._seal(contents):
            return None
        try:
            stored_key, compiled = pickle.loads(contents)
        except (AttributeError, ImportError):  # an argument's class has moved
            return None
        return compiled if stored_key == key else None

    def save(self, key: object, compiled: Any) -> None:
        contents, draft = dumps((key, compiled)), Path(f"{self._stem}.{uuid.uuid4().hex[:12]}.tmp")
        with suppress(OSError):  # a full disk only costs the next run a compilation
            try:
                draft.write_bytes(self._seal(contents) + contents)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for file in self._stem.parent.glob(f"{self._stem.name}.*.nbc"):
            file.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{hashlib.sha256(repr(key).encode()).hexdigest()[:12]}.nbc")

    def _seal(self, contents: bytes) -> bytes:
        sources = b"".join(sorted(set(_ingredients(self._function, set()))))
        return hashlib.sha256(f"{numba.__version__} {np.__version__}".encode() + sources + contents).digest()


def _ingredients(function: Any, seen: set[Any]) -> Iterator[bytes]:
    """The kernel's file and constants, and those of every kernel that it reaches."""
    seen.add(function)
    yield _file_digest(function.__code__.co_filename)
    for name, value in _referred_to(function):
        if is_jitted(value) and value.py_func not in seen:
            yield from _ingredients(value.py_func, seen)
        elif isinstance(value, np.ndarray):
            yield name.encode() + value.tobytes()
        elif isinstance(value, _CONSTANTS):
            yield f"{function.__qualname__} {name} {value!r}".encode()
        elif isinstance(value, type) and issubclass(value, tuple):
            yield f"{name} {getattr(value, '_fields', ())}".encode()


def _referred_to(function: Any) -> Iterator[tuple[str, Any]]:
    """Its globals, and what it may take from modules of its own package."""
    names, package = set(_names(function.__code__)), function.__module__.partition(".")[0]
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    yield from found.items()
    for module in found.values():
        if isinstance(module, ModuleType) and module.__name__.partition(".")[0] == package:
            yield from ((name, vars(module)[name]) for name in names if name in vars(module))
    yield from (("default", value) for value in function.__defaults__ or ())


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


@cache
def _file_digest(path: str | os.PathLike[str]) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()


Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Logs each compilation, so that the command line and the app can say why they pause."""

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("vlmc_core."):
            logging.getLogger(__name__).info(
                "Preparing the calculations. This takes some seconds, the first time only."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk.

    It is kept beside the source, or in the user's cache folder when the install is read-only.
    """
    compiled: Any = njit(nogil=True)(function)
    if compiled is not function:  # not under NUMBA_DISABLE_JIT
        with suppress(RuntimeError, OSError):  # neither folder is writable, or there is no source
            compiled._cache = KernelCache(function)
    return cast(Function, compiled)
