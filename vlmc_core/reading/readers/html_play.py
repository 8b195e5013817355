"""Plays in HTML and EPUB, where a type or a class marks the speakers' names and the stage directions."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from vlmc_core.reading.readers.drama import NOT_SPOKEN, SPEAKER, Cue, divisions_in, name_in
from vlmc_core.reading.readers.markup import text_of

WHY = "why left out"
"""An attribute that no file can have. It says why an element is left out."""

HEADINGS = tuple(f"h{level}" for level in range(1, 7))
MAY_BE_PLAY = re.compile(r"""(?:class|type)=["'][^"'<>]{0,200}(?:persona|speaker|charname|character)""", re.I)

_NAMES = {"persona", "speaker", "charname", "character"}
_DIRECTIONS = {"stage-direction", "stagedirection", "stagedir", "dramatis-personae"}
_DIRECTIONS_IN_PLAYS = {"stage", "direction", "scenedesc"}  # elsewhere these may mean anything
_LONGEST_NAME = 60  # characters
_USUAL_SPEECH = 200  # characters


def kinds_of(element: Element) -> set[str]:
    """Its classes, its role and its types in EPUB, without their prefixes."""
    if not element.attrib:
        return set()
    words = " ".join(element.get(name, "") for name in ("class", "role", "type")).lower().split()
    return {word.rpartition(":")[2].removeprefix("doc-") for word in words}


def _names(page: Element) -> Iterator[tuple[Element, Element]]:
    """Each speaker's name, with the row or the block that it opens. A name inside a direction or a speech is none."""
    in_rows, in_blocks = [], []
    waiting = [page]
    while waiting:
        element = waiting.pop()
        if not kinds_of(element).isdisjoint(_DIRECTIONS):
            continue
        waiting += reversed(element)
        if element.tag in ("p", "div", "dt", *HEADINGS) and _is_name(element):
            in_blocks.append((element, element))
        elif len(element) and not (element.text or "").strip():
            if element.tag == "tr" and any(map(_is_name, (element[0], *element[0][:1]))) and len(element) > 1:
                in_rows.append((element[0], element))
            elif element.tag in ("p", "div") and _is_name(element[0]):
                in_blocks.append((element[0], element))
    yield from in_rows or in_blocks


def _is_name(element: Element) -> bool:
    return not kinds_of(element).isdisjoint(_NAMES) and 0 < len(text_of(element)) <= _LONGEST_NAME


def is_play(pages: Iterable[Element]) -> bool:
    """Whether speeches hold much of the text. A novel may have a scene in dialogue too."""
    spoken = total = 0
    for page in pages:
        blocks = dict(_names(page))
        spoken += sum(_USUAL_SPEECH if block is name else len(text_of(block)) for name, block in blocks.items())
        matter = [
            each for each in page.iterfind(".//body/*") if WHY in each.attrib or "pg-boilerplate" in kinds_of(each)
        ]
        bodies = [each for each in page.iter("body") if WHY not in each.attrib]
        total += max(sum(len(text_of(each)) for each in bodies) - sum(len(text_of(each)) for each in matter), 0)
    return spoken > total / 3


def marked_play(page: Element, is_play: bool) -> dict[Element, Cue]:
    """Marks what is not spoken, and gives a play's cues."""
    directions = _DIRECTIONS | _DIRECTIONS_IN_PLAYS if is_play else _DIRECTIONS
    names = {name: block for name, block in _names(page) if is_play or "persona" in kinds_of(name)}
    unspoken = [each for each in page.iter() if each in names or not kinds_of(each).isdisjoint(directions)]
    cues = {}
    if is_play:
        headings = [each for each in page.iter() if each.tag in HEADINGS and each not in names]
        cues = {each: Cue({SPEAKER: "", **divisions_in(text_of(each))}, lasts=True) for each in headings}
        cues |= {name: Cue({SPEAKER: _name_without(name, directions)}, lasts=True) for name in names}
        rows = {block for block in names.values() if block.tag == "tr"}
        tables = dict.fromkeys(each for each in page.iter("table") if not rows.isdisjoint(each.iter("tr")))
        cues |= dict.fromkeys(tables, Cue({SPEAKER: ""}))
        # Beside the tables of speeches, a paragraph describes the scene.
        sections = [each for each in page.iter() if any(child in tables for child in each)]
        unspoken += [*headings, *(each for section in sections for each in section.findall("p"))]
    for element in unspoken:
        element.tag = "not-spoken"
        element.set(WHY, NOT_SPOKEN)
    return cues


def _name_without(name: Element, directions: set[str]) -> str:
    pieces = (("".join(each.itertext()) * kinds_of(each).isdisjoint(directions)) + (each.tail or "") for each in name)
    return name_in((name.text or "") + "".join(pieces))
