"""How kernels are compiled."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

from vlmc_core.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Logs each compilation, so that the command line and the app can say why they pause."""

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("vlmc_core."):
            logging.getLogger(__name__).info(
                "Compiling the fast routines. This takes some seconds, the first time only."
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
