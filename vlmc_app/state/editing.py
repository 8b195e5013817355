"""Changing the fields of open corpora. Each change is one step to undo, and reaches every page at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from vlmc_app.state.snapshot import quoted
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.reading import matching
from vlmc_core.reading.grouping import field_values
from vlmc_core.reading.matching import METADATA_READ, twin_warnings, with_table
from vlmc_core.reading.metadata import FieldTable


def edit(work: Workspace, name: str, words: str, change: Callable[[Corpus], Corpus]) -> None:
    with work.change(f"{words} in {quoted([name])}"):
        work.corpora[name] = change(work.corpus(name))


def with_part_as_field(corpus: Corpus, field: str, source: str, pattern: str) -> Corpus:
    """A new field, whose values are a part of another's, such as the start of each file's name."""
    found = field_values(corpus, source, pattern)
    if not any(found):
        raise InputError(f"No document's {source} has such a part. Choose another part.")
    corpus = matching.with_field(corpus, field)
    [*_, named] = corpus.documents[0].metadata
    return matching.with_values(corpus, {index: {named: value} for index, value in enumerate(found)})


def add_table(work: Workspace, table: FieldTable, names: Sequence[str]) -> None:
    """Give its fields to those of these corpora that it has rows for. The page then says so."""
    with work.change(f"Add the fields of {quoted([table.name])}"):
        corpora = _reached([work.corpus(name) for name in names], table)
        matched = with_table([document for corpus in corpora for document in corpus.documents], table)
        documents = iter(matched.documents)
        for corpus in corpora:
            work.corpora[corpus.name] = replace(corpus, documents=tuple(next(documents) for _ in corpus.documents))
    note = f"{matched.note} This changed {quoted([corpus.name for corpus in corpora])}."
    work.pending.told = (Notice(METADATA_READ, note, "info"), *matched.notices, *twin_warnings(matched.documents))


def _reached(corpora: Sequence[Corpus], table: FieldTable) -> list[Corpus]:
    documents = iter(with_table([each for corpus in corpora for each in corpus.documents], table).documents)
    return [corpus for corpus in corpora if sum(next(documents) is not each for each in corpus.documents)]
