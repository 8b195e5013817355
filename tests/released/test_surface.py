"""What a release offered keeps working: names, arguments, flags and addresses. More may be added."""

import json
from pathlib import Path

import pytest

from tests.released.surface import command_flags, public_calls

SAMPLES = Path(__file__).parents[1] / "samples"
CALLS = json.loads((SAMPLES / "released-calls.json").read_text("utf-8"))
FLAGS = json.loads((SAMPLES / "released-flags.json").read_text("utf-8"))
ADDRESSES = ["start", "corpora", "tree", "compare", "groups", "minimal", "perfect", "learn", "papers"]


def breaks(released, today):
    """The released arguments that are gone, changed or moved, and the new ones that a call must give."""
    by_place = [argument for argument in released if "positional" in argument]
    moved = [old for old, new in zip(by_place, today, strict=False) if old != new]
    demanded = [new for new in today if new not in released and new.endswith(" required") and " var_" not in new]
    return [old for old in released if old not in today] + moved + demanded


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


def test_each_public_name_takes_its_released_arguments():
    today = public_calls()
    assert [name for name in CALLS if name not in today] == []
    assert {name: broken for name in CALLS if (broken := breaks(CALLS[name], today[name]))} == {}


def test_each_command_takes_its_released_flags():
    today = {f"{command} {flag}": form for command, flags in command_flags().items() for flag, form in flags.items()}
    assert [flag for flag in FLAGS if flag not in today] == []
    for flag, released in FLAGS.items():
        assert {**today[flag], "choices": released["choices"]} == released, flag
        assert not today[flag]["choices"] or set(released["choices"]) <= set(today[flag]["choices"]), flag
    commands = {flag.split()[0] for flag in FLAGS}
    assert [flag for flag in today.keys() - FLAGS if today[flag]["required"] and flag.split()[0] in commands] == []


def test_each_page_keeps_its_address():
    import app

    assert [address for address in ADDRESSES if address not in app.PAGES] == []
    assert next(iter(app.PAGES)) == "start"
