"""Seeded programs give what each release gave. Keys may be added, and sentences may be reworded.

`corrections.py` lists the only values that may differ.
"""

import pytest

from tests.released.corrections import CORRECTIONS, Correction
from tests.released.inputs import write_files
from tests.released.programs import PROGRAMS
from tests.released.records import changes, record_of, released

RESULTS = released("results")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("released")
    write_files(path)
    return path


@pytest.mark.parametrize("name", dict.fromkeys(name for results in RESULTS.values() for name in results))
def test_a_program_gives_its_released_results(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    today = record_of(PROGRAMS[name]())
    found = {release: list(changes(own[name], today, name)) for release, own in RESULTS.items() if name in own}
    for release, changed in found.items():
        broken = [change for change in changed if not any(each.covers(change) for each in CORRECTIONS)]
        assert not broken, "\n".join([f"Since {release}:", *broken])
    for each in CORRECTIONS:
        if name in each.programs.split():
            assert any(each.covers(change) for changed in found.values() for change in changed), f"Unused: {each.why}"


def test_a_correction_covers_only_the_values_that_it_names():
    correction = Correction("It was wrong.", "one two", "p rows/*/n")
    covered = ["one/p was 1, and is 2", "two/p/0 is gone", "one/rows/3/n was 1, and is 2"]
    others = ["one/p_value was 1, and is 2", "three/p is gone", "one/json/p is gone", "one/rows/3/name is gone"]
    assert list(filter(correction.covers, covered + others)) == covered
    assert {name for each in CORRECTIONS for name in each.programs.split()} <= set(PROGRAMS)


_RECORDED = {"p": 0.25, "summary": "It is so.", "rows": [{"n": n, "name": str(n)} for n in range(50)]}


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        ({**_RECORDED, "p": 0.25 + 1e-13, "summary": "It is still so.", "new": 1}, False),
        ({**_RECORDED, "rows": [{**row, "new": 1} for row in _RECORDED["rows"]]}, False),
        ({**_RECORDED, "p": 0.25 + 1e-8}, True),
        ({**_RECORDED, "p": None}, True),
        ({"rows": _RECORDED["rows"]}, True),
        ({**_RECORDED, "rows": _RECORDED["rows"][1:]}, True),
        ({**_RECORDED, "rows": [{**row, "n": 49 - row["n"]} for row in _RECORDED["rows"]]}, True),
        ({**_RECORDED, "rows": [{**row, "name": "x"} for row in _RECORDED["rows"]]}, True),
    ],
)
def test_a_changed_result_is_told_from_an_addition(today, broken):
    assert any(changes(record_of(_RECORDED), record_of(today))) == broken
