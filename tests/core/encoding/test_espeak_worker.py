import shutil
from pathlib import Path

import pytest

from vlmc_core.encoding.rhythm import espeak


def test_espeak_finds_its_data_in_a_folder_with_accents(tmp_path, monkeypatch):
    """On Windows it is installed in the user's folder, which has the user's name."""
    loader = pytest.importorskip("espeakng_loader")
    shutil.copytree(Path(loader.__file__).parent, tmp_path / "João 王" / "espeakng_loader")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "João 王"))
    assert espeak._ask({})["pt"].startswith("Portuguese")
