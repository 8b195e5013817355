"""The passcode's gate, before a stand-in for the app."""

import asyncio
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from starlette.responses import PlainTextResponse

from vlmc_app.shell import passcode
from vlmc_app.state.serving import SERVING


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(passcode, "time", clock)
    return clock


@pytest.fixture
def guess(monkeypatch, clock):
    monkeypatch.setattr(SERVING, "passcode", "maçã")
    gate = passcode.PasscodeGate(PlainTextResponse("the app"))

    async def post(word, client="first", path="/learn"):
        sent, headers = [], [(b"content-type", b"application/x-www-form-urlencoded")]
        scope = {"type": "http", "method": "POST", "scheme": "http", "path": path, "query_string": b"v=1"}

        async def receive():
            await asyncio.sleep(0)
            return {"type": "http.request", "body": urlencode({"passcode": word}).encode()}

        async def send(message):
            sent.append(message)

        await gate(scope | {"headers": headers, "client": (client, 1)}, receive, send)
        return sent[0]["status"], dict(sent[0]["headers"]).get(b"location")

    async def together(guesses):
        return await asyncio.gather(*(post(*each) for each in guesses))

    return lambda *guesses: asyncio.run(together(guesses))


def test_the_passcode_leads_on_to_the_link_and_never_off_the_site(guess):
    assert guess(["mac\u0327a\u0303 "], ["maçã", "first", "//other/x"]) == [
        (303, b"/learn?v=1"),
        (303, b"/other/x?v=1"),
    ]
    assert guess([""], ["maç"], ["maçã" * 2_000]) == [(401, None)] * 3


def test_guesses_are_slowed_even_when_sent_together(guess, clock):
    assert [status for status, _ in guess(*[["no"]] * 30)] == [401] * 10 + [429] * 20
    assert [status for status, _ in guess(["maçã"], ["maçã", "second"])] == [429, 303]
    clock.now += 6
    assert [status for status, _ in guess(["maçã"], ["no"], ["no"])] == [303, 401, 429]


def test_many_addresses_share_one_allowance(guess):
    assert [status for status, _ in guess(*(["no", str(client)] for client in range(150)))].count(401) == 100
