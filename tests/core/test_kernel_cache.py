"""A kernel on disk is used only while it is whole, and all its sources are unchanged."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import vlmc_core

FILES = {
    "__init__": "",
    "limits": "STEP = 1\n",
    "inner": "from vlmc_core.compiled import kernel\nfrom toy.limits import STEP\n"
    "@kernel\ndef add(x):\n    return x + STEP\n",
    "middle": "from vlmc_core.compiled import kernel\nfrom toy import inner\n"
    "@kernel\ndef twice(x):\n    return 2 * inner.add(x)\n",
    "outer": "from vlmc_core.compiled import kernel\nfrom toy.middle import twice\n"
    "@kernel\ndef answer(x):\n    return twice(x)\n",
}
SCRIPT = "from toy.outer import answer; print(answer(10), 'kept' if answer.stats.cache_hits else 'compiled')"


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, source in FILES.items():
        (tmp_path / "toy" / f"{name}.py").write_text(source)
    return tmp_path / "toy"


def run(toy):
    own = {"PYTHONPATH": str(Path(vlmc_core.__file__).parents[1]), "NUMBA_CACHE_DIR": str(toy.parent / "cache")}
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(command, cwd=toy.parent, env={**os.environ, **own}, text=True).strip()


def test_an_edit_to_a_called_kernel_or_a_constant_is_noticed(toy):
    assert [run(toy), run(toy)] == ["22 compiled", "22 kept"]
    (toy / "inner.py").write_text(FILES["inner"].replace("x + STEP", "x - STEP"))
    assert run(toy) == "18 compiled"
    (toy / "limits.py").write_text("STEP = 3\n")
    assert run(toy) == "14 compiled"


def test_a_damaged_cache_is_rebuilt(toy):
    run(toy)
    files = sorted((toy.parent / "cache").rglob("*.nbc"))
    for damage in (lambda data: data[:50], lambda data: data[:-900] + bytes([data[-900] ^ 1]) + data[-899:]):
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        assert run(toy) == "22 compiled"
    assert run(toy) == "22 kept"
