"""Long work in a thread of its own. Its result goes into the cache."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

from vlmc_app.state.cache import MISSING, RESULTS
from vlmc_core.errors import Cancelled


class Job:
    def __init__(self, key: Hashable, work: Callable[[Callable[[float], None]], Any], tab: str = "") -> None:
        self.key, self.done, self.cancelled = key, 0.0, False
        self.tab, self.started = tab, time.monotonic()  # the browser tab that asked for it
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

    def cancel(self) -> None:
        self.cancelled = True
