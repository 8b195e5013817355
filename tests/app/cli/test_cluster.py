"""Commands give the same bytes alone, on threads, and on a Dask cluster of separate processes."""

import json
import socket
from functools import partial

import pytest

from vlmc_core.joint.paper.trials import simulated_pair

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def scheduler():
    where = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster:
        yield cluster.scheduler_address


def test_every_executor_gives_the_same_results(scheduler, cli, tmp_path):
    folders = [tmp_path / "x", tmp_path / "y"]
    for folder, corpus in zip(folders, simulated_pair(), strict=True):
        folder.mkdir()
        for index in range(len(corpus.documents)):
            (folder / f"{index}.txt").write_text("".join(corpus.sequence(index)))
    for command in (
        ["fit", folders[0], "--stream"],
        ["fit", folders[0], "--bootstrap", 20],
        ["compare", *folders, "--permutations", 199],
        ["cluster", *folders, "--documents", "--stream", "--resamples", 20],
        ["classify", *folders, "--stream"],
        ["trend", *folders, "--by", "order", "--stream", "--permutations", 99],
        ["overview", *folders, "--stream", "--permutations", 99],
        ["reproduce", "joint-figure-2", "--replications", 10],
    ):
        status, alone, _ = cli(*command, "--json")
        assert status == 0
        # Attribution works in single precision, where the last digit depends on how many threads the BLAS has.
        close = partial(pytest.approx, abs=1e-5) if command[0] == "classify" else float
        expected = json.loads(alone, parse_float=lambda text, close=close: close(float(text)))
        for executor in (["--workers", 2], ["--scheduler", scheduler]):
            status, output, _ = cli(*command, "--json", *executor)
            assert (status, json.loads(output)) == (0, expected)


def test_a_scheduler_that_does_not_answer_is_named(cli, monkeypatch):
    monkeypatch.setattr("vlmc_app.cli.executors._CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:  # bound, so that nothing else can be there, but not listening
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        status, _, errors = cli("reproduce", "joint-figure-2", "--scheduler", address)
    assert (status, f"No Dask scheduler answers at '{address}'" in errors) == (2, True)
