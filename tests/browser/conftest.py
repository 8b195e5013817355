import os

import pytest

from tests.browser import driving


@pytest.fixture(scope="session")
def browser():
    if driving.find_chromium() is None and not os.environ.get("CI"):
        pytest.skip("no Chromium or Chrome found; install one, or set VLMC_CHROMIUM to its path")
    with driving.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def url(browser):
    with driving.serving() as (_, address):
        yield address


@pytest.fixture
def page(browser, url):
    """A new visitor, who must meet no error in a script."""
    page = driving.new_visitor(browser, url)
    errors = []
    page.on("pageerror", lambda error: errors.append(error.message))
    yield page
    page.context.close()
    assert errors == []
