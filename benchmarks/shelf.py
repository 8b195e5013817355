"""From raw novels to a tested report: python -m benchmarks.shelf NOVELS.csv [--novels 10 100] [--as letters]

Each run is a whole `vlmc compare --stream --report`. The peak memory includes the pages of the temporary file of
symbols, which the system may take back. Unix only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.shelf_texts import build_shelf
from benchmarks.timing import hardware

ENCODINGS = {"rhythm": (), "letters": (), "words": ("--top", "100")}


def measure(sides: list[Path], encoder: str, report: Path) -> tuple[float, float]:
    """Seconds of processor time, and the peak in MB."""
    words = ["compare", *map(str, sides), "--as", encoder, *ENCODINGS[encoder], "--stream", "--report", str(report)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen([sys.executable, "-m", "vlmc_app", *words], stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: vlmc {' '.join(words)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", type=Path, help="a table with the columns author, novel and text")
    parser.add_argument("--novels", type=int, nargs="+", default=[10, 100], help="of 900 kB each")
    parser.add_argument("--as", dest="encoders", nargs="+", choices=ENCODINGS, default=list(ENCODINGS))
    arguments = parser.parse_args()
    print(hardware())
    with tempfile.TemporaryDirectory() as name:
        folder, report = Path(name), Path(name) / "report.html"
        shelves = {size: build_shelf(arguments.samples, folder / str(size), size) for size in arguments.novels}
        warming = build_shelf(arguments.samples, folder / "warming", 8)
        for encoder in arguments.encoders:
            measure(warming, encoder, report)  # compiles the kernels
            for size, sides in shelves.items():
                seconds, peak = measure(sides, encoder, report)
                written = report.stat().st_size / 2**20
                print(f"{encoder}, {size} novels: {seconds:.1f} s, {peak:,.0f} MB, a report of {written:.1f} MB")


if __name__ == "__main__":
    main()
