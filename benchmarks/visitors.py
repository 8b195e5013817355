"""Visitors for the benchmarks of the app: one in Chromium, and one that speaks over the WebSocket alone."""

import asyncio
import json
import re
import secrets
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Page, expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Common_pb2 import StringArray
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import samples
from tests.browser.driving import settle
from vlmc_app.state.autosave.folders import folder_of
from vlmc_app.state.autosave.store import Store
from vlmc_app.state.projects import project_of
from vlmc_app.state.visitors import COOKIE
from vlmc_app.state.workspace import Workspace
from vlmc_core import read
from vlmc_core.reading.grouping import ORIGIN, as_one_corpus

SLIDERS = {"tree": "Penalty", "compare": "Penalty", "groups": "Scale"}
_FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


def write_pair(folder: Path, name: str, length: int, seed: int) -> list[Path]:
    """Two files of 40 documents each, which no other seed gives."""
    digits = (samples.sequence(5, length + seed)[seed:] + ord("0")).reshape(2, 40, -1)
    paths = [folder / f"{name}-{half}.txt" for half in "ab"]
    for path, documents in zip(paths, digits, strict=True):
        path.write_bytes(b">".join(document.tobytes() for document in documents))
    return paths


def open_page(page: Page, name: str) -> None:
    """Until its work is done, and the browser has the trees of all the slider's stops."""
    page.goto("/groups?v=2&depth=5" if name == "groups" else f"/{name}")  # its default depth takes minutes to fit
    page.locator(".tree-view").first.wait_for(timeout=900_000)
    expect(page.get_by_test_id("stProgress")).to_have_count(0, timeout=900_000)
    expect(page.locator(".tree-view").first).not_to_have_attribute("data-frames", "1")
    settle(page)


def returning(data: Path, files: list[Path]) -> str:
    """The cookie of a visitor whose kept work holds these files as one corpus. It spares a browser and an upload."""
    token, work = secrets.token_urlsafe(32), Workspace()
    name = work.add(as_one_corpus([read(path) for path in files]))
    work.put("tree", [name], {"tree.where": {ORIGIN: [files[0].stem]}})  # as large as one of Compare's groups
    Store(folder_of(data / "work", token)).write(project_of(work))
    return f"{COOKIE}={token}"


def processor_seconds(pid: int) -> float:
    return sum(psutil.Process(pid).cpu_times()[:2])


class SocketVisitor:
    """Sends what a browser sends when it opens a page and when its slider is let go, and draws nothing."""

    socket: ClientConnection

    def __init__(self, cookie: str, page: str) -> None:
        self.cookie, self.page = cookie, page
        self.page_hash = ""  # without it, each request is taken for a change of page
        self.slider: Any = None
        self.fragments: dict[str, str] = {}  # the part of the page that each widget runs, by the widget's id
        self.frame_loader: Any = None  # the component that fetches the trees of all the stops
        self.busy = False  # whether the page had a progress bar
        self.held: set[str] = set()  # the large messages that a browser would keep
        self.names: set[str] = set()  # of the students whose corpus it was shown

    async def connect(self, url: str) -> None:
        """Until the page's work is done, and the trees of all the slider's stops have come."""
        address, headers = url.replace("http", "ws") + "/_stcore/stream", {"Cookie": self.cookie, "Origin": url}
        self.socket = await connect(address, additional_headers=headers, max_size=None, ping_interval=None)
        await self._run()
        while self.busy:
            await asyncio.sleep(0.4)
            await self._run()
        if self.page not in SLIDERS:
            return
        for name in (json.loads(self.frame_loader.json)["name"], None):
            await self._run(WidgetState(id=self.frame_loader.id, json_value=json.dumps({"ask": name})))
            assert bool(json.loads(self.frame_loader.json)["frameSet"]) == bool(name)

    async def move(self, share: float) -> float:
        """To that share of the track. Returns the seconds until all that changes has come."""
        stop = self.slider.options[round(share * (len(self.slider.options) - 1))]
        started = time.perf_counter()
        await self._run(WidgetState(id=self.slider.id, string_array_value=StringArray(data=[stop])))
        assert stop in (self.slider.options[int(self.slider.default[0])], *self.slider.raw_value)
        return time.perf_counter() - started

    async def _run(self, changed: WidgetState | None = None) -> None:
        request, self.busy = BackMsg(), False
        request.rerun_script.page_name, request.rerun_script.page_script_hash = self.page, self.page_hash
        request.rerun_script.cached_message_hashes.extend(self.held)
        if changed is not None:
            request.rerun_script.widget_states.widgets.append(changed)
            request.rerun_script.fragment_id = self.fragments[changed.id]
        await self.socket.send(request.SerializeToString())
        async for frame in self.socket:
            assert isinstance(frame, bytes)
            self.names.update(name.decode() for name in re.findall(rb"student\d\d", frame))
            message = ForwardMsg.FromString(frame)
            self._note(message)
            if message.HasField("script_finished") and message.script_finished in _FINISHED:
                return
        raise ConnectionError("The server closed the socket.")

    def _note(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        assert not element.HasField("exception"), element.exception.message
        self.page_hash = message.navigation.page_script_hash or self.page_hash
        self.busy |= element.HasField("progress")
        if message.metadata.cacheable:
            self.held.add(message.hash)
        if element.slider.label == SLIDERS.get(self.page):
            self.slider, self.fragments[element.slider.id] = element.slider, message.delta.fragment_id
        if element.bidi_component.component_name == "tree_frames":
            self.frame_loader, self.fragments[element.bidi_component.id] = (
                element.bidi_component,
                message.delta.fragment_id,
            )
