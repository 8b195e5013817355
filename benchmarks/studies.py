"""Each study's time on one core, at its quick setting and in full.

    python -m benchmarks.studies [FOLHA PUBLICO]

With the two rhythm files, it times the group paper's Section 7 too.
"""

import sys
from functools import partial

import vlmc_core as vlmc
from benchmarks.timing import hardware, seconds
from vlmc_core.papers import STUDIES, find_study, reproduce

QUICK_SECONDS, FULL_SECONDS = 5, 60


def main(paths: list[str]) -> None:
    print(hardware())
    print(f"{'study':<20}{'runs':>6}{f'quick (≤ {QUICK_SECONDS} s)':>16}{'runs':>8}{f'full (≤ {FULL_SECONDS} s)':>16}")
    for name in STUDIES:
        study = find_study(name)
        if study.corpora and not paths:
            print(f"{name:<20}skipped: give the paths of the two rhythm files")
            continue
        run = partial(reproduce, name, corpora=[vlmc.read(path) for path in paths] if study.corpora else None)
        run(replications=1)  # compiles
        quick, full = seconds(partial(run, quick=True)), seconds(run)
        missed = "  missed" if quick > QUICK_SECONDS or full > FULL_SECONDS else ""
        timed = f"{study.quick_replications:>6,}{quick:>14.1f} s{study.replications:>8,}{full:>14.1f} s"
        print(f"{name:<20}{timed}{missed}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
