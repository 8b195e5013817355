"""Each method's processor time beside BIC's, at 4 symbols, n = 10^6 and depth 10.

python -m benchmarks.methods
"""

import time

from benchmarks import samples
from benchmarks.timing import hardware
from vlmc_core import Corpus, fit_tree
from vlmc_core.single.options import METHODS


def main() -> None:
    corpus, least = Corpus.from_sequences([samples.sequence(4, 10**6)]), dict.fromkeys(METHODS, float("inf"))
    for _ in range(12):
        for method in METHODS:
            started = time.process_time()
            fit_tree(corpus, method, 10)
            least[method] = min(least[method], time.process_time() - started)
    print(hardware())
    for method, spent in least.items():
        print(f"| {method} | {spent * 1e3:.1f} ms | {spent / least['bic']:.1f} |")


if __name__ == "__main__":
    main()
