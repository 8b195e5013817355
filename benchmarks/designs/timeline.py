"""The designs for `trend`."""

from collections.abc import Iterator

from benchmarks.designs.texts import Row, Texts


def rows(texts: Texts) -> Iterator[Row]:
    yield from ()
