"""The waits and the large inputs, on an earlier release and on this one, in one run.

    python -m benchmarks.beside_release CLONE --text TEXT --novels NOVELS.csv --treebank SMALL.conllu

A measurement whose file is not given is left out.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from benchmarks.timing import environment_of


def run(title: str, release: Path | None, *words: object) -> None:
    print(f"\n## {title}", flush=True)
    subprocess.run([sys.executable, "-P", *map(str, words)], env=environment_of(release), check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a clone of the earlier release")
    parser.add_argument("--text", type=Path, help="about 140,000 letters of prose, for the mixture")
    parser.add_argument("--novels", type=Path, help="a table with the columns author, novel and text")
    parser.add_argument("--treebank", type=Path, help="a CoNLL-U file, to go with the novels")
    arguments = parser.parse_args()
    waits: dict[str, list[object]] = {
        "The BIC fit": ["-m", "benchmarks.fitting", "--quick"],
        **({"The mixture": [Path(__file__).with_name("mixture.py"), arguments.text]} if arguments.text else {}),
    }
    for title, words in waits.items():
        run(f"{title}, earlier release", arguments.release, *words)
        run(f"{title}, this release", None, *words)
    run("The first example", None, "-m", "benchmarks.first_example", "--release", arguments.release)
    if arguments.novels:
        treebank = ["--treebank", arguments.treebank] if arguments.treebank else []
        run("Large inputs", None, "-m", "benchmarks.shelf", arguments.novels, "--release", arguments.release, *treebank)


if __name__ == "__main__":
    main()
