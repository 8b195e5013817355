"""A corpus in temporary files against the same one in memory."""

import errno
import gc
import json
import pickle
import tempfile
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core import limits, scratch
from vlmc_core.attribution import prose
from vlmc_core.corpus import stored_rows
from vlmc_core.corpus.corpus import is_on_disk, moved_to_disk
from vlmc_core.corpus.document import StoredDocument
from vlmc_core.corpus.stored_rows import StoredRows
from vlmc_core.encoding import encoded
from vlmc_core.reading import streaming
from vlmc_core.similarity import distance
from vlmc_core.storage import project

WORDS = ["the", "a", "of", "and", "garden", "window", "remember", "quietly", "İzmir", "café", "she", "was,"]


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    """Four authors with three texts each. Each prefers other words, and only the last ever writes an x."""
    folder, rng = tmp_path_factory.mktemp("shelf"), np.random.default_rng(0)
    rows = ["file,author,year,side"]
    for number in range(12):
        weights = np.roll(np.arange(1, 13) / 78, number % 4 * 3)
        sentences = (f"{' '.join(rng.choice(WORDS, 9, p=weights)).capitalize()}." for _ in range(40))
        (folder / f"{number}.txt").write_text(" ".join(sentences) + " Box." * (number % 4 == 3), encoding="utf-8")
        rows.append(f"{number}.txt,author {number % 4},{1900 + number},{'ab'[number % 4 // 2]}")
    (folder / "metadata.csv").write_text("\n".join(rows))
    return folder


@pytest.fixture
def cramped(monkeypatch):
    """Sizes so small that the shelf is a large corpus, with several batches, blocks and temporary files."""

    def apply():
        monkeypatch.setattr(limits, "MAX_IN_MEMORY", 5_000)
        monkeypatch.setattr(encoded, "BATCH_CHARACTERS", 6_000)
        monkeypatch.setattr(streaming, "BATCH_BYTES", 9_000)
        monkeypatch.setattr(distance, "_ENTRIES", 10_000)
        monkeypatch.setattr(prose, "_BLOCK", 700)
        monkeypatch.setattr(scratch, "_FILE_BYTES", 40_000)
        monkeypatch.setattr(scratch, "_RELEASE_BYTES", 4_000)

    return apply


def contents(corpus):
    documents = [(each.name, dict(each.metadata), each.text) for each in corpus.documents]
    arrays = (corpus.symbols, corpus.offsets, corpus.run_offsets, corpus.spans)
    return corpus.alphabet, documents, [np.asarray(each).tolist() for each in arrays]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.tuples(*[st.integers(-(2**31), 2**31 - 1)] * 2), min_size=1, max_size=40), min_size=1),
    st.data(),
)
def test_stored_rows_are_read_as_an_array_is(parts, data):
    array = np.concatenate(parts, dtype=np.int32)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stored_rows, "_BLOCK", 3)
        rows = StoredRows.joined(np.array(part) for part in parts)
        first, end = sorted(data.draw(st.tuples(*[st.integers(0, len(array))] * 2)))
        np.testing.assert_array_equal(rows.between(first, end).between(1, 9), array[first:end][1:9])
        row = st.integers(-len(array), len(array) - 1)
        some = np.array(data.draw(st.lists(row)), np.int64)
        for key in (data.draw(row), data.draw(st.slices(len(array))), some, some[:, None], array[:, 0] > 0):
            np.testing.assert_array_equal(rows[key], array[key], strict=True)
            np.testing.assert_array_equal(rows[key, 1], array[key, 1], strict=True)
        with pytest.raises(IndexError):
            rows[len(array)]


@pytest.mark.parametrize(
    "options",
    [
        {"encoder": "letters", "classes": {"e": ""}},
        {"encoder": "words", "top": 5, "chunk": 150},
        {"encoder": "punctuation", "pool": 30},
        {"encoder": "rhythm", "language": "en", "chunk": "400 symbols"},
    ],
)
def test_a_large_folder_is_read_to_the_same_corpus(shelf, cramped, options):
    small = vlmc.read(shelf, quiet=True, **options)
    cramped()
    large = vlmc.read(shelf, quiet=True, **options)
    assert (is_on_disk(small), is_on_disk(large)) == (False, True)
    assert (contents(large), large.notices) == (contents(small), small.notices)
    for change in (
        lambda corpus: corpus.select([7, 8, 9, 2, 2]),
        lambda corpus: vlmc.Corpus.merge([corpus.select([5]), small.select([0])], name="both"),
        lambda corpus: corpus.with_alphabet(["!", *corpus.alphabet]),
        lambda corpus: corpus.encode("word-lengths"),
    ):
        assert is_on_disk(change(large))
        assert contents(change(large)) == contents(change(small))
    assert contents(pickle.loads(pickle.dumps(large))) == contents(small)


ANALYSES = {
    "cluster": lambda texts, **how: vlmc.cluster(texts, resamples=20, **how),
    "classify": lambda texts, **how: vlmc.classify(texts, by="author", folds=3, depth=2, **how),
    "trend": lambda texts, **how: vlmc.trend(texts, "year", unit="document", permutations=39, **how),
    "overview": lambda texts, **how: vlmc.overview(texts, levels=["letters", "words"], permutations=99, **how),
    "compare": lambda texts, **how: vlmc.compare(texts, 2, by="side", unit="document", permutations=99, **how),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_gives_the_same_result_and_examples_on_disk_and_from_a_stream(shelf, cramped, name):
    def record(texts, **how):
        result = ANALYSES[name](texts, **how)
        findings = result.contrast(result.hierarchy.root).findings() if name == "cluster" else []
        found = result.tallied() if name == "classify" else result.to_dict()
        return {**found, "notices": None, "warnings": None}, [each.to_dict() for each in findings]

    expected = record(vlmc.read(shelf, encoder="letters", quiet=True))
    assert name not in ("cluster", "compare") or "quietly" in json.dumps(expected)
    cramped()
    assert record(vlmc.read(shelf, encoder="letters", quiet=True)) == expected
    with ThreadPoolExecutor(2) as pool:
        assert record(vlmc.stream(shelf, encoder="letters"), executor=pool) == expected


def test_a_command_splits_a_stream_by_a_field(shelf, cli):
    command = ("compare", shelf, "--as", "words", "--split-by", "side", "--permutations", 99, "--json")
    whole, streamed = (json.loads(cli(*command, flag)[1]) for flag in ("--no-stream", "--stream"))
    assert streamed == whole


def test_a_corpus_on_disk_can_be_saved_and_its_digest_follows_its_text(shelf):
    small = vlmc.read(shelf, encoder="letters", quiet=True)
    large = moved_to_disk(small)
    assert all(isinstance(each, StoredDocument) for each in large.documents)
    (saved,) = project.unpack(project.pack(vlmc.Project({"shelf": large})), place="shelf").corpora.values()
    assert contents(saved) == contents(small)
    assert large.digest == moved_to_disk(small).digest != large.select(range(11)).digest


def test_a_temporary_file_goes_with_the_last_array_in_it(monkeypatch):
    monkeypatch.setattr(scratch, "_FILLING", weakref.WeakValueDictionary())
    array = scratch.mapped_array([np.arange(5)], 5, np.uint8)
    part, file = array[2:], array.base.owner.file
    del array
    scratch.release_pages()
    assert (part.tolist(), file.closed) == ([2, 3, 4], False)
    del part
    gc.collect()
    assert file.closed


def test_a_full_disk_is_named_with_a_remedy(shelf, cramped, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    cramped()
    monkeypatch.setattr(scratch, "_FILLING", weakref.WeakValueDictionary())
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(vlmc.InputError, match=r"No space left on device.*TMPDIR"):
        vlmc.read(shelf, encoder="letters", quiet=True)


def test_a_project_that_could_not_be_opened_again_is_not_written(shelf, monkeypatch):
    monkeypatch.setattr(project, "MAX_PROJECT_BYTES", 100_000)
    texts = vlmc.read(shelf, name="novels", encoder="letters", quiet=True)
    corpora = {"few": texts.select([0], name="few"), "novels": texts}
    with pytest.raises(vlmc.InputError, match="Remove novels"):
        project.pack(vlmc.Project(corpora))
    assert list(project.unpack(project.pack(vlmc.Project({"few": corpora["few"]})), place="").corpora) == ["few"]
