"""A TEI play's speeches, characters, acts and scenes."""

from collections import Counter
from collections.abc import Container
from xml.etree.ElementTree import Element

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.reading.readers.drama import ACT, SCENE, SPEAKER, Character, Cue, divisions_in, name_in
from vlmc_core.reading.readers.markup import text_of
from vlmc_core.reading.readers.tei_header import gender_of, name_of
from vlmc_core.wording import listing

DIVISIONS = ("div", *(f"div{level}" for level in range(8)))

_BESIDE_ACTS = ("prologue", "epilogue", "induction", "interlude", "chorus")


def is_play(text: Element, left_out: Container[str]) -> bool:
    """Whether speeches hold most of the text. A novel may have a scene in dialogue too."""
    if text.find(".//sp") is None:
        return False
    spoken = other = 0
    waiting = [text]
    while waiting:
        element = waiting.pop()
        if element.tag == "sp":
            spoken += len(text_of(element))
        elif element is text or element.tag not in left_out:
            other += sum(len((piece or "").strip()) for piece in (element.text, *(each.tail for each in element)))
            waiting += element
    return spoken >= other


def cues_and_cast(work: Element, text: Element) -> tuple[dict[Element, Cue], dict[str, Character]]:
    labels = {speech: _label(speech) for speech in text.iter("sp")}
    stated = {speech: " ".join(sorted(speech.get("who", "").replace("#", " ").split())) for speech in labels}
    # A speech without `who` belongs to the character whose other speeches have its label.
    by_label = {labels[speech].casefold(): key for speech, key in reversed(stated.items()) if key and labels[speech]}
    keys = {speech: stated[speech] or by_label.get(label.casefold(), label) for speech, label in labels.items()}
    usual: dict[str, str] = {}
    for (key, label), _ in Counter((keys[speech], label) for speech, label in labels.items() if label).most_common():
        usual.setdefault(key, label)
    listed = _listed(work)
    shared = {name for name, count in Counter(each.name for each in listed.values()).items() if count > 1}

    def character(key: str) -> Character:
        name, gender = listed.get(key, Character(""))
        is_poor = name in ("", key) or name in shared
        return Character((usual.get(key) if is_poor else name) or name or key, gender)

    cast = {}
    together = {key for key in stated.values() if " " in key}
    for key in dict.fromkeys(filter(None, keys.values())):
        members = [character(each) for each in key.split()] if key in together else [character(key)]
        genders = {each.gender for each in members}
        cast[key] = Character(listing([each.name for each in members], 3), genders.pop() if len(genders) == 1 else "")
    names = distinct_names(each.name for each in cast.values())
    cast = {key: own._replace(name=name) for (key, own), name in zip(cast.items(), names, strict=True)}
    return {**_divisions(text), **{speech: Cue({SPEAKER: key}) for speech, key in keys.items()}}, cast


def _label(speech: Element) -> str:
    label = speech.find("speaker")
    if label is None:
        return ""
    kept = (("" if each.tag in ("stage", "note") else "".join(each.itertext())) + (each.tail or "") for each in label)
    return name_in((label.text or "") + "".join(kept))


def _listed(work: Element) -> dict[str, Character]:
    """By identifier. The header's list of persons overrules the printed cast list."""
    found = {}
    for item in work.iter("castItem"):
        roles = item.findall("role")
        for each in (item, *roles):
            role = each if each is not item or not roles else roles[0]
            for key in filter(None, [each.get("id") or each.get("sameAs", "").lstrip("#")]):
                found[key] = Character(name_in(text_of(role)) if roles else "", gender_of(role) or gender_of(item))
    for person in (*work.iter("person"), *work.iter("personGrp")):
        key = person.get("id", "")
        printed = found.get(key, Character(""))
        is_named = any(each.tag in ("persName", "name") for each in person)
        found[key] = Character(name_of(person) if is_named else printed.name, gender_of(person) or printed.gender)
    return found


def _divisions(text: Element) -> dict[Element, Cue]:
    """By their types, or else their headings. Where neither says, the outer divisions are acts and the next scenes."""
    divisions = [each for each in text.iter() if each.tag in DIVISIONS]
    headings = {each: divisions_in(text_of(each.find("head"))) for each in divisions}
    kinds = {each: list(divisions_in(each.get("type", "")) or headings[each])[-1:] for each in divisions}
    if not any(kinds.values()):
        acts = [each for body in text.iter("body") for each in body if each.tag in DIVISIONS]
        kinds = {each: [ACT] for each in acts} | {own: [SCENE] for each in acts for own in each if own.tag in DIVISIONS}
    cues = {
        each: Cue({ACT: each.attrib["type"]})
        for body in text.iter("body")
        for each in body
        if each.get("type", "").lower() in _BESIDE_ACTS
    }
    for each, own in kinds.items():
        if own and each not in cues:
            number = divisions_in(f"{own[0]} {each.get('n', '').rpartition('.')[2]}").get(own[0])
            cues[each] = Cue({own[0]: number or headings[each].get(own[0])})
    return cues
