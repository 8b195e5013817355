"""The speed of `trend` and `change_points`, and how often one author's prose is cut.

python -m benchmarks.change_points speed [FOLDER OF SEQUENCES]
python -m benchmarks.change_points prose [TABLE OF TEXTS] [FIELD]
python -m benchmarks.change_points simulated
"""

import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.reading.speeches import speeches
from vlmc_core.timeline.simulated import known_changes

_ENCODERS = {
    "rhythm": {"as": "rhythm", "language": "en"},
    "word lengths": {"as": "word-lengths"},
    "letters": {"as": "letters"},
    "words": {"as": "words"},
}
_SEQUENCES = {"el_nino": (5, 5), "three_changes": (5, 5), "enterophage": (10, 10)}


def _timed(name: str, work: Callable[[], object]) -> None:
    started = time.process_time()
    result = work()
    seconds, peak = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name}: {seconds:.1f} s of processor time, {peak:.0f} MB at most so far\n  {result}", flush=True)


def _sources(rng: np.random.Generator, lengths: list[int], gap: float) -> vlmc.Corpus:
    """Chains of order 2 on four symbols, whose laws stray by about `gap` from common ones."""
    usual, parts = rng.dirichlet([10] * 4, 16), []
    for length in lengths:
        laws = np.maximum(usual + rng.normal(0, gap, usual.shape), 0.01)
        table = {a + b: (law / law.sum()).tolist() for (a, b), law in zip(_PAIRS, laws, strict=True)}
        parts += vlmc.TreeModel.from_laws("acgt", table).simulate(length, seed=rng)
    return vlmc.Corpus.from_sequences(["".join(parts)])


_PAIRS = [(a, b) for a in "acgt" for b in "acgt"]


def speed(folder: str = "../shared/data/sequences") -> None:
    print(hardware())
    vlmc.trend(known_changes(), "year").to_dict()
    vlmc.change_points(vlmc.Corpus.from_sequences(["abba" * 9])).to_dict()
    for name, (depth, most) in _SEQUENCES.items():
        if (path := Path(folder, f"{name}.txt")).exists():
            corpus = vlmc.read(path)
            _timed(name, lambda: vlmc.change_points(corpus, depth, most))  # noqa: B023
    long = _sources(np.random.default_rng(0), [300_000, 150_000, 350_000, 200_000], 0.03)
    for depth in (5, 10):
        _timed(f"A million symbols, depth {depth}", lambda: vlmc.change_points(long, depth, 10))  # noqa: B023
    addresses = _addresses(_ENCODERS["rhythm"])
    _timed("The addresses' trend", lambda: vlmc.trend(addresses, "year", unit="auto").to_dict()["summary"])


def prose(table: str = "", field: str = "president_full") -> None:
    """Each document alone; those with one value of `field` in a row; two such rows. By default, the addresses."""
    print("| encoder | texts | how many | median symbols | cut |\n| --- | --- | --- | --- | --- |")
    for name, encoder in _ENCODERS.items():
        corpus = vlmc.read(table, encoder=encoder, quiet=True) if table else _addresses(encoder)
        owners = np.array([document.metadata[field] for document in corpus.documents])
        alone = [corpus.select([index]) for index in range(len(owners))]
        joined = [corpus.select(np.flatnonzero(owners == owner)) for owner in np.unique(owners)]
        pairs = [
            vlmc.Corpus.merge([joined[index - len(joined) // 2], own], name="") for index, own in enumerate(joined)
        ]
        for kind, texts in (("documents", alone), (f"one {field}", joined), ("two of those", pairs)):
            cut = np.mean([bool(vlmc.change_points(text, step=max(len(text) // 60, 2)).positions) for text in texts])
            size = np.median([len(text) for text in texts])
            print(f"| {name} | {kind} | {len(texts)} | {size:,.0f} | {cut:.0%} |", flush=True)


def _addresses(encoder: dict[str, str]) -> vlmc.Corpus:
    return encode_alike([("the addresses", speeches())], encoder)[0]


def simulated(runs: str = "400") -> None:
    """Sources that the model describes: one alone, and two in a row."""
    cut, found, covered = 0, 0, 0
    for run in range(int(runs)):
        rng = np.random.default_rng(run)
        cut += bool(vlmc.change_points(_sources(rng, [8_000], 0), 3, step=80).positions)
        first = int(rng.integers(2_000, 6_000))
        two = vlmc.change_points(_sources(rng, [first, 8_000 - first], 0.1), 3, step=80)
        found += len(two.positions) == 1
        covered += len(two.positions) == 1 and two.intervals[0][0] <= first + 1 <= two.intervals[0][1]
    print(f"Of {runs}: one source cut {cut}; one change found as one {found}, and its interval covers {covered}.")


if __name__ == "__main__":
    jobs: dict[str, Callable[..., None]] = {"speed": speed, "prose": prose, "simulated": simulated}
    jobs[sys.argv[1] if sys.argv[1:] else "speed"](*sys.argv[2:])
