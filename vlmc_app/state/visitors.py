"""Whose workspace is whose.

A browser is known by a random cookie and not by its address bar, so that a link can be shared without the data.
"""

import re
import secrets
import threading

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from vlmc_app.state.autosave.folders import KEPT_DAYS
from vlmc_app.state.autosave.saver import Autosaver, KeptWork
from vlmc_app.state.autosave.store import Summary
from vlmc_app.state.memory import BoundedStore
from vlmc_app.state.workspace import Workspace

COOKIE = "vlmc_visitor"
VISITOR = "visitor"  # where a tab's session holds its token
WORKSPACES = BoundedStore(max_bytes=4 * 2**30, max_items=500)
FIRST_VIEW = Workspace()
"""What each new visitor starts from. `vlmc open` puts its corpora here."""
# Work that is still arriving counts as open: on a busy machine, the saver would else let go of it for good.
AUTOSAVER = Autosaver(is_open=lambda token: _arrival(token).locked() or token in WORKSPACES)

_TOKEN = re.compile(r"[\w-]{43}", re.ASCII)
_COOKIE_SECONDS = KEPT_DAYS * 24 * 3600
_ARRIVALS = [threading.Lock() for _ in range(64)]  # two tabs open one workspace, and other visitors seldom wait


def _arrival(token: str) -> threading.Lock:
    return _ARRIVALS[hash(token) % len(_ARRIVALS)]


def _valid(token: object) -> str | None:
    return token if isinstance(token, str) and _TOKEN.fullmatch(token) else None


class VisitorCookie:
    """ASGI middleware that gives a browser its cookie along with a page, and renews it at each visit."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                request = HTTPConnection(scope)
                if "text/html" in request.headers.get("accept", ""):
                    token = _valid(request.cookies.get(COOKIE)) or secrets.token_urlsafe(32)
                    secure = "; Secure" if scope["scheme"] == "https" else ""
                    cookie = f"{COOKIE}={token}; Path=/; Max-Age={_COOKIE_SECONDS}; HttpOnly; SameSite=Lax"
                    MutableHeaders(scope=message).append("set-cookie", cookie + secure)
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def _token() -> str:
    if VISITOR not in st.session_state:
        # A browser that refuses cookies keeps its work until it reloads.
        st.session_state[VISITOR] = _valid(st.context.cookies.get(COOKIE)) or secrets.token_urlsafe(32)
    return st.session_state[VISITOR]


def workspace() -> Workspace:
    """This browser's workspace."""
    token = _token()
    if (found := WORKSPACES.get(token)) is None:
        with _arrival(token):
            if (found := WORKSPACES.get(token)) is None:
                found = AUTOSAVER.open(token, FIRST_VIEW)
                WORKSPACES.put(token, found)
    return found


def kept_work() -> KeptWork | None:
    """How this browser's work is kept on disk. None if keeping is off."""
    workspace()
    return AUTOSAVER.of(_token())


def forget_work() -> None:
    """Remove the open work from the disk and from memory. Earlier work stays."""
    _replace(workspace(), AUTOSAVER.forget(_token(), FIRST_VIEW))


def reopen_work(earlier: Summary) -> None:
    _replace(workspace(), AUTOSAVER.reopen(_token(), earlier))


def delete_work(earlier: Summary) -> None:
    workspace()
    AUTOSAVER.delete(_token(), earlier)


def _replace(old: Workspace, new: Workspace) -> None:
    old.jobs.leave_all()
    WORKSPACES.put(_token(), new)


def measure_workspace() -> None:
    """Count what this visitor added against the server's budget."""
    WORKSPACES.put(_token(), workspace())
