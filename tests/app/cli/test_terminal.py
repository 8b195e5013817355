"""What commands show on a terminal, and keep from a pipe."""

import io
import sys
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from vlmc_app.cli import output, progress

LAWS = {"context": ["a", "b"], **{f"P({sign})": [0.0, 0.125] for sign in "abcdef"}, "P(g)": [0.3, 0], "P(h)": [0.7, 0]}


class Terminal(io.StringIO):
    def isatty(self):
        return True


def on_terminal(columns, width, max_rows=None):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(output, "terminal_width", lambda: width)
        return output.text_table(columns, max_rows)


CELLS = [st.text("ab 語é", max_size=90), st.integers(0, 10**9), st.floats(0, 1)]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.text("xy 語", max_size=30), st.one_of([st.lists(c, min_size=2, max_size=2) for c in CELLS])),
    st.integers(50, 120),
)
def test_a_table_fits_any_terminal(columns, width):
    table = on_terminal(columns, width).partition("Not shown: ")[0]
    assert all(cell_len(line) <= width for line in table.splitlines())


def test_a_wide_law_gives_its_likeliest_symbols_and_says_what_is_left_out():
    lines = on_terminal(LAWS, 50, max_rows=1).splitlines()
    assert lines[1].split() == ["a", "h", "0.700,", "g", "0.300"]
    assert lines[2].startswith("Not shown: 1 more row; the other symbols.")


def test_a_pipe_gets_the_whole_table():
    whole = on_terminal(LAWS, None, max_rows=1)
    assert [len(line.split()) for line in whole.splitlines()] == [9, 9, 9]
    assert whole == on_terminal(LAWS, 200)


def test_progress_shows_on_a_terminal_and_is_gone_before_the_results(monkeypatch):
    screen = Terminal()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(sys, "stdout", screen)
    with progress.showing_progress():
        progress.step("Reading [a]")(0.25)
        for _ in range(1000):
            if "25%" in screen.getvalue():
                break
            time.sleep(0.02)
        print("the result")
        time.sleep(0.25)
    assert "Reading [a]" in screen.getvalue()
    assert screen.getvalue().endswith("\x1b[2Kthe result\n")


def test_a_script_sees_no_progress(capsys):
    with progress.showing_progress():
        assert progress.step("Reading") is None
    assert capsys.readouterr().err == ""
