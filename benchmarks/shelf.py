"""Whole commands on a shelf of novels and on a large treebank, beside an earlier release.

    python -m benchmarks.shelf NOVELS.csv [--novels 50 500] [--treebank SMALL.conllu] [--release FOLDER]

Each run goes from the raw files to a report. Its peak memory includes the pages of temporary files that are in use,
which the system may take back. Unix only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.shelf_texts import build_shelf, build_treebank
from benchmarks.timing import add_release_option, environment_of, hardware

_SHELF = "{0}/a {0}/b --metadata {0}/fields.csv --report {0}/report.html"
_CLASSIFY = f"classify {_SHELF} --split-by author --unknown {{0}}/questioned.txt"
WORK = {
    "cluster-words": f"cluster {_SHELF} --documents",
    "cluster-letters": f"cluster {_SHELF} --documents --as letters",
    "classify-words": _CLASSIFY,
    "classify-letters": f"{_CLASSIFY} --as letters",
    "trend-rhythm": f"trend {_SHELF} --by year --as rhythm",
    "overview": f"overview {_SHELF}",
    "compare-rhythm": f"compare {_SHELF} --split-by side --as rhythm",
    "compare-stream": f"compare {_SHELF} --stream --as rhythm",
}
_TREEBANK_BYTES = 197 * 10**6
_WARMING_NOVELS = 18


def measure(command: str, path: Path, release: Path | None) -> str:
    """The processor time and the peak memory."""
    words = [sys.executable, "-P", "-m", "vlmc_app", *(word.format(path) for word in command.split())]
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=errors, env=environment_of(release)) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            return f"fails: {errors.read().decode().strip().splitlines()[-1][:80]}"
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{usage.ru_utime + usage.ru_stime:,.0f} s, {peak:,.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", type=Path, help="a table with the columns author, novel and text")
    parser.add_argument("--novels", type=int, nargs="+", default=[50, 500], help="of 900 kB each")
    parser.add_argument("--work", nargs="*", choices=WORK, default=list(WORK))
    parser.add_argument("--treebank", type=Path, help="a CoNLL-U file, which is repeated to 197 MB")
    add_release_option(parser)
    arguments = parser.parse_args()
    sizes = sorted(arguments.novels) if arguments.work else []
    # An earlier release needs many gigabytes for a large shelf, so it gets only the smallest.
    runs = [*((size, arguments.release) for size in sizes[:1] if arguments.release), *((size, None) for size in sizes)]
    print(hardware())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size in {*sizes, _WARMING_NOVELS}:
            build_shelf(arguments.samples, folder / str(size), size, *[20_000] * (size not in sizes))
        print("| work |", " | ".join(f"{size} novels{', earlier release' * bool(own)}" for size, own in runs), "|")
        for work in arguments.work:
            for release in {release for _, release in runs}:
                measure(WORK[work], folder / str(_WARMING_NOVELS), release)
            cells = (measure(WORK[work], folder / str(size), release) for size, release in runs)
            print(f"| {work} |", " | ".join(cells), "|", flush=True)
        if arguments.treebank:
            large = build_treebank(arguments.treebank, folder / "large.conllu", _TREEBANK_BYTES)
            for release in dict.fromkeys([arguments.release, None]):
                print(f"encode CoNLL-U{', earlier release' * bool(release)}: {measure('encode {0}', large, release)}")


if __name__ == "__main__":
    main()
