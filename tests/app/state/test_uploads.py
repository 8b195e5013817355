"""Files that are added together form one corpus."""

import pytest

import vlmc_core as vlmc
from vlmc_app.state.uploads import absorb, gather, read_again, read_uploads, with_option
from vlmc_core.encoding.levels import own_level
from vlmc_core.reading.grouping import ORIGIN
from vlmc_core.reading.matching import with_values

ENGLISH, PORTUGUESE = (
    b"It was the end of the day, and the house was still. ",
    "O menino já comeu o doce de leite. ".encode(),
)
FOLDERS = [("tales/1.txt", ENGLISH * 3), ("tales/2.txt", ENGLISH * 4), ("news/1.txt", ENGLISH * 5)]


def origins(corpus):
    return [document.metadata.get(ORIGIN) for document in corpus.documents]


def loaded(files):
    [new] = read_uploads(gather(files)).new
    return new


def test_two_folders_are_a_field_with_two_values_and_one_folder_needs_none():
    assert origins(loaded(FOLDERS).corpus) == ["news", "tales", "tales"]
    assert origins(loaded(FOLDERS[:2]).corpus) == [None, None]


def test_files_added_later_give_the_corpus_that_adding_them_together_gives():
    first = loaded(FOLDERS[2:]).corpus
    outcome = read_uploads(gather(FOLDERS[:2]), first)
    together = loaded(FOLDERS).corpus
    assert (outcome.new, outcome.grown.corpus.name, origins(outcome.grown.corpus)) == ([], "news", origins(together))
    assert outcome.grown.corpus.symbols.tolist() == together.symbols.tolist()
    assert all(source.made(outcome.grown.corpus) for source in outcome.grown.sources)


@pytest.mark.parametrize("other", [PORTUGUESE * 3, b"0 1 1 0 1 0 0 1"])
def test_another_language_or_kind_of_data_is_never_encoded_with_the_rest(other):
    outcome = read_uploads(gather([*FOLDERS, ("other.txt", other)]))
    assert [each.corpus.name for each in outcome.new] == ["news and tales", "other"]
    first, second = (each.corpus for each in outcome.new)
    assert first.encoder != second.encoder
    added = read_uploads(gather([("other.txt", other)]), first)
    assert (added.grown, [each.corpus.digest for each in added.new]) == (None, [second.digest])
    with pytest.raises(vlmc.InputError, match="different"):
        absorb(first, [second], own_level(first))


def test_a_table_among_the_files_is_no_text_and_a_bad_file_spoils_nothing():
    files = [*FOLDERS[:2], ("about.csv", b"file,author\n1.txt,Ann\n2.txt,Bob\n"), ("empty.txt", b"")]
    outcome = read_uploads(gather(files))
    assert [each.corpus.name for each in outcome.new] == ["tales"]
    assert ([table.name for _, table in outcome.tables], [each.upload.name for each in outcome.failures]) == (
        ["about.csv"],
        ["empty"],
    )


def test_reading_one_file_another_way_keeps_the_others_and_their_edits():
    corpus, sources = loaded([("a.txt", b"0 1 1\n1 0 0\n"), ("b.txt", b"1 1 0\n0 0 1\n")])
    assert len(corpus.documents) == 4
    corpus = with_values(corpus, {0: {"genre": "song"}, 3: {"genre": "tale"}})
    (again, sources), lost = read_again(corpus, sources, 0, with_option(sources[0].upload, "split", "file"))
    assert (origins(again), again.documents[2].metadata["genre"], lost) == (["a", "b", "b"], "tale", ["genre"])
    assert all(source.made(again) for source in sources)
    (same, _), lost = read_again(again, sources, 1, with_option(sources[1].upload, "encoding", "latin-1"))
    assert (origins(same), same.documents[2].metadata["genre"], lost) == (["a", "b", "b"], "tale", [])
