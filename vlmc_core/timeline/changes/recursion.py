"""Sums over all the ways to cut a sequence at given places, by a forward and a backward recursion.

`links[i, j]`, for i < j, is the log weight of a segment from place i to place j. Place 0 opens the sequence and the
last one ends it. `weights` has a log weight for a cut at each place, and 0 at the two ends.
"""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel

_NEGLIGIBLE = -36.0  # below the rounding of a sum that holds 1


def backward(links: Floats, weights: Floats, most: int) -> Floats:
    """(most + 1, n) from each place to the end, with that many further cuts."""
    sums = np.full((most + 1, len(weights)), -np.inf)
    sums[0, :-1] = links[:-1, -1]
    _backward(links, weights, sums, np.empty(len(weights)))
    return sums


def forward(links: Floats, weights: Floats, most: int) -> Floats:
    """(most, n) from the start to a cut at each place, which is included, with that many earlier cuts."""
    tops, sums = np.full((most, len(weights)), -np.inf), np.ones((most, len(weights)))
    tops[:1, 1:-1] = links[0, 1:-1]
    _forward(links, weights, tops, sums)
    return tops + np.log(sums) + weights


def likeliest(links: Floats, weights: Floats, most: int) -> list[list[int]]:
    """For each number of cuts from 0, the places of the heaviest way."""
    best, choice = np.full((most + 1, len(weights)), -np.inf), np.zeros((most + 1, len(weights)), np.int64)
    best[0, :-1] = links[:-1, -1]
    _likeliest(links, weights, best, choice)
    ways = []
    for number in range(most + 1):
        way = [0]
        for left in range(number, 0, -1):
            way.append(int(choice[left, way[-1]]))
        ways.append(way[1:])
    return ways


@kernel
def _backward(links: Floats, weights: Floats, sums: Floats, terms: Floats) -> None:
    last = len(weights) - 1
    for start in range(last - 2, -1, -1):
        for cuts in range(1, len(sums)):
            top, total = -math.inf, 0.0
            for end in range(start + 1, last):
                terms[end] = links[start, end] + weights[end] + sums[cuts - 1, end]
                top = max(top, terms[end])
            if top > -math.inf:
                for end in range(start + 1, last):
                    if terms[end] - top > _NEGLIGIBLE:
                        total += math.exp(terms[end] - top)
                sums[cuts, start] = top + math.log(total)


@kernel
def _forward(links: Floats, weights: Floats, tops: Floats, sums: Floats) -> None:
    last = len(weights) - 1
    for start in range(1, last):
        for cuts in range(1, len(tops)):
            so_far = tops[cuts - 1, start] + math.log(sums[cuts - 1, start]) + weights[start]
            for end in range(start + 1, last):
                term = so_far + links[start, end]
                if term > tops[cuts, end]:
                    sums[cuts, end] = sums[cuts, end] * math.exp(tops[cuts, end] - term) + 1
                    tops[cuts, end] = term
                elif term > tops[cuts, end] + _NEGLIGIBLE:
                    sums[cuts, end] += math.exp(term - tops[cuts, end])


@kernel
def _likeliest(links: Floats, weights: Floats, best: Floats, choice: Integers) -> None:
    last = len(weights) - 1
    for start in range(last - 2, -1, -1):
        for cuts in range(1, len(best)):
            top, chosen = -math.inf, 0
            for end in range(start + 1, last):
                term = links[start, end] + weights[end] + best[cuts - 1, end]
                if term > top:
                    top, chosen = term, end
            best[cuts, start], choice[cuts, start] = top, chosen
