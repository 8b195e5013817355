"""What a release offered keeps working: names, arguments, flags and addresses. More may be added."""

import pytest

from tests.released.members import result_members
from tests.released.records import released
from tests.released.surface import flags_by_name, public_calls

CALLS, MEMBERS, FLAGS = released("calls"), released("members"), released("flags")
ADDRESSES = ["start", "corpora", "tree", "compare", "groups", "minimal", "perfect", "learn", "papers"]
ADDRESSES += ["attribution", "similarity", "timeline"]  # since 9a09cb8


def breaks(recorded, today):
    """The released arguments that are gone, changed or moved, and the new ones that a call must give."""
    by_place = [argument for argument in recorded if "positional" in argument]
    moved = [old for old, new in zip(by_place, today, strict=False) if old != new]
    demanded = [new for new in today if new not in recorded and new.endswith(" required") and " var_" not in new]
    return [old for old in recorded if old not in today] + moved + demanded


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        (["a positional_or_keyword required", "b keyword_only 1", "c keyword_only None"], False),
        (["a positional_or_keyword required", "b keyword_only 2"], True),
        (["a positional_or_keyword required", "b keyword_only 1", "c keyword_only required"], True),
        (["c positional_or_keyword 0", "a positional_or_keyword required", "b keyword_only 1"], True),
        (["a positional_or_keyword required"], True),
    ],
)
def test_a_break_is_told_from_an_addition(today, broken):
    assert bool(breaks(["a positional_or_keyword required", "b keyword_only 1"], today)) == broken


def assert_kept(calls, today):
    assert [name for name in calls if name not in today] == []
    assert {name: broken for name in calls if (broken := breaks(calls[name], today[name]))} == {}


@pytest.mark.parametrize("release", CALLS)
def test_each_public_name_takes_its_released_arguments(release):
    assert_kept(CALLS[release], public_calls())


@pytest.mark.parametrize("release", MEMBERS)
def test_each_result_keeps_its_documented_attributes_and_methods(release):
    assert_kept(MEMBERS[release], result_members())


@pytest.mark.parametrize("release", FLAGS)
def test_each_command_takes_its_released_flags(release):
    flags, today = FLAGS[release], flags_by_name()
    assert [flag for flag in flags if flag not in today] == []
    for flag, form in flags.items():
        assert {**today[flag], "choices": form["choices"]} == form, flag
        assert not today[flag]["choices"] or set(form["choices"]) <= set(today[flag]["choices"]), flag
    commands = {flag.split()[0] for flag in flags}
    assert [flag for flag in today.keys() - flags if today[flag]["required"] and flag.split()[0] in commands] == []


def test_each_page_keeps_its_address():
    import app

    assert [address for address in ADDRESSES if address not in app.PAGES] == []
    assert next(iter(app.PAGES)) == "start"
