"""When to collect garbage. Streamlit's own collection after every run took a fifth of a slider move's time."""

import gc
import sys
import time
from functools import cache, lru_cache

_MODULES_A_FREEZE = 50
_SECONDS_APART = 10


def collect_when_due() -> None:
    _freeze_imports(len(sys.modules) // _MODULES_A_FREEZE)
    _collect(int(time.monotonic() // _SECONDS_APART))


@lru_cache(maxsize=1)
def _collect(period: int) -> None:
    """Once in each period, as a cycle can hold a large array, and Python counts objects and not bytes."""
    gc.collect()


@cache
def _freeze_imports(stage: int) -> None:
    """A collection is ten times faster without the imported modules.

    Pages import their libraries on first use, so this is done again whenever many more have come.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)  # a large tree makes that many small objects, none of them in a cycle
