"""A source with a known effect."""

import numpy as np

import vlmc_core as vlmc

INTERCEPT, SLOPE, AFTER_1 = -0.5, 1.0, 0.7


def planted(length, seed):
    """After 0, the log odds of 1 follow the last value of `push`. After 1 nothing matters, and `idle` never does."""
    rng = np.random.default_rng(seed)
    push, idle, uniforms = rng.normal(size=length), rng.normal(size=length), rng.random(length)
    after_0, symbols = 1 / (1 + np.exp(-INTERCEPT - SLOPE * push)), [0]
    for now in range(1, length):
        symbols.append(int(uniforms[now] < (AFTER_1 if symbols[-1] else after_0[now - 1])))
    return vlmc.Corpus.from_sequences([symbols]), {"push": push, "idle": idle}
