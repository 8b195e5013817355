"""Counting plus a BIC fit, beside the Rust package `vlmc` and beside a floor that only counts.

    uv run --group bench python -m benchmarks.fitting [--quick]

Each measurement has a process of its own. Building the input is not timed, for any of the three.
"""

import argparse
import math
import multiprocessing
import re
import resource
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import floor, samples
from benchmarks.timing import best_seconds, hardware, seconds
from vlmc_core import Corpus, fit_tree


class Row(NamedTuple):
    n_symbols: int
    length: int
    depth: int


GRID = [
    Row(5, 10**5, 6),
    Row(5, 10**6, 8),
    Row(5, 10**7, 8),
    Row(5, 10**8, 8),
    Row(4, 10**6, 12),
    Row(27, 10**6, 5),
    Row(2, 10**6, 32),
    Row(1_000, 10**6, 3),
]
HARD_CASES = ("constant", "periodic", "duplicated documents", "tiny documents")
_PEER_LENGTH, _PEER_SECONDS, _PEER_BYTES = 10**7, 180, 16 * 2**30


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # added to the process's resident memory, at its peak

    def __str__(self) -> str:
        return f"{self.seconds * 1e3:,.2f} ms, {self.megabytes:,.0f} MB"


def _resident(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _best(work: Callable[[], object], first: float) -> float:
    """The least time of as many runs as fit in about two seconds, the first included."""
    return min([first, *(seconds(work) for _ in range(int(2 / first)))])


def _cost(work: Callable[[], object]) -> Cost:
    if not Path("/proc/self/clear_refs").exists():  # memory is measured on Linux only
        return Cost(_best(work, seconds(work)), math.nan)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, first = _resident("VmRSS"), seconds(work)
    added = _resident("VmHWM") - before
    return Cost(_best(work, first), added)


def _fit(corpus: Corpus, depth: int) -> Cost:
    # Loading compiled code is not the fit's memory. A deep fit of a short text loads the sparse kernels too.
    fit_tree(Corpus.from_sequences([corpus.symbols[:5_000]], alphabet=corpus.alphabet), depth=30, penalty=0.01)
    return _cost(partial(fit_tree, corpus, depth=depth))


def ours(row: Row) -> Cost:
    return _fit(Corpus.from_sequences([samples.sequence(row.n_symbols, row.length)]), row.depth)


def ours_on_hard_case(name: str, length: int) -> Cost:
    return _fit(samples.hard_case(name, length), 8)


def counting_only(row: Row) -> float:
    codes = samples.sequence(row.n_symbols, row.length)
    return min(_best(way, best_seconds(way, 1)) for way in floor.ways(codes, row.n_symbols, row.depth))


def peer(row: Row) -> Cost | str:
    import vlmc

    sequences = [samples.sequence(row.n_symbols, row.length).tolist()]
    resource.setrlimit(resource.RLIMIT_AS, (_PEER_BYTES, _PEER_BYTES))
    try:
        model = vlmc.VLMC(alphabet_size=row.n_symbols, max_depth=row.depth, method="bic")
    except ValueError as error:
        return f"refuses: {error}"
    return _cost(partial(model.fit, sequences))


def _send(pipe: Any, measure: Callable[..., Any], *arguments: Any) -> None:
    pipe.send(measure(*arguments))


def apart(measure: Callable[..., Any], *arguments: Any, patience: float | None = None) -> Any:
    """The measurement from a fresh process, or None if that dies or runs out of time."""
    context = multiprocessing.get_context("spawn")
    ours_end, its_end = context.Pipe()
    process = context.Process(target=_send, args=(its_end, measure, *arguments))
    process.start()
    its_end.close()
    try:
        return ours_end.recv() if ours_end.poll(patience) else None
    except EOFError:
        return None
    finally:
        process.kill()
        process.join()


def _print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the row with 5 symbols, n = 10^6 and depth 8")
    quick = parser.parse_args().quick
    print(hardware(), end="\n\n")
    _print_row("A", "n", "depth", "ours", "floor", "ours ÷ floor", "peer", "peer ÷ ours")
    for row in GRID[1:2] if quick else GRID:
        own, least = apart(ours, row), apart(counting_only, row)
        other = apart(peer, row, patience=_PEER_SECONDS) if row.length <= _PEER_LENGTH else "not run"
        gain = f"{other.seconds / own.seconds:,.0f}" if isinstance(other, Cost) else ""
        beside = (f"{least * 1e3:,.2f} ms", f"{own.seconds / least:.1f}", other or "did not finish", gain)
        _print_row(row.n_symbols, f"{row.length:,}", row.depth, own, *beside)
    if not quick:
        print()
        _print_row("hard case, depth 8", "n = 10^6", "n = 10^7", "time ratio")
        for name in HARD_CASES:
            small, large = (apart(ours_on_hard_case, name, length) for length in (10**6, 10**7))
            _print_row(name, small, large, f"{large.seconds / small.seconds:.1f}")


if __name__ == "__main__":
    main()
