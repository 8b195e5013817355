"""Three checks on simulated data: filled cells, the bound of the group tree's Theorem 1, and the ways of merging.

python -m benchmarks.models
"""

import warnings
from itertools import product

import numpy as np
import pandas as pd

import vlmc_core as vlmc
from vlmc_core.minimal.hierarchy import METHODS
from vlmc_core.minimal.paper import ORDER, example_corpus, recovers_truth
from vlmc_core.study.sources import sample_corpus

LIVES = vlmc.TreeModel.from_laws(
    ["school", "work", "home", "jobless"],
    {
        ("school",): (0.75, 0.18, 0.02, 0.05),
        ("work",): (0.02, 0.82, 0.08, 0.08),
        ("home",): (0.02, 0.15, 0.80, 0.03),
        ("jobless",): (0.05, 0.35, 0.10, 0.50),
    },
)


def filled_cells(missing: float, rng: np.random.Generator) -> tuple[float, float]:
    """The share of cells that the model expects to be right, and the share that is, in 400 lives of 14 years."""
    truth = np.array([["school", *LIVES.simulate(13, rng, prefix=["school"])] for _ in range(400)], object)
    table = pd.DataFrame(truth).mask(rng.random(truth.shape) < missing).add_prefix("year ")
    lives = vlmc.read(table, layout="sequences")
    filled = vlmc.fit_tree(lives).fill_gaps(lives)
    right = [filled.sequences[row][place] == truth[row, place] for row, place in filled.places]
    return float(filled.chances.mean()), float(np.mean(right))


def error_bounds(length: int, rng: np.random.Generator) -> tuple[float, float]:
    """The largest error after any past as a share of its bound, and the largest bound, for five chains of order 2."""
    pasts = ["".join(past) for past in product("01", repeat=2)]
    chances = np.array([0.1, 0.7, 0.4, 0.95]) + rng.uniform(-0.04, 0.04, (5, 4))
    sources = [vlmc.TreeModel.from_laws("01", dict(zip(pasts, np.c_[1 - own, own], strict=True))) for own in chances]
    model = vlmc.fit_group([sample_corpus(source, length, rng) for source in sources], 4, radius=1, scale=1)
    shares, bounds = [], []
    for leaf in model.leaves:
        own = chances[:, [past.endswith("".join(leaf[-2:])) for past in pasts]]
        bounds.append(model.error_bounds(np.ptp(own, axis=1).mean())[leaf])
        errors = np.abs(own - model.probabilities[model.index[leaf], :, 1:]).mean(axis=0)
        shares.append(errors.max() / bounds[-1])
    return max(shares), max(bounds)


def main() -> None:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(0)
    for missing in (0.03, 0.2):
        expected, right = np.mean([filled_cells(missing, rng) for _ in range(10)], axis=0)
        print(f"{missing:.0%} of cells missing, 10 tables: {expected:.1%} expected right, {right:.1%} right")
    for length in (100_000, 400_000):
        shares, bounds = np.transpose([error_bounds(length, rng) for _ in range(50)])
        print(
            f"5 groups of {length:,}, 50 runs: the bounds held in {np.mean(shares <= 1):.0%}, the largest was "
            f"{np.median(bounds):.2f} in the median run, and no error was over {shares.max():.1%} of its bound"
        )
    corpora = [example_corpus(10_000, rng) for _ in range(200)]
    for states, method in product(("all", "tree"), METHODS):
        found = np.mean([recovers_truth(vlmc.fit_minimal(c, ORDER, method=method, states=states)) for c in corpora])
        print(f"Example 3.1, 200 samples of 10,000, {method} from {states}: the true classes in {found:.1%}")


if __name__ == "__main__":
    main()
