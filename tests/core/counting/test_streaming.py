import dataclasses
import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.streamed import count_streams
from vlmc_core.reading import streaming


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(streaming, "BATCH_BYTES", 500)


def folder_of(path, n_files, length, seed, alphabets=("01", "012", "13")):
    """No one file has all the symbols."""
    path.mkdir()
    rng = np.random.default_rng(seed)
    for index in range(n_files):
        texts = ("".join(rng.choice(list(alphabets[index % len(alphabets)]), length)) for _ in range(3))
        (path / f"{index}.txt").write_text(">".join(texts))
    return path


@pytest.mark.parametrize(
    ("length", "depth", "start"), [(70, 3, "drop"), (70, 5, "pad"), (70, None, "drop"), (4, None, "drop")]
)
def test_streams_count_what_whole_corpora_do(tmp_path, length, depth, start):
    folders = [folder_of(tmp_path / name, 40, length, seed) for seed, name in enumerate("xy")]
    corpora = [vlmc.read(folder, quiet=True) for folder in folders]
    whole = count_contexts(corpora, depth or default_depth(corpora), start=start)
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            streamed = count_streams([vlmc.stream(folder) for folder in folders], depth, start=start, executor=executor)
            np.testing.assert_equal(dataclasses.asdict(streamed.counts), dataclasses.asdict(whole))


def test_memory_does_not_follow_the_number_of_files(tmp_path):
    def peak(n_files):
        stream = vlmc.stream(folder_of(tmp_path / str(n_files), n_files, 10_000, 0))
        tracemalloc.start()
        assert count_streams([stream], 3).counts.length == 30_000 * n_files
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(3)  # loads the kernels
    assert peak(60) < 1.5 * peak(6)


def test_a_bad_file_is_named_and_skipped(tmp_path):
    folder = folder_of(tmp_path / "x", 5, 200, 0)
    (folder / "0.txt").write_bytes(bytes(range(256)) * 3)
    streamed = count_streams([vlmc.stream(folder)], 2)
    assert streamed.counts.length == 4 * 600
    assert (streamed.notices[0].code, "0.txt" in streamed.notices[0].text) == ("file_skipped", True)


def test_an_encoder_that_needs_every_file_is_refused(tmp_path):
    (tmp_path / "a.txt").write_text("The cat sat on the mat, and then it slept.")
    with pytest.raises(vlmc.InputError, match="cannot be streamed"):
        vlmc.stream(tmp_path, encoder="words", pool=2)


def test_frequent_words_are_those_of_all_the_files(tmp_path):
    for name, text in {"a": "the cat and the dog and ", "b": "the owl saw an owl "}.items():
        (tmp_path / f"{name}.txt").write_text(text * (30 if name == "a" else 40))
    streamed, whole = (opened(tmp_path, encoder="words", top=2) for opened in (vlmc.stream, vlmc.read))
    assert {"owl", "the"} < set(whole.alphabet)
    assert vlmc.fit_tree(streamed, depth=1).to_dict() == vlmc.fit_tree(whole, depth=1).to_dict()


def test_streamed_fits_equal_those_in_memory(tmp_path, cli):
    folders = [folder_of(tmp_path / name, 12, 70, seed) for seed, name in enumerate("xy")]
    for command in (
        ["fit", folders[0], "--method", "bct"],
        ["compare", *folders, "--permutations", 0, "--penalty", 0.3],
    ):
        whole, streamed = (json.loads(cli(*command, "--json", flag)[1]) for flag in ("--no-stream", "--stream"))
        assert len(whole["contexts"]) > 1
        for key in {"log_evidence", "posterior"} & set(whole.get("settings", ())):  # summed in another order
            assert streamed["settings"].pop(key) == pytest.approx(whole["settings"].pop(key), rel=1e-10)
        # Only a corpus in memory is counted again, to see what a greater depth would find.
        assert {each["code"] for each in streamed["notices"]} ^ {each["code"] for each in whole["notices"]} <= {
            "depth_bound",
            "depth_hides_contexts",
        }
        assert {**streamed, "warnings": [], "notices": []} == {**whole, "warnings": [], "notices": []}
    status, _, errors = cli("fit", folders[0], "--stream", "--choose", "cv")
    assert (status, "--choose needs all the documents" in errors) == (2, True)
