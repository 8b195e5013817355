"""The options of every command that reads corpora."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from vlmc_app.cli.output import warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.readers.symbols import SEPARATORS, SPLITS
from vlmc_core.corpus.reading import read


def add_corpus_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading (what is not given is detected)")
    group.add_argument("--encoding", help="the character encoding, such as utf-8")
    group.add_argument("--separator", choices=SEPARATORS, help="what divides symbols")
    group.add_argument("--split", choices=SPLITS, help="what divides documents")


def read_corpus(paths: Sequence[str], arguments: Namespace) -> Corpus:
    """All the paths as one corpus."""
    corpus = read(paths, encoding=arguments.encoding, separator=arguments.separator, split=arguments.split)
    warn(corpus.warnings)
    return corpus


def read_corpora(paths: Sequence[str], arguments: Namespace) -> list[Corpus]:
    """A corpus for each path."""
    return [read_corpus([path], arguments) for path in paths]
