"""Starting the app and driving it in Chromium, for tests, benchmarks and screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PATIENCE = int(os.environ.get("VLMC_PATIENCE", 120_000))  # milliseconds; a first visit compiles kernels
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=PATIENCE)


def find_chromium():
    names = [os.environ.get("VLMC_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    names.append("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(*paths, data=None, port=None, flags=(), passcode=None):
    """The app's process and address, on a free loopback port. VLMC_COMMAND names an installed `vlmc` to run.

    Work is kept in `data`, or else in a folder that goes with the server: never in the user's own.
    """
    port = port or free_port()
    command = [os.environ["VLMC_COMMAND"]] if "VLMC_COMMAND" in os.environ else [sys.executable, "-m", "vlmc_app"]
    words = ["open", *(str(Path(path).resolve()) for path in paths), "--no-browser", "--port", str(port), *flags]
    with tempfile.TemporaryDirectory() as elsewhere:
        environment = {name: value for name, value in os.environ.items() if name != "VLMC_PASSCODE"}
        environment["VLMC_DATA_DIR"] = str(data or Path(elsewhere, "data"))
        environment |= {"VLMC_PASSCODE": passcode} if passcode else {}
        process = subprocess.Popen([*command, *words], cwd=elsewhere, env=environment, stdout=subprocess.DEVNULL)
        try:
            wait_for(port, process)
            yield process, f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()


def wait_for(port, process):
    deadline = time.monotonic() + PATIENCE / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("127.0.0.1", port), 1).close()
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("The app did not start.")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def new_visitor(browser, url, theme="light"):
    """A page in a browser profile of its own, at a projector's size."""
    context = browser.new_context(base_url=url, viewport={"width": 1280, "height": 720}, color_scheme=theme)
    context.set_default_timeout(PATIENCE)
    return context.new_page()


def settle(page):
    """Wait until the page has run, and check that it raised nothing."""
    idle = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    page.get_by_test_id("stElementContainer").first.wait_for(state="attached")
    for _ in range(2):
        page.wait_for_timeout(150)
        idle.wait_for()
    assert page.get_by_test_id("stException").all_inner_texts() == []


def visit(page, path="/"):
    page.goto(path)
    settle(page)


def go_to(page, title):
    from app import MENUS

    menu = next(menu for menu, pages in MENUS.items() if title in pages.values())
    if menu:
        page.get_by_test_id("stTopNavSection").filter(has_text=menu).first.click()
    page.get_by_test_id("stTopNavDropdownLink" if menu else "stTopNavLink").filter(has_text=title).first.click()
    expect(page).to_have_title(f"{title} · VLMC Explorer")
    settle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def unfold(page, label):
    """Open a fold, and wait until it has stopped growing. Until then, what it holds moves under the pointer."""
    page.get_by_text(label).click()
    fold = page.locator("details").filter(has_text=label).last
    expect(fold).to_have_attribute("open", "")
    still = "(fold) => !fold.style.height && fold.getAnimations().every((each) => each.playState !== 'running')"
    page.wait_for_function(still, arg=fold.element_handle())


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    settle(page)
    return page.get_by_role("tabpanel", name=name)


def upload(page, files):
    page.locator('input[type="file"]').first.set_input_files(files)


def finding(page):
    return page.locator(".vlmc-finding")


def node(page, context):
    return page.get_by_role("button", name=f"Context {context}", exact=True)


def set_number(page, label, value):
    box = page.get_by_role("spinbutton", name=label, exact=True)
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def scroll_to(control):
    """Put a control in the middle of the window, and wait until the page has heard of the scrolling.

    Playwright takes a control that lies under the top bar for a visible one. And the browser reports scrolling only
    in its next frame, which would close a list that had just opened.
    """
    control.evaluate("(element) => (element.scrollIntoView({ block: 'center' }), new Promise(requestAnimationFrame))")


def choose(page, label, option):
    box = page.get_by_test_id("stSelectbox").filter(has_text=label).first.get_by_role("combobox")
    scroll_to(box)
    box.click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def chips(page, label):
    return page.get_by_test_id("stMultiSelect").filter(has=page.get_by_text(label, exact=True))


def add_chip(page, label, option):
    box = chips(page, label).get_by_role("combobox")
    scroll_to(box)
    box.click()
    page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")
    settle(page)


@contextmanager
def menu_open(page, name):
    page.get_by_test_id("stPopoverButton").filter(has=page.get_by_text(name, exact=True), visible=True).click()
    yield (body := page.get_by_test_id("stPopoverBody"))
    page.keyboard.press("Escape")
    expect(body).to_have_count(0)


def drawn_table(within):
    """The last table here. Its frame comes first, and ignores clicks until the cells are drawn."""
    table = within.get_by_test_id("stDataFrame").last
    table.get_by_role("gridcell", include_hidden=True).first.wait_for(state="attached")
    return table


def drag_slider(page, label, share):
    """Drag a slider's thumb with the mouse, to this share of its track."""
    slider = page.get_by_test_id("stSlider").filter(has_text=label).first
    scroll_to(slider)
    track = slider.locator("[data-orientation] > [data-orientation]").first.bounding_box()
    thumb = slider.get_by_test_id("stSliderThumbValue").locator("..").bounding_box()
    height = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, height)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], height, steps=4)
    page.mouse.up()
    settle(page)


def download(page, menu, label, nth=0):
    """The bytes of a file from a download menu."""
    page.get_by_test_id("stPopoverButton").filter(has_text=menu, visible=True).nth(nth).click()
    with page.expect_download() as started:
        page.get_by_test_id("stPopoverBody").get_by_role("button", name=label, exact=True).click()
    page.keyboard.press("Escape")
    return Path(started.value.path()).read_bytes()


def exported(page, row, label):
    """The bytes of a file from the Export menu, by the title of its row and the label of its button."""
    with menu_open(page, "Export") as menu, page.expect_download() as started:
        rows = menu.get_by_test_id("stHorizontalBlock").filter(has=page.get_by_text(row, exact=True))
        rows.get_by_role("button", name=label, exact=True).click()
    return Path(started.value.path()).read_bytes()


def report(page):
    with menu_open(page, "Export") as menu, page.expect_download() as started:
        menu.get_by_role("button", name="Download the report").click()
    return Path(started.value.path()).read_text("utf-8")
