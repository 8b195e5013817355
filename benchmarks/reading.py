"""How fast files are read, and how fast hostile ones are refused. Run as `python -m benchmarks.reading`."""

import io
import tracemalloc
import zipfile
from contextlib import suppress
from functools import partial

import numpy as np

from benchmarks.timing import best_seconds, hardware
from vlmc_core.errors import InputError
from vlmc_core.reading.read import read_files


def _read(name: str, data: bytes) -> None:
    read_files([(name, data)], name="benchmark")


def _refuse(name: str, data: bytes) -> None:
    with suppress(InputError):
        _read(name, data)
        raise AssertionError(f"{name} was not refused.")


def _peak_megabytes(name: str, data: bytes) -> float:
    tracemalloc.start()
    _read(name, data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _expanding_zip() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(6):
            archive.writestr(f"{number}.txt", b"0" * (100 * 2**20))
    return file.getvalue()


def main() -> None:
    print(hardware())
    digits = (np.random.default_rng(0).integers(5, size=10**7, dtype=np.uint8) + ord("0")).tobytes()
    sentence = "".join(f"{number}\tword\tword\tNOUN\t_\t_\t0\tdep\t_\t_\n" for number in range(1, 21)) + "\n"
    rows = "".join(f"d{row // 1000},{'abc'[row % 3]}\n" for row in range(10**5))
    for label, name, data in (
        ("10^7 digits", "a.txt", digits),
        ("10^7 digits with spaces", "a.txt", " ".join(digits.decode()).encode()),
        ("CoNLL-U, 10^5 words", "a.conllu", (sentence * 5000).encode()),
        ("CSV, 10^5 rows", "a.csv", f"doc,symbol\n{rows}".encode()),
    ):
        seconds = best_seconds(partial(_read, name, data), 3)
        print(f"{label}: {seconds:.2f} s, {_peak_megabytes(name, data):.0f} MB beyond the file")
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    for label, name, data in (
        ("a ZIP file that expands to 600 MB", "a.zip", _expanding_zip()),
        (
            "XML entities that expand to 2 GB",
            "a.xml",
            f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e9;</a>'.encode(),
        ),
    ):
        print(f"Refusing {label}: {1000 * best_seconds(partial(_refuse, name, data)):.1f} ms")


if __name__ == "__main__":
    main()
