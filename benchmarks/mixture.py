"""A default mixture of a text's letters: python -m benchmarks.mixture TEXT

It calls only public functions, so that it also runs on an earlier release.
"""

import sys
import time

import vlmc_core as vlmc


def main(path: str) -> None:
    corpus, times = vlmc.read(path, encoder="letters", quiet=True), []
    for _ in range(3):
        started, model = time.process_time(), vlmc.fit_mixture(corpus)
        times.append(time.process_time() - started)
    bits = model.held_out_bits[model.depth]
    print(f"{len(corpus):,} letters: {min(times):.2f} s, depth {model.depth}, {bits:.9f} bits on left-out text")


if __name__ == "__main__":
    main(*sys.argv[1:])
