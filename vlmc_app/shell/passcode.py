"""The optional passcode. It stands before every route: pages, the WebSocket, uploads, downloads and media."""

import hashlib
import hmac
import math
import secrets
import time
import unicodedata
from pathlib import Path
from urllib.parse import parse_qs, quote

from starlette.requests import ClientDisconnect, HTTPConnection, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from vlmc_app.state.memory import BoundedStore
from vlmc_app.state.serving import SERVING

_FORM = Path(__file__).with_name("passcode.html")
_MAX_FORM_BYTES = 4_096


class Allowance:
    """So many wrong guesses at once, and then one for each interval."""

    def __init__(self, at_once: int, seconds_each: float) -> None:
        self._slack, self._each, self._clear_at = (at_once - 1) * seconds_each, seconds_each, -math.inf

    def wait(self) -> float:
        return max(self._clear_at - self._slack - time.monotonic(), 0)

    def spend(self) -> None:
        self._clear_at = max(self._clear_at, time.monotonic()) + self._each


class PasscodeGate:
    """ASGI middleware. A browser that gives the passcode gets a random pass, which holds until the server stops."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._pass = app, secrets.token_urlsafe(32)
        self._passcode = _digest(SERVING.passcode) if SERVING.passcode else None
        self._everyone, self._by_address = Allowance(100, 1), BoundedStore(max_bytes=2**24, max_items=10_000)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._passcode is None or scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        connection = HTTPConnection(scope)
        if scope.get("method") == "POST" and "x-www-form-urlencoded" in connection.headers.get("content-type", ""):
            answer = await self._judge(Request(scope, receive), self._passcode)
        elif hmac.compare_digest(_digest(connection.cookies.get(_cookie(scope), "")), _digest(self._pass)):
            return await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            return await send({"type": "websocket.close", "code": 1008})
        else:
            answer = _form()
        await answer(scope, receive, send)

    async def _judge(self, request: Request, passcode: bytes) -> Response:
        guess, address = await _guess(request), request.client.host if request.client else ""
        # Nothing below awaits, so guesses that are sent together are still counted one by one.
        own = self._by_address.get(address) or Allowance(10, 6)
        if wait := math.ceil(max(own.wait(), self._everyone.wait())):
            return _form(f"Too many wrong tries. Wait {wait} s, and try again.", 429)
        if not hmac.compare_digest(_digest(guess), passcode):
            own.spend()
            self._everyone.spend()
            self._by_address.put(address, own)
            return _form("That is not the passcode. Try again.")
        query = request.scope["query_string"].decode("latin-1")
        answer = RedirectResponse("/" + quote(request.scope["path"].lstrip("/")) + (query and f"?{query}"), 303)
        answer.set_cookie(_cookie(request.scope), self._pass, httponly=True, secure=request.scope["scheme"] == "https")
        return answer


def _cookie(scope: Scope) -> str:
    """A browser sends the same cookies to every port of a computer."""
    return f"vlmc_pass_{(scope.get('server') or ('', 0))[1]}"


def _digest(text: str) -> bytes:
    """Of one length, so that comparing takes one time. An accent may be typed in either of its forms."""
    return hashlib.sha256(unicodedata.normalize("NFC", text.strip()).encode(errors="replace")).digest()


async def _guess(request: Request) -> str:
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > _MAX_FORM_BYTES:
                return ""
    except ClientDisconnect:
        return ""
    return parse_qs(body.decode(errors="replace")).get("passcode", [""])[0]


def _form(message: str = "", status: int = 401) -> Response:
    return HTMLResponse(_FORM.read_text("utf-8").replace("{message}", message), status, {"cache-control": "no-store"})
