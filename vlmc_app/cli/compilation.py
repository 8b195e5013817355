"""Hearing that the library is compiling a kernel, without importing it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOG = logging.getLogger("vlmc_core.compiled")


class _Relay(logging.Handler):
    def __init__(self, tell: Callable[[str], object]) -> None:
        super().__init__()
        self._tell = tell

    def emit(self, record: logging.LogRecord) -> None:
        self._tell(record.getMessage())


def on_compilation(tell: Callable[[str], object]) -> logging.Handler:
    """Call `tell` with a message for users whenever a compilation starts, in the thread that compiles."""
    relay = _Relay(tell)
    _LOG.setLevel(logging.INFO)
    _LOG.addHandler(relay)
    return relay


@contextmanager
def on_first_compilation(tell: Callable[[str], object]) -> Iterator[None]:
    def tell_once(message: str) -> None:
        _LOG.removeHandler(relay)
        tell(message)

    relay = on_compilation(tell_once)
    try:
        yield
    finally:
        _LOG.removeHandler(relay)
