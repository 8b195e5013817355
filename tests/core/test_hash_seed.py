"""Python orders a set of strings differently in each process. No result may follow that order, even by rounding."""

import os
import subprocess
import sys

SCRIPT = """
import vlmc_core as vlmc
from vlmc_core.group.paper.sources import MACHINE_PAYOFFS, machine_actions
from vlmc_core.joint.paper.trials import simulated_pair

pair = simulated_pair()
for result in (
    vlmc.reproduce("joint-figure-1", replications=10),
    vlmc.fit_tree(pair[0], complete=True),
    vlmc.compare(pair, permutations=19),
    vlmc.best_policy(machine_actions(), MACHINE_PAYOFFS, 0.9),
):
    print(ascii(result.to_json()))
"""


def test_results_are_the_same_under_every_hash_seed():
    first, *others = (
        subprocess.check_output([sys.executable, "-c", SCRIPT], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    )
    assert first.count(b"\n") == 4
    assert others == [first, first]
