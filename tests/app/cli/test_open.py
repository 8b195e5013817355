"""What `vlmc open` does before it serves. No server starts here, and every socket and request is a mock."""

import shutil
import subprocess
import sys
from ast import literal_eval
from pathlib import Path
from unittest.mock import patch

import pytest
from streamlit import net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from vlmc_app.state import visitors
from vlmc_app.state.autosave.saver import Autosaver
from vlmc_app.state.serving import SERVING
from vlmc_app.state.settings import tree
from vlmc_app.state.workspace import Workspace


@pytest.fixture(autouse=True)
def streamlit(monkeypatch, tmp_path):
    monkeypatch.setenv("VLMC_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(visitors, "FIRST_VIEW", Workspace())
    monkeypatch.setattr(visitors, "AUTOSAVER", Autosaver(lambda token: True))
    with (
        patch.dict(vars(SERVING), passcode=""),
        patch.dict(vars(net_util)),
        patch.dict(vars(bootstrap)),
        patch("streamlit.web.cli.main") as main,
    ):
        yield main


def test_no_outside_host_is_asked_for_our_address(cli):
    cli("open", "--host", "0.0.0.0", "--no-browser")
    with patch("requests.get") as request, patch("socket.socket") as socket:
        assert net_util.get_external_ip() is None
        assert not is_url_from_allowed_origins("http://elsewhere.invalid")  # which asks for both addresses
    assert (request.called, socket.called) == (False, False)


@pytest.mark.parametrize(("host", "warned"), [("127.0.0.1", False), ("::1", False), ("0.0.0.0", True), ("::", True)])
def test_serving_others_without_a_passcode_warns(cli, host, warned):
    assert ("no passcode" in cli("open", "--host", host)[2]) == warned


def test_a_typed_passcode_is_shown_nowhere(cli, streamlit):
    with patch("getpass.getpass", side_effect=["", "three blind mice"]):
        assert cli("open", "--ask-passcode")[0] == 2
        assert cli("open", "--host", "0.0.0.0", "--ask-passcode") == (0, "", "")
    assert SERVING.passcode == "three blind mice"
    assert "mice" not in f"{streamlit.call_args}{SERVING}"


def test_files_open_as_one_corpus_with_a_field_for_where_each_came_from(cli, tmp_path):
    for name in ("north", "south"):
        (tmp_path / f"{name}.txt").write_text(f"It is cold in the {name}.")
    assert cli("open", tmp_path / "north.txt", tmp_path / "south.txt", "--as", "letters")[0] == 0
    [corpus] = visitors.FIRST_VIEW.corpora.values()
    assert corpus.encoder["as"] == "letters"
    assert [document.metadata["loaded from"] for document in corpus.documents] == ["north", "south"]


@pytest.mark.parametrize(("flags", "opened"), [([], ["http://127.0.0.1:8501"]), (["--no-browser"], [])])
def test_the_terminal_shows_our_lines_alone_and_a_browser_opens(cli, streamlit, tmp_path, flags, opened):
    streamlit.side_effect = lambda *words, **options: bootstrap._print_url(is_running_hello=False)
    with patch("streamlit.cli_util.open_browser") as browser:
        assert cli("open", *flags)[1].splitlines() == [
            "VLMC Explorer is running at http://127.0.0.1:8501",
            f"Your work is kept in {tmp_path / 'work'}",
            "To stop the app, press Ctrl+C.",
        ]
    assert [call.args[0] for call in browser.call_args_list] == opened


def as_the_shell_reads(words):
    echo = f'"{sys.executable}" -c "import sys; print(ascii(sys.argv[1:]))" {words}'
    return literal_eval(subprocess.run(echo, shell=True, capture_output=True, text=True, check=True).stdout)


def test_kept_work_is_listed_and_opened_without_its_cookie(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("VLMC_DATA_DIR", str(data := tmp_path / "João O'Neil & co (2)"))
    assert cli("open", "--list-kept")[1].startswith("No work is kept")
    folder = shutil.copytree(Path(__file__).parents[2] / "samples" / "workspace-format-1", data / "work" / ("0" * 32))
    about, command = cli("open", "--list-kept")[1].splitlines()
    assert about.endswith("north, south and the model coin")
    assert as_the_shell_reads(command) == ["vlmc", "open", str(folder)]
    assert cli("open", folder)[0] == 0
    assert visitors.AUTOSAVER.given_folder == folder.resolve()
    work = visitors.FIRST_VIEW
    assert list(work.corpora) == ["north", "south"]
    assert work.read(tree.DEPTH, work.subject(work.shown(tree.TEXTS))._replace(level="symbols")) == 3
