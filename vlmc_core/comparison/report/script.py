"""The report's Python script. It carries its own data, as corpora from a browser or an example have no files."""

from __future__ import annotations

import base64
import json
import zlib
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from vlmc_core._version import __version__
from vlmc_core.comparison.evidence import AUTO
from vlmc_core.corpus.corpus import Corpus

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison

_FIRST_CHARACTER = 48
_LINE = 100

# Users' text enters the script only inside the packed data, so it can never be read as code.
_SCRIPT = '''\
"""Prints the numbers of this report. It was written for VLMC Explorer {version}, and needs no other file."""

import base64
import json
import sys
import zlib

import vlmc_core as vlmc


def main():
    packed, design = json.loads(zlib.decompress(base64.b64decode(DATA)))  # design holds unit and strata
    corpora = [unpack(**corpus) for corpus in packed]
    # To start from your own files: corpora = [vlmc.read("first.txt"), vlmc.read("second.txt")]
    result = vlmc.compare(
        corpora, {settings}, **design
    )
    print(result.summary())
    print("Overall p:", result.overall_p_value, "Effect:", result.effect)
    print(f"Score: {{result.model.score:.3f}}")
{shown}


def show(part):
    print("", part.summary(), part.to_frame().to_string(index=False, float_format="%.{decimals}f"), sep="\\n")


def unpack(documents, alphabet, **about):
    """A document has a character for each symbol, counting from "0" through the alphabet. A space is a gap."""
    symbols = {{chr({first} + code): symbol for code, symbol in enumerate(alphabet)}}
    return vlmc.Corpus.from_sequences([map(symbols.get, text) for text in documents], alphabet=alphabet, **about)


DATA = """
{data}
"""

if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    main()
'''


def decimals_of(comparison: Comparison) -> int:
    """Enough to show the least possible p-value."""
    return max(3, len(str(comparison.permutations)))


def report_script(comparison: Comparison, *, with_stability: bool) -> str:
    model = comparison.model
    settings = {
        "depth": model.depth,
        "penalty": float(model.penalty),
        "start": model.start,
        "permutations": comparison.permutations,
        "seed": comparison.seed,
        "blocks": comparison.blocks,
    }
    design = comparison.design
    named = {"unit": AUTO if design.lenient else design.unit, "strata": design.strata}
    parts = ["model", "distances()", "document_map()", "penalty_path()"]
    parts = ["differences"] * bool(comparison.permutations) + parts + ["stability()"] * with_stability
    text = json.dumps([[_packed(corpus) for corpus in comparison.corpora], named], ensure_ascii=False)
    data = base64.b64encode(zlib.compress(text.encode("utf-8", "surrogatepass"))).decode()
    return _SCRIPT.format(
        version=__version__,
        settings=", ".join(f"{name}={json.dumps(value)}" for name, value in settings.items() if value is not None),
        shown="\n".join(f"    show(result.{part})" for part in parts),
        decimals=decimals_of(comparison),
        first=_FIRST_CHARACTER,
        data="\n".join(data[first : first + _LINE] for first in range(0, len(data), _LINE)),
    )


class _Packed(TypedDict):
    name: str
    alphabet: tuple[str, ...]
    symbol_names: dict[str, str]
    names: list[str]
    metadata: list[dict[str, str]]
    documents: list[str]


def _packed(corpus: Corpus) -> _Packed:
    gaps = np.setdiff1d(corpus.run_offsets, corpus.offsets)
    points = np.insert(corpus.symbols.astype("<u4") + _FIRST_CHARACTER, gaps, ord(" "))
    text = points.tobytes().decode("utf-32-le", "surrogatepass")
    offsets = (corpus.offsets + np.searchsorted(gaps, corpus.offsets)).tolist()
    return {
        "name": corpus.name,
        "alphabet": corpus.alphabet,
        "symbol_names": dict(corpus.symbol_names),
        "names": [document.name for document in corpus.documents],
        "metadata": [dict(document.metadata) for document in corpus.documents],
        "documents": [text[offsets[index] : offsets[index + 1]] for index in range(len(corpus.documents))],
    }
