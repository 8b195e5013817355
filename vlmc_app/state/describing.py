"""Changing what is known about the documents of open corpora. Each change is one step to undo."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from vlmc_app.state.saved import quoted
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields.matching import twin_warnings, with_table
from vlmc_core.corpus.fields.table import FieldTable
from vlmc_core.corpus.pieces import cut_corpus
from vlmc_core.errors import InputError
from vlmc_core.wording import shorten


def edit(work: Workspace, name: str, words: str, change: Callable[[Corpus], Corpus]) -> None:
    with work.change(f"{words} in {quoted([name])}"):
        if name not in work.corpora:
            raise InputError(f"“{name}” was renamed or removed, perhaps in another tab. Choose a corpus and try again.")
        work.corpora[name] = change(work.corpora[name])


def add_table(work: Workspace, table: FieldTable, names: Sequence[str] = ()) -> None:
    """Give its fields to those of these corpora, or else of all, that it has rows for. The page then says so."""
    with work.change(f"Add the fields of {quoted([table.name])}"):
        corpora = _reached([work.corpora[name] for name in names or work.corpora], table)
        matched = with_table([document for corpus in corpora for document in corpus.documents], table)
        documents = iter(matched.documents)
        for corpus in corpora:
            work.corpora[corpus.name] = replace(corpus, documents=tuple(next(documents) for _ in corpus.documents))
    note = f"{matched.note.removesuffix('.')} of {quoted([corpus.name for corpus in corpora])}."
    work.pending.told = (note, *matched.warnings, *twin_warnings(matched.documents))


def _reached(corpora: Sequence[Corpus], table: FieldTable) -> list[Corpus]:
    documents = iter(with_table([each for corpus in corpora for each in corpus.documents], table).documents)
    return [corpus for corpus in corpora if sum(next(documents) is not each for each in corpus.documents)]


def add_pieces(work: Workspace, corpus: Corpus, chunk: str) -> None:
    pieces = cut_corpus(corpus, chunk)
    if len(pieces.documents) == len(corpus.documents):
        raise InputError(pieces.warnings[len(corpus.warnings)])
    name = f"{shorten(corpus.name, 60)} in {'chapters' if chunk == 'chapters' else 'pieces'}"
    with work.change(f"Cut {quoted([corpus.name])}"):
        added = work.add(replace(pieces, name=name))
        work.remember(added, work.memory(corpus.name))
        work.focus([added])
