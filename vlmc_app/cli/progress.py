"""A line of progress on a terminal, for any command that keeps its user waiting. Scripts see nothing of it."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TYPE_CHECKING, Any, TextIO, cast

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 1.0  # before the line appears
_TICK = 0.1
_WORKING = "Working"


class _Line:
    """Its own thread draws it, so that it moves during work that reports nothing."""

    def __init__(self, terminal: TextIO) -> None:
        self.label: str | None = _WORKING  # None while results are being printed
        self.done: float | None = None
        self.ended, self.lock = threading.Event(), threading.RLock()
        self._terminal, self._started = terminal, time.monotonic()
        self._quiet_since = self._started
        self._bar: Progress | None = None

    def keep_drawn(self) -> None:
        while not self.ended.wait(_TICK):
            with self.lock:
                if self.label is not None and time.monotonic() - self._quiet_since > QUIET_SECONDS:
                    self._draw(self.label)

    def erase(self) -> None:
        with self.lock:
            if self._bar is not None:
                self._bar.stop()
            self._bar, self._quiet_since = None, time.monotonic()

    def _draw(self, label: str) -> None:
        if self._bar is None:
            self._bar = _new_bar(self._terminal)
            self._bar.add_task("", clock="")
        task, done, seconds = self._bar.tasks[0], self.done, int(time.monotonic() - self._started)
        # A step often goes on after its last report, and a full bar would look stuck.
        task.description, task.total, task.completed = label, 1 if done and done < 1 else None, done or 0
        task.fields["clock"] = f"{seconds // 60}:{seconds % 60:02d}"
        self._bar.start()  # only the first call does anything
        self._bar.refresh()


def _new_bar(terminal: TextIO) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(24),
        TaskProgressColumn(),
        TextColumn("{task.fields[clock]} (Ctrl-C cancels)"),
        console=Console(file=terminal),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )


class _Clearing:
    """An output that takes the line away before anything is written to it."""

    def __init__(self, output: TextIO, line: _Line, *, results: bool) -> None:
        self._output, self._line, self._results = output, line, results

    def write(self, text: str) -> int:
        with self._line.lock:
            self._line.erase()
            if self._results:  # a pager may have the terminal by now
                self._line.label = None
            return self._output.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._output, name)


_shown: list[_Line] = []


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    line = _Line(sys.stderr)
    painter = threading.Thread(target=line.keep_drawn, daemon=True)
    results, notes = _Clearing(sys.stdout, line, results=True), _Clearing(sys.stderr, line, results=False)
    _shown.append(line)
    painter.start()
    try:
        with redirect_stdout(cast("TextIO", results)), redirect_stderr(cast("TextIO", notes)):
            yield
    finally:
        line.ended.set()
        painter.join()
        line.erase()
        _shown.remove(line)


def step(label: str) -> Callable[[float], None] | None:
    """Names the work that starts now, and gives its `progress` callback. Once that reports the end, the name goes."""
    if not _shown:
        return None
    line = _shown[-1]
    line.label, line.done = label, None

    def report(done: float) -> None:
        line.label, line.done = label if done < 1 else _WORKING, done

    return report
