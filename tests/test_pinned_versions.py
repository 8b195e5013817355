"""When one of these fails, run scripts/pin_versions.py."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PINS = [line for line in (ROOT / "constraints.txt").read_text("utf-8").splitlines() if not line.startswith("#")]


def test_uv_and_pip_get_the_same_versions():
    assert PROJECT["tool"]["uv"]["constraint-dependencies"] == PINS


def test_every_dependency_is_pinned_to_a_version():
    extras = [line for extra in PROJECT["project"]["optional-dependencies"].values() for line in extra]
    declared = [*PROJECT["project"]["dependencies"], *extras, *PROJECT["dependency-groups"]["dev"]]
    pinned = {pin.name for pin in map(Requirement, PINS) if str(pin.specifier).startswith("==")}
    assert {canonicalize_name(Requirement(line).name) for line in declared} - pinned == set()
