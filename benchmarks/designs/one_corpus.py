"""The designs for group trees, covariates, and one tree's bootstrap and cross-validation."""

from collections.abc import Iterator

from benchmarks.designs.texts import Row, Texts


def rows(texts: Texts) -> Iterator[Row]:
    yield from ()
