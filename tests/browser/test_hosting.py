"""The passcode, and the manual's proxy, on loopback."""

import http.client
import os
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.test_corpora_page import file
from tests.browser.test_learn import link_of

PASSCODE = "três tigres"
MANUAL = Path(__file__).parents[2] / "docs" / "how-to" / "hosting.md"
HANDSHAKE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}


@pytest.fixture(scope="module")
def guarded(browser, tmp_path_factory):
    data = tmp_path_factory.mktemp("unused")
    with driving.serving(data=data, flags=["--no-keep"], passcode=PASSCODE) as (_, url):
        yield url
    assert list(data.iterdir()) == []


@pytest.fixture
def proxy(guarded, tmp_path):
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if nginx is None and not os.environ.get("CI"):
        pytest.skip("nginx is not installed")
    port, server = driving.free_port(), re.search(r"```nginx\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1]
    server = server.replace("listen 80;", f"listen 127.0.0.1:{port};").replace("http://127.0.0.1:8501", guarded)
    assert server.count("listen") == server.count("listen 127.0.0.1:") == server.count(guarded) == 1
    spools = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    settings = f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {spools} {server} }}"
    (tmp_path / "nginx.conf").write_text(settings)
    with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            driving.wait_for(port, process)
            # Chromium takes this name for loopback. Streamlit does not, so it works only if Host is passed on.
            yield f"http://class.localhost:{port}"
        finally:
            process.kill()


def status_of(url, method, path, headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request(method, path, headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status


def sign_in(page, link, passcode=PASSCODE):
    page.goto(link)
    page.get_by_label("passcode").fill(passcode)
    page.get_by_role("button", name="Open").click()


def test_the_passcode_guards_every_route(browser, guarded):
    with driving.new_visitor(browser, guarded).context as context:
        page = context.pages[0]
        sign_in(page, "/corpora", "três")
        expect(page.get_by_role("alert")).to_contain_text("not the passcode")
        sign_in(page, "/corpora")
        driving.settle(page)
        with page.expect_request(lambda request: request.method == "PUT") as uploaded:
            driving.upload(page, [file("mine.txt", "0101 0011")])
        expect(driving.finding(page)).to_contain_text("mine")
        driving.click(page, "Save")
        with page.expect_download() as saved:
            page.get_by_role("button", name="Save project").click()
        media, socket = urlsplit(saved.value.url).path, HANDSHAKE | {"Sec-WebSocket-Key": "A" * 22 + "=="}
        cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in context.cookies())
        routes = [("GET", "/tree", {}), ("GET", media, {}), ("GET", "/_stcore/stream", socket)]
        assert [status_of(guarded, *route[:2], route[2] | {"Cookie": cookies}) for route in routes] == [200, 200, 101]
        routes.append(("PUT", urlsplit(uploaded.value.url).path, {}))
        for cookie in ("", re.sub(r"(vlmc_pass_\d+=)", r"\1x", cookies)):
            statuses = [status_of(guarded, *route[:2], route[2] | {"Cookie": cookie}) for route in routes]
            assert statuses == [401, 401, 403, 401]


def test_a_link_passes_through_the_proxy_to_a_second_browser(browser, proxy):
    with driving.new_visitor(browser, proxy).context as first, driving.new_visitor(browser, proxy).context as second:
        teacher, student = first.pages[0], second.pages[0]
        sign_in(teacher, "/corpora")
        driving.settle(teacher)
        driving.upload(teacher, [file("large.txt", "0110" * 300_000)])  # past nginx's own limit
        expect(driving.finding(teacher)).to_contain_text("large")
        driving.go_to(teacher, "Perfect simulation")
        driving.set_number(teacher, "Seed", 77)
        link = link_of(teacher)
        assert link == f"{proxy}/perfect?v=2&seed=77"
        sign_in(student, link)
        expect(student.get_by_role("spinbutton", name="Seed", exact=True)).to_have_value("77")
        expect(driving.finding(student)).to_have_text(driving.finding(teacher).inner_text())
        driving.click(student, "Save (not kept)")
        expect(student.get_by_test_id("stPopoverBody")).to_contain_text("--no-keep")
