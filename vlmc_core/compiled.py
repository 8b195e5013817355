"""How kernels are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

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

    Numba caches beside the source, or in the user's cache folder when the install is read-only.
    It notices changes to a kernel's own file only, not to the files of the kernels that it calls.
    """
    try:
        return cast(Function, njit(nogil=True, cache=True)(function))
    except RuntimeError:  # neither folder is writable
        return cast(Function, njit(nogil=True)(function))
