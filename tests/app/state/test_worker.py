"""Work in a process of its own."""

import os

import psutil
import pytest

from vlmc_app.state.worker import in_worker
from vlmc_core.errors import Cancelled, InputError
from vlmc_core.papers import reproduce


def endless(progress):
    print("not a message")
    while True:
        progress(os.getpid())


def dying(progress):
    os._exit(1)


def test_a_study_gives_the_same_numbers_and_reports_its_progress():
    heard = []
    apart = in_worker(reproduce, "minimal-table-1", replications=2, seed=3, progress=heard.append)
    assert apart.to_dict() == reproduce("minimal-table-1", replications=2, seed=3).to_dict()
    assert heard == sorted(heard)
    assert heard[-1] == 1


def test_it_has_a_lower_priority_and_ends_when_cancelled():
    seen = {}

    def cancel(pid):
        if pid:
            seen[pid] = psutil.Process(pid).nice()
            raise Cancelled

    with pytest.raises(Cancelled):
        in_worker(endless, progress=cancel)
    ((pid, niceness),) = seen.items()
    assert not psutil.pid_exists(pid)
    assert os.name == "nt" or niceness == min(os.nice(0) + 10, 19)


def test_bad_input_and_a_sudden_end_become_messages():
    with pytest.raises(InputError, match="no study called 'none'"):
        in_worker(reproduce, "none", progress=float)
    with pytest.raises(InputError, match="stopped from outside"):
        in_worker(dying, progress=float)
