from functools import partial

from tests.core.corpus import made_files as made
from vlmc_app.state import editing
from vlmc_app.state.projects import project_of
from vlmc_app.state.uploads import gather, read_uploads
from vlmc_app.state.workspace import Workspace
from vlmc_core.reading import matching
from vlmc_core.reading.grouping import field_values
from vlmc_core.storage.project import pack, unpack

TEXT, TABLE = made.PROSE.encode(), ("list.csv", b"file,author\na.txt,Ana\nb.txt,Rui\nlost.txt,Eva\n")


def holding(*names):
    """A corpus for each file."""
    work = Workspace()
    for name in names:
        work.add(read_uploads(gather([(name, TEXT)])).new[0].corpus)
    return work


def test_a_table_that_comes_later_reaches_only_the_corpora_that_it_names_in_one_step():
    files = ["a.txt", "b.txt", "other.txt"]
    work = holding(*files)
    before = dict(work.corpora)
    [(_, table)] = read_uploads(gather([TABLE]), open_files=files).tables
    editing.add_table(work, table, list(work.corpora))
    assert [field_values(work.corpora[name], "author") for name in "ab"] == [["Ana"], ["Rui"]]
    assert work.corpora["other"] is before["other"]
    [mismatch] = [notice for notice in work.pending.told if notice.code == "rows_without_file"]
    assert "lost.txt" in mismatch.text
    work.history.undo()
    assert dict(work.corpora) == before


def test_edits_are_saved_and_undone():
    work = holding("a.txt")
    editing.edit(work, "a", "Add", partial(matching.with_field, field="year"))
    editing.edit(work, "a", "Edit", partial(matching.with_values, edits={0: {"year": " 1888 "}}))
    saved = unpack(pack(project_of(work)), place="p").corpora["a"]
    assert field_values(saved, "year") == ["1888"]
    assert matching.editable_fields(saved)["year"].kind == "number"
    work.history.undo()
    assert field_values(work.corpora["a"], "year") == [""]
