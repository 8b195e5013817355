"""One uniform for each time, fixed by a key and the time alone, so that none can ever be redrawn."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.errors import InputError, real_number, whole_number
from vlmc_core.replication import Seed, generator

MAX_TIME = 10**15


class Uniforms(NamedTuple):
    key: int
    given: Floats  # chosen by the caller, for the times from `given_from` on
    given_from: int

    @classmethod
    def of(cls, seed: Seed, given: Mapping[int, float] | None = None) -> "Uniforms":
        times = sorted(whole_number("time of a uniform", time, -MAX_TIME, MAX_TIME) for time in given or ())
        if times and times[-1] - times[0] >= len(times):
            raise InputError("The times of the given uniforms have a gap. Give one for each time in a row.")
        values = [real_number(f"uniform of time {time}", (given or {})[time], 0, 1) for time in times]
        if 1 in values:
            raise InputError(f"The uniform of time {times[values.index(1)]} is 1. Give a number below 1.")
        return cls(int(draw_keys(seed, 1)[0]), np.array(values, np.float64), times[0] if times else 0)

    def at(self, time: int) -> float:
        return uniform_at(self, time)


def draw_keys(seed: Seed, count: int) -> Integers:
    """A key for each of several independent samples. The first keys do not depend on `count`."""
    return generator(seed).integers(2**63, size=count)


@kernel
def uniform_at(uniforms: Uniforms, time: int) -> float:
    """SplitMix64, whose n-th output needs none of the earlier ones."""
    if 0 <= time - uniforms.given_from < len(uniforms.given):
        return uniforms.given[time - uniforms.given_from]
    bits = np.uint64(uniforms.key) + np.uint64(time) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def uniforms_from(uniforms: Uniforms, first: int, count: int) -> Floats:
    values = np.empty(count)
    for offset in range(count):
        values[offset] = uniform_at(uniforms, first + offset)
    return values
