"""What the benchmarks share."""

import argparse
import os
import platform
import tempfile
import time
from collections.abc import Callable
from pathlib import Path


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least wall time of several runs, after one that compiles and warms up."""
    work()
    return min(seconds(work) for _ in range(repeats))


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def add_release_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--release", type=Path, metavar="FOLDER", help="a clone of an earlier release, to measure too")


def environment_of(release: Path | None) -> dict[str, str]:
    """For `python -P`, which then imports that release's packages, or else these."""
    folders = [str((release or Path(__file__).parents[1]).absolute()), os.environ.get("PYTHONPATH", "")]
    cache = str(Path(tempfile.gettempdir()) / "vlmc-release-cache")  # nothing is written into the clone
    caches = dict.fromkeys(["NUMBA_CACHE_DIR", "PYTHONPYCACHEPREFIX"] if release else [], cache)
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, folders)), **caches}


def hardware() -> str:
    about = Path("/proc/cpuinfo")
    lines = about.read_text().splitlines() if about.exists() else []
    name = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())
    return f"{name}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
