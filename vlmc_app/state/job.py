"""Long work in a thread of its own. Its result goes into the cache."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from vlmc_app.state.cache import MISSING, RESULTS
from vlmc_core.errors import Cancelled

_HEAD_START = 2.0  # seconds in which a job gives way to nobody, as its own page may be waiting for it
_MAX_YIELDED = 9  # times as long as it has just worked, so that it ends even on a busy server
_NAP = 0.01
_pages: set[object] = set()


@contextmanager
def ahead_of_jobs() -> Iterator[None]:
    """Around a page's run. Python runs one thread at a time, so a long job would make every visitor wait."""
    _pages.add(run := object())
    try:
        yield
    finally:
        _pages.discard(run)


class Job:
    def __init__(self, key: Hashable, work: Callable[[Callable[[float], None]], Any], tab: str = "") -> None:
        self.key, self.done, self.cancelled = key, 0.0, False
        self.tab, self.started = tab, time.monotonic()  # the browser tab that asked for it
        self._worked = 0.0  # its thread's processor time at the last report
        self.value: Any = MISSING
        self.error: Exception | None = None
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    def _run(self, work: Callable[[Callable[[float], None]], Any]) -> None:
        try:
            self.value = work(self._report)
            RESULTS.put(self.key, self.value)
        except Cancelled:
            pass
        except Exception as error:
            self.error = error

    def _report(self, done: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.done = min(max(done, 0.0), 1.0)
        if threading.current_thread() is self.thread:
            self._give_way()

    def _give_way(self) -> None:
        now, worked = time.monotonic(), time.thread_time()
        until, self._worked = now + _MAX_YIELDED * (worked - self._worked), worked
        while _pages and now - self.started > _HEAD_START and time.monotonic() < until and not self.cancelled:
            time.sleep(_NAP)
        self._worked = time.thread_time()

    def cancel(self) -> None:
        self.cancelled = True
