"""Visitors for the benchmarks of the app: one in Chromium, and one that speaks over the WebSocket alone."""

import re
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import samples
from tests.browser.driving import new_visitor, settle, upload, visit

SLIDERS = {"tree": "Penalty", "compare": "Penalty", "groups": "Scale"}


def write_pair(folder: Path, name: str, length: int, seed: int) -> list[Path]:
    """Two files of 40 documents each, which no other seed gives."""
    digits = (samples.sequence(5, length + seed)[seed:] + ord("0")).reshape(2, 40, -1)
    paths = [folder / f"{name}-{half}.txt" for half in "ab"]
    for path, documents in zip(paths, digits, strict=True):
        path.write_bytes(b">".join(document.tobytes() for document in documents))
    return paths


def arrive(browser: Browser, url: str, files: list[Path]) -> Page:
    page = new_visitor(browser, url)
    visit(page, "/corpora")
    upload(page, files)
    page.get_by_role("link", name="Compare them").wait_for()
    return page


def open_page(page: Page, name: str) -> None:
    """Until its work is done, and the browser has the trees of all the slider's stops."""
    page.goto("/groups?v=1&depth=5" if name == "groups" else f"/{name}")  # its default depth takes minutes to fit
    page.locator(".tree-view").first.wait_for(timeout=900_000)
    expect(page.get_by_test_id("stProgress")).to_have_count(0, timeout=900_000)
    expect(page.locator(".tree-view").first).not_to_have_attribute("data-frames", "1")
    settle(page)


def cookie_of(page: Page) -> str:
    return "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in page.context.cookies())


def processor_seconds(pid: int) -> float:
    return sum(psutil.Process(pid).cpu_times()[:2])


class SocketVisitor:
    """Sends what a browser sends when its slider is let go, and draws nothing."""

    socket: ClientConnection

    def __init__(self, cookie: str, page: str) -> None:
        self.cookie, self.page = cookie, page
        self.slider: Any = None
        self.held: set[str] = set()  # the large messages that a browser would keep
        self.names: set[str] = set()  # of the students whose corpora it was shown

    async def connect(self, url: str) -> None:
        address, headers = url.replace("http", "ws") + "/_stcore/stream", {"Cookie": self.cookie, "Origin": url}
        self.socket = await connect(address, additional_headers=headers, max_size=None, ping_interval=None)
        await self._run(BackMsg())

    async def move(self, share: float) -> float:
        """To that share of the track. Returns the seconds until the whole page has come."""
        request = BackMsg()
        stop = self.slider.options[round(share * (len(self.slider.options) - 1))]
        request.rerun_script.widget_states.widgets.add(id=self.slider.id).string_array_value.data.append(stop)
        started = time.perf_counter()
        await self._run(request)
        assert stop in (self.slider.options[int(self.slider.default[0])], *self.slider.raw_value)
        return time.perf_counter() - started

    async def _run(self, request: BackMsg) -> None:
        request.rerun_script.page_name = self.page
        request.rerun_script.cached_message_hashes.extend(self.held)
        await self.socket.send(request.SerializeToString())
        async for frame in self.socket:
            assert isinstance(frame, bytes)
            message = ForwardMsg.FromString(frame)
            element = message.delta.new_element
            assert not element.HasField("exception"), element.exception.message
            self.names.update(name.decode() for name in re.findall(rb"student\d\d", frame))
            if message.metadata.cacheable:
                self.held.add(message.hash)
            if element.slider.label == SLIDERS[self.page]:
                self.slider = element.slider
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return
        raise ConnectionError("The server closed the socket.")
