import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.corpus.mutation import mutated
from vlmc_core.storage.model_files import load_bytes
from vlmc_core.trees.protocol import one_model

SAMPLES = sorted((Path(__file__).parents[2] / "samples").glob("*-format-*.json"))
COIN = {"alphabet": ["b", "a"], "contexts": [{"context": [], "probabilities": [0.25, 0.75]}]}


def opened(record):
    return load_bytes(json.dumps(record).encode(), place="model.json")


def holds(whole, part):
    """Whether `whole` says all that `part` does. A later format may add fields."""
    if isinstance(part, dict):
        return all(key == "format" or holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == (pytest.approx(part, rel=1e-9) if isinstance(part, float) else part)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_every_stored_format_opens_whole(sample, tmp_path):
    model = vlmc.load(sample)
    assert holds(json.loads(model.to_json()), json.loads(sample.read_text("utf-8")))
    model.save(tmp_path / "again.json")
    assert vlmc.load(tmp_path / "again.json").to_dict() == model.to_dict()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_model_written_by_hand_needs_only_its_laws(encoding):
    model = load_bytes(json.dumps(COIN).encode(encoding), place="coin.json")
    assert (model.alphabet, model.probabilities.tolist()) == (("a", "b"), [[0.75, 0.25]])
    assert model.simulate(20_000, seed=1).count("a") == pytest.approx(15_000, abs=250)  # four standard errors


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "newer release"),
        ({"alphabet": ["a", "a"]}, "repeats a symbol"),
        ({"contexts": [{"context": [], "probabilities": [0.5, 0.6]}]}, "Item 1 .* add up to 1.1"),
        ({"contexts": [{"context": [], "probabilities": [1]}]}, "one for each of the 2 symbols"),
        ({"contexts": [{"context": ["z"], "probabilities": [1, 0]}]}, "'z', which is not in the alphabet"),
        ({"contexts": COIN["contexts"] * 2}, "Item 2 .* repeats"),
    ],
)
def test_a_wrong_model_is_told_its_fault(change, message):
    with pytest.raises(vlmc.InputError, match=f"model.json: .*{message}"):
        opened({**COIN, **change})


@pytest.mark.parametrize("data", [b"", b"{", b"[" * 100_000, b'{"alphabet": NaN}', bytes(range(256))], ids=range(5))
def test_a_file_that_is_no_model_is_named(data):
    with pytest.raises(vlmc.InputError, match=r"model\.json"):
        load_bytes(data, place="model.json")


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
@settings(max_examples=150)
@given(data=st.data())
def test_any_record_is_refused_or_works(sample, data):
    record = data.draw(mutated(json.loads(sample.read_text("utf-8"))))
    with suppress(vlmc.InputError):
        model = opened(record)
        assert json.loads(model.to_json())["alphabet"] == list(model.alphabet)
        tree = one_model(model)
        assert model.summary()
        assert set(tree.simulate(5, seed=0)) <= set(model.alphabet)
