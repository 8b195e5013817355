import io
import json
import zipfile
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.corpus.mutation import mutated
from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding.account import accounts_of
from vlmc_core.notices import MISREAD, Notice, with_notices
from vlmc_core.reading.matching import with_table
from vlmc_core.reading.metadata import read_table
from vlmc_core.storage import project as archive
from vlmc_core.storage.project import Project, pack, unpack

SAMPLE = Path(__file__).parents[2] / "samples" / "project-format-1.vlmc"


def small_project():
    spans = np.array([[0, 2], [2, 4], [5, 8], [9, 12]])
    tier = Track.of(["ca", "fé", "<é>", "ca"], spans=spans, breaks=(2,), durations=np.array([0.1, 0.2, 0.3, 0.4]))
    documents = [Document('=a"b', {"year": "1994"}, "café <é> ca!", {"syllables": tier}), Document("empty")]
    encoder = {"as": "tier", "corrections": {"café": "ca-FÉ"}}
    speech = vlmc.Corpus.from_tracks(documents, [tier, Track.of([])], name="speech", encoder=encoder, warnings=["w"])
    digits = vlmc.Corpus.from_sequences(["0010" * 30, "0110" * 20], name="digits", symbol_names={"1": "stressed"})
    corpora = {corpus.name: corpus for corpus in (speech, digits, digits.select([1], name="part"))}
    return Project(corpora, {"compare.depth": 3}, {"mine": vlmc.fit_tree(digits, depth=2)}, {"speech": 4, "digits": 0})


def rewritten(data, **members):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, members.get(name.partition(".")[0], old.read(name)))
    return file.getvalue()


DATA = pack(small_project())
RECORD = json.loads(zipfile.ZipFile(io.BytesIO(DATA)).read("project.json"))


@pytest.mark.parametrize("source", ["just saved", "format 1"])
def test_a_project_opens_whole(source):
    before = small_project()
    after = unpack(DATA, place="x") if source == "just saved" else vlmc.load(SAMPLE)
    assert list(after.corpora) == ["speech", "digits", "part"]
    for name, corpus in before.corpora.items():
        np.testing.assert_equal(asdict(after.corpora[name]), asdict(corpus))
    assert after.settings == {"compare.depth": 3}
    assert after.slots == {"speech": 4, "digits": 0, "part": 2}
    assert after.models["mine"].contexts == before.models["mine"].contexts
    np.testing.assert_equal(after.models["mine"].counts, before.models["mine"].counts)
    assert after.corpora["part"].documents[0] is after.corpora["digits"].documents[1]


def test_real_corpora_give_the_same_results_after_saving(folha, publico):
    opened = unpack(pack(Project({"folha": folha, "publico": publico})), place="x").corpora.values()
    assert vlmc.fit_joint(opened, 4, 1.5).to_dict() == vlmc.fit_joint([folha, publico], 4, 1.5).to_dict()


def test_a_newer_project_asks_for_an_update():
    with pytest.raises(vlmc.InputError, match=r"new\.vlmc: .*format 3, from a newer release"):
        unpack(rewritten(DATA, format='{"format": 3}', project="another layout"), place="new.vlmc")


@pytest.mark.parametrize("data", [b"", b"hello", DATA[:-40], DATA[:200] + b"\0\0\0" + DATA[203:]], ids=range(4))
def test_a_damaged_project_is_named(data):
    with pytest.raises(vlmc.InputError, match=r"old\.vlmc: this is not a saved project, or it is damaged"):
        unpack(data, place="old.vlmc")


def test_a_project_that_expands_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "MAX_PROJECT_BYTES", 1_000)
    with pytest.raises(vlmc.InputError, match="expands past the limit"):
        unpack(DATA, place="x")


def assert_refused_or_sound(data):
    with suppress(vlmc.InputError):
        for corpus in unpack(data, place="x").corpora.values():
            assert corpus.symbols.max() < len(corpus.alphabet)
            assert corpus.run_offsets[-1] == corpus.offsets[-1] == len(corpus)
            assert vlmc.fit_tree(corpus, depth=1, start="pad").counts.sum() == len(corpus)


@settings(max_examples=300)
@given(mutated(RECORD))
def test_any_record_is_refused_or_sound(record):
    assert_refused_or_sound(rewritten(DATA, project=json.dumps(record)))


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(0, 255))
def test_any_changed_byte_is_refused_or_sound(place, byte):
    def changed(data):
        return data[: place % len(data)] + bytes([byte]) + data[place % len(data) + 1 :]

    assert_refused_or_sound(changed(DATA))
    assert_refused_or_sound(rewritten(DATA, arrays=changed(zipfile.ZipFile(io.BytesIO(DATA)).read("arrays.bin"))))


def test_a_project_names_no_folder_of_its_author(tmp_path):
    for folder in ("early", "late"):
        (tmp_path / "private" / folder).mkdir(parents=True)
        (tmp_path / "private" / folder / "a.txt").write_text("0110")
    corpus = vlmc.read(tmp_path / "private", name="texts", quiet=True)
    assert corpus.documents[0].intake.path == (tmp_path / "private/early/a.txt").as_posix()  # for a report's script
    data = pack(Project({"texts": corpus}))
    assert b"private" not in zipfile.ZipFile(io.BytesIO(data)).read("project.json")
    opened = unpack(data, place="a.vlmc").corpora["texts"]
    assert [account.file for account in accounts_of(opened)] == ["early/a.txt", "late/a.txt"]
    table = read_table("t.csv", b"file,age\nearly/a.txt,2\nlate/a.txt,5\n")
    assert [each.metadata["age"] for each in with_table(opened.documents, table).documents] == ["2", "5"]


def test_a_project_keeps_the_codes_of_notices():
    notices = (Notice("gaps", "It has a gap."), Notice(MISREAD, "Possibly misread: 'x'.", "serious", "Hidden."))
    corpus = with_notices(vlmc.Corpus.from_sequences(["0110"], name="a"), notices)
    opened = unpack(pack(Project({"a": corpus})), place="a.vlmc").corpora["a"]
    assert [notice.to_dict() for notice in opened.notices] == [notice.to_dict() for notice in notices]
