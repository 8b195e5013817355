"""A report's Python script. It carries its data, as corpora from a browser have no files, or else finds them."""

import base64
import json
import textwrap
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from vlmc_core._version import __version__
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.options import FOUND, OTHER, encoder_of
from vlmc_core.notices import serious_notices

MAX_SYMBOLS = 3_000_000
"""That a script carries. More would make the report too heavy to mail."""

_FIRST_CHARACTER = 48
_LINE = 100

_SCRIPT = '''\
"""Prints the numbers of this report. It was written for VLMC Explorer {version}."""

{imports}

import vlmc_core as vlmc


def main():
    packed, given = json.loads(zlib.decompress(base64.b64decode(DATA)))
    corpora = {corpora}
    # To start from your own files: corpora = [vlmc.read("first.txt"), vlmc.read("second.txt")]
{body}


def show(part):
    print("", part.summary(), part.to_frame().to_string(index=False, float_format="%.{decimals}f"), sep="\\n")


{reader}

DATA = """
{data}
"""

if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    main()
'''

_UNPACK = f'''\
def unpack(documents, alphabet, encoder, notices, **about):
    """A document has a character for each symbol, counting from "0" through the alphabet. A space is a gap."""
    symbols = {{chr({_FIRST_CHARACTER} + code): symbol for code, symbol in enumerate(alphabet)}}
    corpus = vlmc.Corpus.from_sequences([map(symbols.get, text) for text in documents], alphabet=alphabet, **about)
    return replace(corpus, encoder=encoder, warnings=[vlmc.Notice(**each) for each in notices])
'''

_WITH_TEXT = '''

def with_text(texts, steps, **packed):
    """The steps lead from the start of each symbol in its text to its end, and on to the next symbol."""
    corpus = unpack(**packed)
    documents = tuple(replace(document, text=text) for document, text in zip(corpus.documents, texts))
    return replace(corpus, documents=documents, spans=np.cumsum(steps).reshape(-1, 2) if steps else None)
'''

_FIND = '''\
def find(packed):
    """Reads the project or files named on the command line, or else the files where they were."""
    paths = sys.argv[1:] or list(dict.fromkeys(path for corpus in packed for path in corpus["paths"]))
    try:
        if len(paths) == 1 and paths[0].endswith(".vlmc"):
            found = list(vlmc.load(paths[0]).corpora.values())
        else:
            encoders = {json.dumps(corpus["encoder"]): corpus["encoder"] or None for corpus in packed}
            found = [vlmc.read(paths, encoder=encoder, quiet=True) for encoder in encoders.values()] if paths else []
    except vlmc.InputError as error:
        sys.exit(f"{error} Name the saved project, or the files, after this script.")
    return [gather(found, **corpus) for corpus in packed]


def gather(found, name, alphabet, symbol_names, encoder, notices, names, metadata, checksums, paths):
    """Each document is known by the checksum of its symbols, so the numbers come from the very same data."""
    code, places = {symbol: index for index, symbol in enumerate(alphabet)}, {}
    for source, corpus in enumerate(found):
        codes = np.array([code.get(symbol, 65535) for symbol in corpus.alphabet], "<u2")
        for index, (first, last) in enumerate(pairwise(corpus.offsets)):
            places.setdefault(zlib.crc32(codes[corpus.symbols[first:last]]), (source, index))
    if missing := [title for title, checksum in zip(names, checksums) if checksum not in places]:
        sys.exit(f"{missing[0]} was not found as it was. Name the saved project, or the files, after this script.")
    runs = groupby(map(places.get, checksums), key=lambda place: place[0])
    corpus = vlmc.Corpus.merge([found[source].select(index for _, index in run) for source, run in runs], name=name)
    documents = tuple(replace(d, name=n, metadata=m) for d, n, m in zip(corpus.documents, names, metadata))
    corpus = corpus.with_alphabet(alphabet)
    corpus = replace(corpus, documents=documents, symbol_names=symbol_names)
    return replace(corpus, warnings=[vlmc.Notice(**each) for each in notices])
'''

_IMPORTS = "import base64\nimport json\nimport sys\nimport zlib\nfrom dataclasses import replace"


@dataclass(frozen=True, eq=False)
class Script:
    """`body` is Python that sees `vlmc`, `corpora`, `given` and `show(result)`.

    Users' text must go in `given`, never in `body`: it is packed with the data, so it cannot be read as code.
    """

    name: str  # such as "comparison.py"
    corpora: Sequence[Corpus]
    body: str
    given: Mapping[str, Any] = field(default_factory=dict)  # JSON values
    decimals: int = 3
    caveat: str = ""  # ", but for …"
    reads_text: bool = False  # whether its numbers depend on the documents' text, and not only on their symbols

    @property
    def can_hold_symbols(self) -> bool:
        return sum(map(len, self.corpora)) <= MAX_SYMBOLS

    def source(self, *, symbols: bool = True, text: bool = True) -> str:
        packed = [_about(each, text) | (_symbols(each) if symbols else _pointers(each)) for each in self.corpora]
        if with_text := symbols and self.reads_text:
            packed = [about | _texts(each) for about, each in zip(packed, self.corpora, strict=True)]
        record = json.dumps([packed, dict(self.given)], ensure_ascii=False)
        data = base64.b64encode(zlib.compress(record.encode("utf-8", "surrogatepass"))).decode()
        return _SCRIPT.format(
            version=__version__,
            imports=_IMPORTS
            + "\nfrom itertools import groupby, pairwise\n\nimport numpy as np" * (not symbols)
            + "\n\nimport numpy as np" * with_text,
            corpora=f"[{'with_text' if with_text else 'unpack'}(**corpus) for corpus in packed]"
            if symbols
            else "find(packed)",
            body=textwrap.indent(textwrap.dedent(self.body).strip(), "    "),
            decimals=self.decimals,
            reader=_UNPACK + _WITH_TEXT * with_text if symbols else _FIND,
            data="\n".join(data[first : first + _LINE] for first in range(0, len(data), _LINE)),
        )


def arguments(**settings: float | str | None) -> str:
    """Our own settings as Python, without those that are None.

    >>> arguments(depth=3, start="pad", blocks=None)
    'depth=3, start="pad"'
    """
    written = {name: repr(value) if isinstance(value, bool) else json.dumps(value) for name, value in settings.items()}
    return ", ".join(f"{name}={text}" for name, text in written.items() if settings[name] is not None)


def _about(corpus: Corpus, text: bool) -> dict[str, Any]:
    return {
        "name": corpus.name,
        "alphabet": corpus.alphabet,
        "symbol_names": dict(corpus.symbol_names),
        "encoder": dict(corpus.encoder),
        "notices": [(each if text else each.without_text()).to_dict() for each in serious_notices([corpus])],
        "names": [document.name for document in corpus.documents],
        "metadata": [dict(document.metadata) for document in corpus.documents],
    }


def _symbols(corpus: Corpus) -> dict[str, Any]:
    gaps = np.setdiff1d(corpus.run_offsets, corpus.offsets)
    points = np.insert(corpus.symbols.astype("<u4") + _FIRST_CHARACTER, gaps, ord(" "))
    text = points.tobytes().decode("utf-32-le", "surrogatepass")
    offsets = (corpus.offsets + np.searchsorted(gaps, corpus.offsets)).tolist()
    return {"documents": [text[first:last] for first, last in pairwise(offsets)]}


def _texts(corpus: Corpus) -> dict[str, Any]:
    steps = [] if corpus.spans is None else np.diff(np.ravel(corpus.spans).astype(np.int64), prepend=0).tolist()
    return {"texts": [document.text for document in corpus.documents], "steps": steps}


def _pointers(corpus: Corpus) -> dict[str, Any]:
    encoder = {name: value for name, value in corpus.encoder.items() if name not in FOUND}
    if encoder_of(encoder).keeps_vocabulary and not encoder.get("classes"):  # other files have other commonest words
        encoder["vocabulary"] = [symbol for symbol in corpus.alphabet if symbol != OTHER]
    paths = (Path(document.intake.path).as_posix() for document in corpus.documents if document.intake is not None)
    return {
        "encoder": encoder,
        "paths": list(dict.fromkeys(paths)),
        "checksums": [zlib.crc32(corpus.symbols[a:b].astype("<u2").data) for a, b in pairwise(corpus.offsets.tolist())],
    }
