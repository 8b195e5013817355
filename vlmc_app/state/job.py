"""Long work in a thread of its own. Its result goes into the cache.

A job is known by its call, so visitors who ask for the same result share one. It stops when nobody waits for it.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from vlmc_app.state.cache import MISSING, RESULTS
from vlmc_core.errors import Cancelled

Work = Callable[[Callable[[float], None]], Any]  # takes a function that hears of its progress

_HEAD_START = 2.0  # seconds in which a job gives way to nobody, as its own page may be waiting for it
_MAX_YIELDED = 9  # times as long as it has just worked, so that it ends even on a busy server
_NAP = 0.01
_MAX_ABSENCE = 120.0  # seconds without an open tab, so that a reload or a lost connection does not stop a job
_LOCK = threading.RLock()
_running: dict[Hashable, "Job"] = {}
_pages: set[object] = set()


@contextmanager
def ahead_of_jobs() -> Iterator[None]:
    """Around a page's run. Python runs one thread at a time, so a long job would make every visitor wait."""
    _pages.add(run := object())
    try:
        yield
    finally:
        _pages.discard(run)


@dataclass(eq=False)
class Tab:
    """A tab of a visitor's browser."""

    is_open: Callable[[], bool]


class Job:
    def __init__(self, key: Hashable, work: Work) -> None:
        self.key, self.done, self.stopped = key, 0.0, False
        self.waiters: set[Waiter] = set()
        self.value: Any = MISSING
        self.error: Exception | None = None
        self.started = self._last_wanted = time.monotonic()
        self._worked = 0.0  # its thread's processor time at the last report
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)

    def stop(self) -> None:
        """The work ends at its next report of progress. Whoever asks for this result later gets a new job."""
        self.stopped = True
        self._unlist()

    def _unlist(self) -> None:
        with _LOCK:
            if _running.get(self.key) is self:
                del _running[self.key]

    def _run(self, work: Work) -> None:
        try:
            value = RESULTS.get(self.key, MISSING)  # the same job may have ended a moment ago
            self.value = work(self._report) if value is MISSING else value
            RESULTS.put(self.key, self.value)
        except Cancelled:
            self.stopped = True
        except Exception as error:
            self.error = error
        finally:
            self._unlist()

    def _report(self, done: float) -> None:
        with _LOCK:
            if any(waiter.open_tab for waiter in self.waiters):
                self._last_wanted = time.monotonic()
            elif time.monotonic() - self._last_wanted >= _MAX_ABSENCE:
                self.stop()
        if self.stopped:
            raise Cancelled
        self.done = min(max(done, 0.0), 1.0)
        if threading.current_thread() is self.thread:
            self._give_way()

    def _give_way(self) -> None:
        now, worked = time.monotonic(), time.thread_time()
        until = now + _MAX_YIELDED * (worked - self._worked)
        while _pages and now - self.started > _HEAD_START and time.monotonic() < until and not self.stopped:
            time.sleep(_NAP)
        self._worked = time.thread_time()


@dataclass(eq=False)
class Waiter:
    """One visitor's part in a job."""

    job: Job
    label: str  # of the progress bar that shows it
    tabs: list[Tab] = field(default_factory=list)  # in the order in which they asked
    cancelled: bool = False
    displaced: bool = False  # another tab has changed the settings, so the bar shows another job too

    @property
    def open_tab(self) -> Tab | None:
        """Of the tabs that are still open, the first that asked."""
        return next((tab for tab in self.tabs if tab.is_open()), None)

    @property
    def waiting(self) -> bool:
        return self.job.thread.is_alive() and not (self.cancelled or self.job.stopped)

    def cancel(self) -> None:
        """The job goes on if another visitor waits for it."""
        with _LOCK:
            self.cancelled = True
            self.job.waiters.discard(self)
            if not self.job.waiters:
                self.job.stop()


class VisitorJobs:
    """The jobs that one visitor has asked for, by their calls."""

    def __init__(self) -> None:
        self._waiters: dict[Hashable, Waiter] = {}

    def __len__(self) -> int:
        return len(self._waiters)

    def join(self, key: Hashable, work: Work, label: str, tab: Tab) -> tuple[Waiter, bool]:
        """Wait for this call, which starts unless it is running. Also says whether the visitor has just joined."""
        with _LOCK:
            waiter = self._waiters.get(key)
            if waiter is not None and (waiter.cancelled or not waiter.job.stopped):
                waiter.label, waiter.displaced = label, False
                if tab not in waiter.tabs:
                    waiter.tabs.append(tab)
                return waiter, False
            if key not in _running:
                _running[key] = Job(key, work)
                _running[key].thread.start()
            waiter = self._waiters[key] = Waiter(_running[key], label, [tab])
            waiter.job.waiters.add(waiter)
            return waiter, True

    def shown_as(self, label: str) -> list[Waiter]:
        with _LOCK:
            return [waiter for waiter in self._waiters.values() if waiter.label == label]

    def get(self, label: str) -> Waiter | None:
        """What this progress bar shows for the present settings."""
        return next((waiter for waiter in self.shown_as(label) if not waiter.displaced), None)

    def leave(self, key: Hashable) -> None:
        with _LOCK:
            if (waiter := self._waiters.pop(key, None)) is not None:
                waiter.cancel()

    def leave_all(self) -> None:
        with _LOCK:
            for key in list(self._waiters):
                self.leave(key)
