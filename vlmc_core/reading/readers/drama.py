"""Dividing a play by speaker, act, scene or speech, whichever format marks them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.markup import TURN, Passage, has_text, passages_of

SPEAKER, ACT, SCENE, SPEECH = PLAY_SPLITS = ("speaker", "act", "scene", "speech")
NOT_SPOKEN = "in stage directions and speakers' names"
IS_PLAY = "play"  # the code of a notice

_FIELDS = {SPEAKER: (SPEAKER,), ACT: (ACT,), SCENE: (ACT, SCENE), SPEECH: (SPEAKER, ACT, SCENE)}
_DIVISIONS = {
    ACT: re.compile(r"\b(?:act[eou]?|actus|akt|aufzug|at+o|jornada|bedrijf|действие)\b", re.I),
    SCENE: re.compile(r"\b(?:sc[eè]n[ae]|szene|auftritt|(?:es)?cena|toneel|явление|сцена)\b", re.I),
}
_NUMBER_WORDS = (
    "one two three four five six seven eight nine ten eleven twelve",
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth",
)
_NUMBERS = {word: str(number) for words in _NUMBER_WORDS for number, word in enumerate(words.split(), 1)}
_MUCH = 0.1  # of a play's text


class Cue(NamedTuple):
    """What an element says of the text in it, or with `lasts` of the text after it too."""

    fields: Mapping[str, str | None]  # a speaker's key, an act or a scene; None for the next number
    lasts: bool = False


class Character(NamedTuple):
    name: str
    gender: str = ""


class Part(NamedTuple):
    passages: list[Passage]
    about: dict[str, str]
    label: str = ""  # which follows the file's name in the document's


def divisions_in(heading: str) -> dict[str, str | None]:
    """The act and the scene that a heading or a type names, each with its number if that is stated.

    >>> divisions_in("ACT IV, Scene Two"), divisions_in("Erster Aufzug")
    ({'act': '4', 'scene': '2'}, {'act': None})
    """
    found: dict[str, str | None] = {}
    for field, pattern in _DIVISIONS.items():
        if word := pattern.search(heading[:40]):
            after, before = (
                re.findall(r"\w+", heading[word.end() : 60])[:1],
                re.findall(r"\w+", heading[: word.start()]),
            )
            found[field] = next(filter(None, map(_number, after + before[-1:] * (len(found) == 0))), None)
    return found


def _number(word: str) -> str:
    if re.fullmatch("[IVXL]+|[ivx]+", word):
        digits = [{"I": 1, "V": 5, "X": 10, "L": 50}[letter] for letter in word.upper()]
        return str(sum(-digit if digit < following else digit for digit, following in pairwise([*digits, 0])))
    return word if word.isascii() and word.isdigit() else _NUMBERS.get(word.lower(), "")


def name_in(label: str) -> str:
    """
    >>> name_in("LADY  MACBETH."), name_in("McGee:")
    ('Lady Macbeth', 'McGee')
    """
    name = " ".join(label.split()).strip(" .,:;–—-[]")
    return " ".join(word.capitalize() for word in name.split()) if name.isupper() else name


class _Stretch(NamedTuple):
    """The parts of a flow between two cues."""

    parts: list[str | Element]
    fields: dict[str, str]
    serials: dict[str, int]  # these tell apart speeches, and acts that have one number


def _stretches(parts: Sequence[str | Element], cues: Mapping[Element, Cue]) -> Iterator[_Stretch]:
    fields, numbers = dict.fromkeys((SPEAKER, ACT, SCENE), ""), Counter[str]()
    serials = dict.fromkeys(fields, 0)
    outside: dict[Element, dict[str, str]] = {}  # what held before each open element
    own: list[str | Element] = []
    for part in parts:
        if isinstance(part, str) or part not in cues:
            own.append(part)
            continue
        yield _Stretch(own, dict(fields), dict(serials))
        own, cue = [], cues[part]
        changes: Mapping[str, str | None] = cue.fields
        if part not in outside:
            outside[part] = {field: fields[field] for field in changes}
        else:
            changes = {field: value for field, value in outside.pop(part).items() if not cue.lasts}
        for field, stated in changes.items():
            value = str(numbers[field] + 1) if stated is None else stated
            if field != SPEAKER and re.fullmatch("[0-9]{1,6}", value):
                numbers[field] = int(value)
            if field == ACT and value != fields[ACT]:
                fields[SCENE], numbers[SCENE] = "", 0
            serials[field] += field == SPEAKER or value != fields[field]
            fields[field] = value
    yield _Stretch(own, fields, serials)


def _key(stretch: _Stretch, split: str) -> object:
    if split == SPEAKER:
        return stretch.fields[SPEAKER]
    return tuple(stretch.serials[field] for field in _FIELDS.get(split, ()))


def divided(
    file: File, parts: Sequence[str | Element], cues: Mapping[Element, Cue], cast: Mapping[str, Character], split: str
) -> list[Part]:
    """A flow in which the cues are marked, as one part or by one of `PLAY_SPLITS`."""
    runs: list[_Stretch] = []
    blank: list[str | Element] = []
    last = None
    for stretch in _stretches(parts, cues):
        if not any(map(has_text, stretch.parts)):
            blank += stretch.parts
            continue
        if last is not None and _key(stretch, split) == _key(last, split):
            runs[-1].parts.extend([*blank, *[TURN] * (stretch.fields != last.fields), *stretch.parts])
        else:
            runs.append(stretch._replace(parts=blank + stretch.parts))
        last, blank = stretch, []
    found: dict[object, Part] = {}
    for run in runs:
        passages = passages_of(run.parts)
        if split in (SPEAKER, SPEECH) and not run.fields[SPEAKER]:
            file.leave_out(sum(len(each.text.split()) for each in passages), "word", "that no named character speaks")
        else:
            found.setdefault(_key(run, split), _part(run.fields, cast, split, len(found) + 1)).passages.extend(passages)
    if split in (SPEAKER, SPEECH):
        _check_genders(file, list(found.values()))
    return list(found.values())


def _part(fields: Mapping[str, str], cast: Mapping[str, Character], split: str, number: int) -> Part:
    about = {field: fields[field] for field in _FIELDS.get(split, ()) if fields[field]}
    if SPEAKER not in about:
        return Part([], about, " ".join(f"{field} {value}" for field, value in about.items()))
    name, gender = cast.get(about[SPEAKER]) or Character(about[SPEAKER])
    about |= {SPEAKER: name, "gender": gender}  # an empty gender gives the user a column to fill in
    return Part([], about, name if split == SPEAKER else f"{number} {name}")


def _check_genders(file: File, parts: Sequence[Part]) -> None:
    sizes = Counter[bool]()
    for part in parts:
        sizes[bool(part.about["gender"])] += sum(len(each.text) for each in part.passages)
    remedy = "To compare women and men, add it to the field 'gender'."
    if not sizes[True]:
        file.note("gender_missing", f"it does not give its characters' gender. {remedy}")
    elif sizes[False] > _MUCH * sizes.total():
        file.warn("gender_missing", f"characters whose gender is not given speak over a tenth of the text. {remedy}")


def with_play(file: File, part: Part, about: Mapping[str, str]) -> Part:
    """The analyses keep the parts of a play together by `play` and `author`, so each part must have both."""
    title = about.get("title") or file.name
    others = {name: value for name, value in about.items() if value and name != "title"}
    return part._replace(about={**part.about, "play": title, "author": f"Author of {title}", **others})


def part_names(file: File, parts: Sequence[Part]) -> tuple[str, ...]:
    numbered = zip(parts, file.document_names(len(parts)), strict=True)
    return distinct_names(f"{file.name} {part.label}" if part.label else name for part, name in numbered)


def note_play(file: File) -> None:
    text = "it is a play, so stage directions, headings and speakers' names were left out."
    file.note(IS_PLAY, f"{text} It can be split by speaker, act or scene.")
