"""Whose workspace is whose.

A browser is known by a random cookie and not by its address bar, so that a link can be shared without the data.
"""

import copy
import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from vlmc_app.state.memory import BoundedStore
from vlmc_app.state.workspace import Workspace

COOKIE = "vlmc_visitor"
VISITOR = "visitor"  # where a tab's session holds its token
WORKSPACES = BoundedStore(most_bytes=4 * 2**30, most_items=500)
FIRST_VIEW = Workspace()
"""What each new visitor starts from. `vlmc open` puts its corpora here."""

_TOKEN = re.compile(r"[\w-]{43}", re.ASCII)
_MONTH = 30 * 24 * 3600


def _valid(token: object) -> str | None:
    return token if isinstance(token, str) and _TOKEN.fullmatch(token) else None


class VisitorCookie:
    """ASGI middleware that gives a browser its cookie along with its first page."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                request = HTTPConnection(scope)
                if "text/html" in request.headers.get("accept", "") and not _valid(request.cookies.get(COOKIE)):
                    secure = "; Secure" if scope["scheme"] == "https" else ""
                    cookie = f"{COOKIE}={secrets.token_urlsafe(32)}; Path=/; Max-Age={_MONTH}; HttpOnly; SameSite=Lax"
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
    found = WORKSPACES.get(_token())
    if found is None:
        found = Workspace(**{name: copy.copy(part) for name, part in vars(FIRST_VIEW).items()})
        found.settings = copy.deepcopy(found.settings)
        WORKSPACES.put(_token(), found)
    return found


def weigh_workspace() -> None:
    """Count what this visitor added against the server's budget."""
    WORKSPACES.put(_token(), workspace())
