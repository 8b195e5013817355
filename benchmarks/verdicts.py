"""How often a quick run of a study contradicts a full one: "agrees" against "differs", or the reverse.

    python -m benchmarks.verdicts [FOLHA PUBLICO]

The full run has seed 1, and the quick ones have the seeds after it. The rhythm files add the study that reads them.
"""

import sys
from collections import Counter

import vlmc_core as vlmc
from vlmc_core.papers import STUDIES, find_study, reproduce
from vlmc_core.study.rows import NO_FIGURE, TOO_FEW

QUICK_RUNS = 10


def main(paths: list[str]) -> None:
    print(f"{'study':<20}{'verdicts':>9}{'the same':>10}{'too few runs':>14}{'opposite':>10}")
    for name in STUDIES:
        study = find_study(name)
        if study.replications == 1 or (study.corpora and not paths):
            continue
        corpora = [vlmc.read(path) for path in paths] if study.corpora else None
        full = {row.label: row.verdict for row in reproduce(name, corpora=corpora).rows if row.verdict != NO_FIGURE}
        outcomes = Counter(
            "open" if row.verdict == TOO_FEW else "same" if row.verdict == full[row.label] else "opposite"
            for seed in range(2, 2 + QUICK_RUNS)
            for row in reproduce(name, quick=True, seed=seed, corpora=corpora).rows
            if row.label in full
        )
        print(
            f"{name:<20}{outcomes.total():>9}{outcomes['same']:>10}{outcomes['open']:>14}{outcomes['opposite']:>10}",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
