"""Notices on a page and in a command."""

from streamlit.testing.v1 import AppTest

from vlmc_app.cli import output
from vlmc_core.notices import Notice

NOTICES = [Notice(code, code, code) for code in ("info", "warning", "serious", "warning")]


def _page(notices):
    from vlmc_app.widgets.messages import warn

    warn(notices)


def test_a_page_shows_serious_notices_first_and_information_as_a_caption():
    app = AppTest.from_function(_page, args=(NOTICES,), default_timeout=60).run()
    shown = [(element.type, element.value) for element in app.main.children.values()]
    assert shown == [("warning", "serious"), ("warning", "warning"), ("caption", "info")]
    assert app.warning[0].icon != app.warning[1].icon


def test_a_command_prints_serious_notices_first_and_each_once(capsys, monkeypatch):
    monkeypatch.setattr(output, "WARNED", set())
    output.warn(NOTICES)
    output.warn(NOTICES)
    assert capsys.readouterr() == ("", "Warning: serious\nNote: warning\nInfo: info\n")
