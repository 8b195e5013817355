"""Whole commands, from start to exit: python -m benchmarks.commands FILE"""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import best_seconds, hardware, seconds


def main(file: str) -> None:
    print(hardware())
    with tempfile.TemporaryDirectory() as cache:
        # Empty caches stand for a fresh install.
        environment = {
            **os.environ,
            "NUMBA_CACHE_DIR": cache,
            "PYTHONPYCACHEPREFIX": cache,
            "PYTHONDONTWRITEBYTECODE": "",
        }

        def run(*words: str) -> None:
            subprocess.run([sys.executable, "-m", "vlmc_app", *words], env=environment, capture_output=True, check=True)

        print(f"vlmc fit, the first run: {seconds(partial(run, 'fit', file)):.1f} s")
        print(f"vlmc fit: {best_seconds(partial(run, 'fit', file)):.2f} s")
        print(f"vlmc --help: {best_seconds(partial(run, '--help')):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
