"""Long work in a process of its own, at low priority. In a thread it would share one core with every page."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from vlmc_core.errors import InputError
from vlmc_core.replication import Progress

Value = TypeVar("Value")

_PLACES = threading.Semaphore(max((os.cpu_count() or 1) // 2, 2))  # further work waits for its turn
_HEED = 0.2  # seconds between chances to cancel
_NICENESS = 10


def in_worker(function: Callable[..., Value], *args: Any, progress: Progress, **kwargs: Any) -> Value:
    """`function(*args, progress=progress, **kwargs)`. All but `progress` must be picklable, and so must the result."""
    while not _PLACES.acquire(timeout=_HEED):
        progress(0.0)
    try:
        with _start() as process:
            try:
                return _follow(process, pickle.dumps((function, args, kwargs)), progress)
            finally:
                process.kill()
    finally:
        _PLACES.release()


def _start() -> subprocess.Popen[bytes]:
    """Not by `multiprocessing`, which would import the page that Streamlit has put in the place of `__main__`."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


def _follow(process: subprocess.Popen[bytes], call: bytes, progress: Progress) -> Any:
    assert process.stdin is not None
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(process.stdout, messages), daemon=True).start()
    process.stdin.write(call)
    process.stdin.flush()
    kind, content = "progress", 0.0
    while kind == "progress":
        progress(content)
        with suppress(queue.Empty):
            kind, content = messages.get(timeout=_HEED)
    if kind == "error":
        raise content  # type: ignore[misc]
    return content


def _listen(pipe: IO[bytes], messages: queue.SimpleQueue[tuple[str, Any]]) -> None:
    try:
        while True:
            messages.put(pickle.load(pipe))
    except Exception:  # after a result, nobody reads this
        stopped = "The work was stopped from outside, perhaps for lack of memory. Reload the page to start it again."
        messages.put(("error", InputError(stopped)))


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing that the work prints is taken for a message

    def send(kind: str, content: object) -> None:
        pipe.write(pickle.dumps((kind, content)))
        pipe.flush()

    try:
        function, args, kwargs = pickle.load(sys.stdin.buffer)
        send("value", function(*args, progress=lambda done: send("progress", done), **kwargs))
    except (BrokenPipeError, KeyboardInterrupt):  # the server has stopped
        os._exit(1)
    except Exception as error:
        send("error", error)


if __name__ == "__main__":
    _serve()
