"""Trees with covariates: speed, false alarms and recovery. python -m benchmarks.covariates"""

import time

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from tests.core.covariates.planted import planted
from vlmc_core.covariates.effects import clear_effects

RUNS = 400


def speed() -> None:
    rng = np.random.default_rng(0)
    values = dict(zip("abc", rng.normal(size=(3, 100_000)), strict=True))
    for n_symbols in (2, 3, 5):
        corpus = vlmc.Corpus.from_sequences([rng.integers(n_symbols, size=100_000)])
        for choose in (None, "bic"):
            start = time.process_time()
            vlmc.fit_covariates(corpus, values, choose=choose)
            print(f"100,000 symbols of {n_symbols}, 3 covariates, choose={choose}: {time.process_time() - start:.1f} s")


def calibration(length: int = 3_000) -> None:
    """At depth 1 the true contexts are the only ones, so that each test's level shows."""
    lag_kept, idle_kept, found, false_alarms, exact = np.zeros(5)
    for seed in range(RUNS):
        corpus, values = planted(length, seed)
        effects = vlmc.fit_covariates(corpus, values, depth=1).by_context
        lag_kept += effects[("1",)].lags > 0
        idle_kept += "idle" in effects[("0",)].p_values
        model = vlmc.fit_covariates(corpus, values, choose="bic")
        found += any("push" in names for names in clear_effects(model).values())
        exact += {c: list(e.p_values) for c, e in model.by_context.items()} == {("0",): ["push"], ("1",): []}
        false_alarms += bool(clear_effects(vlmc.fit_covariates(corpus, {"idle": values["idle"]})))
    print(f"{RUNS} runs of {length:,} symbols, at the level 5%")
    print(f"  a lag without effect is kept: {lag_kept / RUNS:.1%}")
    print(f"  an idle covariate is kept beside a real one: {idle_kept / RUNS:.1%}")
    print(f"  an idle covariate is called clear anywhere in the full tree: {false_alarms / RUNS:.1%}")
    print(f"  by BIC, the planted effect is called clear: {found / RUNS:.1%}; the exact model: {exact / RUNS:.1%}")


if __name__ == "__main__":
    print(hardware())
    speed()
    calibration()
