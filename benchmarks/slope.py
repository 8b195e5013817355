"""The slope heuristic against BIC on the joint paper's sources: `python -m benchmarks.slope`."""

import numpy as np

from vlmc_core.joint.fit import fit_joint
from vlmc_core.joint.paper.trials import BIC, joint_leaves, paper_pair
from vlmc_core.joint.slope import slope_penalty
from vlmc_core.study.sources import divergence_rate

_RUNS, _DEPTH = 200, 10


def main() -> None:
    print(f"{_RUNS} runs at depth {_DEPTH}, with complete trees. Each pair of figures is BIC's, then the heuristic's.")
    for name in ("printed", "amended", "unfavourable"):
        pair, factors, right, rates = paper_pair(name), [], [], []
        for seed in range(_RUNS):
            corpora = pair.sample(np.random.default_rng(seed))
            slope = slope_penalty(corpora, _DEPTH, complete=True)
            factors += [slope.penalty / BIC] * (slope.minimal is not None)
            for penalty in (BIC, slope.penalty):
                model = fit_joint(corpora, _DEPTH, penalty, complete=True)
                trees = [(source, joint_leaves(model, index)) for index, source in enumerate(pair.sources)]
                right.append(all(set(leaves) == set(source.contexts) for source, leaves in trees))
                rates.append(sum(divergence_rate(*tree) for tree in trees))
        print(
            f"{name}: a jump in {len(factors) / _RUNS:.1%}; λ, 5 to 95%: {np.quantile(factors, [0.05, 0.5, 0.95])}; "
            f"both trees right {np.reshape(right, (-1, 2)).mean(0)}; divergence {np.reshape(rates, (-1, 2)).mean(0)}",
            flush=True,
        )


if __name__ == "__main__":
    main()
