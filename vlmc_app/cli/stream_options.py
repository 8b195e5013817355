"""Choosing between reading corpora whole and streaming them."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence

from vlmc_app.cli.corpus_options import reading_options
from vlmc_core.corpus.paths import as_paths, corpus_names
from vlmc_core.corpus.reading import list_files
from vlmc_core.corpus.streaming import NotStreamable, Stream, stream, total_bytes
from vlmc_core.errors import InputError


def add_stream_option(parser: ArgumentParser, from_bytes: int) -> None:
    parser.add_argument(
        "--stream",
        action=BooleanOptionalAction,
        help=f"count a few files at a time, in bounded memory (default: from {from_bytes // 2**20:,} MB of files)",
    )
    parser.set_defaults(stream_from=from_bytes)


def open_streams(each: Sequence[Sequence[str]], arguments: Namespace, *, whole_for: str = "") -> list[Stream] | None:
    """A stream for each list of paths, or None to read them whole. `whole_for` is an option that needs them whole."""
    whole_for = whole_for or ("--split-by" if arguments.corpus_split_by else "")
    if arguments.stream and whole_for:
        raise InputError(f"{whole_for} needs all the documents in memory. Leave it out, or leave out --stream.")
    if arguments.stream is False or whole_for:
        return None
    if arguments.stream is None and sum(total_bytes(list_files(paths)) for paths in each) < arguments.stream_from:
        return None
    if arguments.corpus_pattern:
        return None  # reading them whole says what it lacks
    named = zip(each, corpus_names([as_paths(paths) for paths in each]), strict=True)
    try:
        return [stream(paths, name=name, **reading_options(arguments)) for paths, name in named]
    except NotStreamable:
        if arguments.stream:
            raise
        return None
