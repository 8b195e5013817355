"""Tunes Streamlit's server where it has no option: how elements are sent, callbacks, fragments, memory and imports."""

import gc
import sys
import time
from asyncio import AbstractEventLoop
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunnerEvent, StopException, get_script_run_ctx
from streamlit.runtime.state import SafeSessionState

_LONGEST_HELD = 0.05  # seconds, so that a slow page still shows what it has
_CAN_WAIT = (ScriptRunnerEvent.SCRIPT_STARTED, ScriptRunnerEvent.ENQUEUE_FORWARD_MSG)
_handle_request = AppSession.handle_backmsg
_batches: WeakKeyDictionary[AppSession, "Batch"] = WeakKeyDictionary()


class Batch:
    """Calls for an event loop, from any thread. They are made in the order in which they came."""

    def __init__(self, loop: AbstractEventLoop) -> None:
        self._loop = loop
        self._calls: deque[Callable[[], None]] = deque()
        self._timed = False

    def add(self, call: Callable[[], None], *, can_wait: bool) -> None:
        self._calls.append(call)
        try:
            if not can_wait:
                self._loop.call_soon_threadsafe(self.flush)
            elif not self._timed:
                self._timed = True
                self._loop.call_soon_threadsafe(self._loop.call_later, _LONGEST_HELD, self._on_time)
        except RuntimeError:
            if not self._loop.is_closed():  # it is closed when the server stops, and pages may still be running
                raise

    def _on_time(self) -> None:
        self._timed = False
        self.flush()

    def flush(self) -> None:
        while self._calls:
            self._calls.popleft()()


def send_in_batches() -> None:
    """Streamlit wakes its loop for each element, and two threads then trade Python's lock a hundred times in a run."""
    AppSession._on_scriptrunner_event = _on_event  # type: ignore[method-assign, assignment]
    AppSession.handle_backmsg = _on_request  # type: ignore[method-assign, assignment]


def _on_request(session: AppSession, request: BackMsg) -> None:
    """A request may replace the run, and Streamlit would then drop what was held of it."""
    if (batch := _batches.get(session)) is not None:
        batch.flush()
    _handle_request(session, request)


def _on_event(session: AppSession, sender: Any, event: ScriptRunnerEvent, **details: Any) -> None:
    if (batch := _batches.get(session)) is None:
        batch = _batches.setdefault(session, Batch(session._event_loop))
    call = partial(session._handle_scriptrunner_event_on_event_loop, sender, event, **details)
    batch.add(call, can_wait=event in _CAN_WAIT)


_run_callbacks = SafeSessionState.on_script_will_rerun


def let_callbacks_finish() -> None:
    """Streamlit stops a callback when a newer request comes, and never calls it again. The user's change is then lost.

    A tree view sends requests by itself, so one click at the wrong moment is enough.
    """
    SafeSessionState.on_script_will_rerun = _run_whole_callbacks  # type: ignore[method-assign, assignment]


def _run_whole_callbacks(state: SafeSessionState, *args: Any, **kwargs: Any) -> None:
    """While `_execing` is false, the runner leaves a new request waiting. It takes it right after the callbacks."""
    runner = state._yield_callback.__self__  # type: ignore[attr-defined]
    runner._execing = False
    try:
        _run_callbacks(state, *args, **kwargs)
    finally:
        runner._execing = True


@contextmanager
def forgetting_old_fragments() -> Iterator[None]:
    """After `st.stop()`, Streamlit keeps the fragments that the page no longer has.

    A late request would run one of them in a place that is gone, and the browser would then stop drawing.
    """
    try:
        yield
    except StopException:
        if (context := get_script_run_ctx()) is not None:
            context.fragment_storage.clear(new_fragment_ids=context.shared.new_fragment_ids.snapshot())
        raise


_MODULES_A_FREEZE = 50
_SECONDS_APART = 10


def collect_when_due() -> None:
    """In place of Streamlit's collection after every run, which takes a fifth of a slider move's time."""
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


# Plotly takes these from sys.modules without waiting for their import to end. A chart would then fail while another
# visitor's page, or a job, was importing one.
_PEEKED_AT = ("numpy", "pandas", "pyarrow", "PIL.Image")


def import_early() -> None:
    for name in _PEEKED_AT:
        import_module(name)
