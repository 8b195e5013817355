from functools import partial

import pytest

from tests.core.corpus import made_files as made
from vlmc_app.state import recodings
from vlmc_app.state.projects import project_of
from vlmc_app.state.uploads import gather, read_uploads
from vlmc_app.state.workspace import Workspace
from vlmc_core.errors import InputError
from vlmc_core.reading import matching
from vlmc_core.reading.grouping import field_values
from vlmc_core.storage.project import pack, unpack

TEXT, TABLE = made.PROSE.encode(), ("list.csv", b"file,author\na.txt,Ana\nb.txt,Rui\nlost.txt,Eva\n")


def holding(*names):
    work = Workspace()
    for corpus, _ in read_uploads(gather([(name, TEXT) for name in names]))[0]:
        work.add(corpus)
    return work


@pytest.mark.parametrize(
    ("beside", "corpora"),
    [([("a.txt", TEXT), ("z.txt", TEXT)], ["a", "z"]), ([("z.zip", made.zipped({"a.txt": TEXT}))], ["z"])],
)
def test_a_table_that_comes_with_files_is_no_corpus(beside, corpora):
    read, failures, tables = read_uploads(gather([TABLE, *beside]))
    assert ([corpus.name for corpus, _ in read], failures, len(tables)) == (corpora, [], 1)


def test_a_table_that_comes_later_reaches_only_the_corpora_that_it_names_in_one_step():
    work = holding("a.txt", "b.txt", "other.txt")
    before = dict(work.corpora)
    recodings.add_table(work, read_uploads(gather([TABLE]), ["a.txt", "b.txt", "other.txt"])[2][0][1])
    assert [field_values(work.corpora[name], "author") for name in "ab"] == [["Ana"], ["Rui"]]
    assert work.corpora["other"] is before["other"]
    _, mismatch = work.pending.told
    assert (mismatch.code, "lost.txt" in mismatch.text) == ("rows_without_file", True)
    work.history.undo()
    assert dict(work.corpora) == before


def test_edits_and_pieces_are_saved_and_undone():
    work = holding("a.txt")
    recodings.edit(work, "a", "Add", partial(matching.with_field, field="year"))
    recodings.edit(work, "a", "Edit", partial(matching.with_values, edits={0: {"year": " 1888 "}}))
    recodings.add_pieces(work, work.corpora["a"], "9 words")
    pieces = unpack(pack(project_of(work)), place="p").corpora["a in pieces"]
    assert field_values(pieces, "year") == ["1888", "1888"]
    assert matching.editable_fields(pieces)["year"].kind == "number"
    with pytest.raises(InputError, match="no chapter headings"):
        recodings.add_pieces(work, work.corpora["a"], "chapters")
    work.history.undo(), work.history.undo()
    assert [field_values(corpus, "year") for corpus in work.corpora.values()] == [[""]]
