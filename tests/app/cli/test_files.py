"""A command never destroys a file."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vlmc_core.disk import write_bytes
from vlmc_core.errors import InputError

TEXT = "0110" * 50


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("texts").mkdir()
    for name in ("mine.txt", "texts/one.txt"):
        Path(name).write_text(TEXT)
    link = Path("alias.svg").hardlink_to if os.name == "nt" else Path("alias.svg").symlink_to
    link("mine.txt")


@pytest.mark.parametrize(
    ("command", "told"),
    [
        ("encode mine.txt --output mine.txt", "also an input"),
        ("encode mine.txt --output texts/../mine.txt", "also an input"),
        ("encode *.txt --output mine.txt", "also an input"),
        ("encode texts --output texts/one.txt", "in the input folder"),
        ("fit mine.txt --figure alias.svg", "also an input"),
        ("compare texts mine.txt --report mine.txt", "also an input"),
        ("minimal mine.txt --merges-csv mine.txt", "also an input"),
        ("minimal mine.txt --merges-csv a.csv --classes-csv ./a.csv", "two outputs"),
        ("fit unread.txt --figure nowhere/tree.svg", "no such folder"),
        ("encode unread.txt --output texts", "is a folder"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(cli, command, told):
    status, output, errors = cli(*command.split())
    assert (status, output, told in errors) == (2, "", True)
    assert {Path(name).read_text() for name in ("mine.txt", "texts/one.txt")} == {TEXT}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(monkeypatch):
    def full(file):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_bytes("texts/one.txt", b"new")
    assert [(file.name, file.read_text()) for file in Path("texts").iterdir()] == [("one.txt", TEXT)]


@pytest.mark.skipif(os.name != "nt", reason="other systems replace an open file")
def test_a_file_that_is_open_elsewhere_gets_its_remedy():
    with Path("mine.txt").open("rb"), pytest.raises(InputError, match="close it there"):
        write_bytes("mine.txt", b"new")
    assert Path("mine.txt").read_text() == TEXT


@pytest.mark.skipif(os.name == "nt", reason="needs the links, permissions and pipes of Unix")
def test_a_write_keeps_links_permissions_and_pipes():
    Path("mine.txt").chmod(0o640)
    write_bytes("alias.svg", b"new")
    assert (Path("mine.txt").read_text(), Path("mine.txt").stat().st_mode & 0o777) == ("new", 0o640)
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_bytes("pipe", b"through")
        assert reader.read() == b"through"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_on_standard_output_gets_a_sentence():
    with Path("/dev/full").open("w") as full:
        words = [sys.executable, "-m", "vlmc_app", "encode", Path("mine.txt").resolve()]
        done = subprocess.run(words, cwd=Path(__file__).parents[3], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("vlmc: The output is incomplete (No space left")
