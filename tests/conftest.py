import re
from pathlib import Path

import pytest
from hypothesis import settings

import vlmc_core as vlmc

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

# No deadline: a first example may compile a kernel.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_user(tmp_path_factory):
    """No test, and no process that one starts, touches the user's kept work or tags, or meets their passcode."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VLMC_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        patch.setenv("VLMC_TAG_CACHE", str(tmp_path_factory.mktemp("tags")))
        patch.delenv("VLMC_PASSCODE", raising=False)
        yield


@pytest.fixture(scope="session")
def shared():
    """The reference data, which is not ours to ship."""
    if not SHARED.is_dir():
        pytest.skip("the reference data is not beside the checkout, in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def rhythm_files(shared):
    return [shared / "rhythm" / "folha.txt", shared / "rhythm" / "publico.txt"]


@pytest.fixture(scope="session")
def folha(rhythm_files):
    return vlmc.read(rhythm_files[0])


@pytest.fixture(scope="session")
def publico(rhythm_files):
    return vlmc.read(rhythm_files[1])


@pytest.fixture
def cli(capsys):
    """Runs `vlmc` in this process, and gives its status, output and errors."""
    from vlmc_app.cli import main

    def run(*words):
        status = main([str(word) for word in words])
        output, errors = capsys.readouterr()
        # Which test is the first to need a kernel is a matter of chance.
        return status, output, re.sub(r"(?m)^Compiling the fast routines.*\n", "", errors)

    return run
