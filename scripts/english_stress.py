"""Makes the English stress table from the CMU Pronouncing Dictionary: python scripts/english_stress.py cmudict.dict"""

import lzma
import re
import sys
from collections import defaultdict
from pathlib import Path

from vlmc_core.encoding.rhythm.english import STRESS_TABLE


def main(dictionary: Path) -> None:
    by_shape = defaultdict(list)
    for line in dictionary.read_text(encoding="utf-8").splitlines():
        word, _, phonemes = line.partition("#")[0].partition(" ")
        stresses = "".join(re.findall(r"\d", phonemes))
        if stresses and re.fullmatch("[a-z][a-z']*", word):  # a second pronunciation is listed as word(2)
            strongest = next(level for level in "120" if level in stresses)
            by_shape[len(stresses), stresses.rindex(strongest)].append(word)
    lines = [f"{size} {stress} {' '.join(sorted(words))}\n" for (size, stress), words in sorted(by_shape.items())]
    STRESS_TABLE.write_bytes(lzma.compress("".join(lines).encode()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
