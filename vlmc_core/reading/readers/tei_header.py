"""What a TEI header says of a work: its title, its author, its own date and its genre."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from vlmc_core.corpus.dates import Unclear, read_dates
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.markup import text_of

_NO_NAME = ("idno", "note", "affiliation", "email", "sex", "gender", "birth", "death", "ptr")
_GENDERS = {
    **dict.fromkeys(("f", "female", "woman", "w", "2", "féminin", "feminine", "weiblich"), "female"),
    **dict.fromkeys(("m", "male", "man", "1", "masculin", "masculine", "männlich"), "male"),
    **dict.fromkeys(("u", "unknown", "0", "9", "n", "?", "-"), ""),
}
_WIKIDATA_GENRES = {"Q40831": "Comedy", "Q80930": "Tragedy", "Q192881": "Tragicomedy"}
_WRITTEN = ("written", "creation", "composition", "created")
_FIRST_PUBLIC = ("print", "premiere", "firstpublication", "firstedition", "firstperformance")
_LONG_UNPUBLISHED = 10  # years


def header_fields(file: File, work: Element, text: Element) -> dict[str, str]:
    about = "teiHeader/fileDesc/titleStmt" if work.find("teiHeader/fileDesc") is not None else "teiHeader//titleStmt"
    titles, authors = work.findall(f"{about}/title"), work.findall(f"{about}/author")
    genders = {gender_of(each) for each in authors}
    found = {
        "title": text_of(next((each for each in titles if each.get("type") == "main"), next(iter(titles), None))),
        "author": "; ".join(dict.fromkeys(filter(None, map(name_of, authors)))),
        "date": _date(file, work),
        "genre": next(filter(None, _genres(work)), ""),
        "language": text.get("lang") or work.get("lang", ""),
        # ELTeC's name and codes, which it gives in <textDesc>.
        "authorGender": {"female": "F", "male": "M"}.get(genders.pop(), "") if len(genders) == 1 else "",
        **{each.tag: each.attrib["key"] for each in work.iterfind("teiHeader//textDesc/*[@key]")},
    }
    return {name: value for name, value in found.items() if value}


def name_of(person: Element) -> str:
    """The first of the names that it has, without identifiers. Years of life stay, as they tell namesakes apart."""
    name = next((each for each in person if each.tag in ("persName", "name") and text_of(each)), person)
    pieces = [name.text or ""]
    for child in name:
        pieces += ["" if child.tag in _NO_NAME else " ".join(child.itertext()), child.tail or ""]
    spaced = " ".join(" ".join(pieces).split())
    if [each.tag for each in name if each.tag in ("surname", "forename")][:2] == ["surname", "forename"]:
        surname = text_of(name.find("surname"))
        spaced = spaced if "," in spaced else spaced.replace(surname, f"{surname},", 1)
    return re.sub(r" (?=[,.)])|(?<=\() ", "", spaced).strip(" ,")


def gender_of(person: Element) -> str:
    holders = (person, *person.findall("persName")[:1])
    stated = [
        *(each.get(name) for name in ("gender", "sex") for each in holders),
        *(each.get("value") or text_of(each) for name in ("gender", "sex") for each in person.iterfind(name)),
    ]
    value = next(filter(None, stated), "").strip().lstrip("#").lower()
    return _GENDERS.get(value, value)


def _genres(work: Element) -> Iterator[str]:
    """DraCor's code comes before its term, which older files give in the play's own language."""
    for each in work.iterfind("teiHeader//textClass/classCode"):
        yield text_of(each) if "genre" in each.get("scheme", "").lower() else _WIKIDATA_GENRES.get(text_of(each), "")
    for group in work.iterfind("teiHeader//textClass/keywords"):
        said = " ".join(group.attrib.values())
        yield from (text_of(each) for each in group.iter("term") if "genre" in (said + each.get("type", "")).lower())


def _date(file: File, work: Element) -> str:
    """The work's own date. Failing that, the earliest edition's, but never that of a digital copy."""
    sources = work.findall("teiHeader//sourceDesc")
    dates = [each for source in sources for each in source.iter("date")]
    typed = [*work.iterfind("standOff//event"), *dates, *work.iterfind("teiHeader//creation//date")]
    first_editions = (each for source in sources for each in source.iterfind(".//*[@type='firstEdition']//date"))
    public = _earliest([*(each for each in typed if each.get("type", "").lower() in _FIRST_PUBLIC), *first_editions])
    written = _earliest(each for each in typed if each.get("type", "").lower() in _WRITTEN) or _earliest(
        each
        for path in ("creation//date", "correspAction[@type='sent']/date", "origDate")
        for each in work.iterfind(f"teiHeader//{path}")
    )
    # As in DraCor, the date of writing counts only if the work then lay unknown for long.
    if own := written if not public or (written and public[0] - written[0] > _LONG_UNPUBLISHED) else public:
        return own[1]
    digital = {
        date
        for source in sources
        for each in source.iterfind(".//*[@type='digitalSource']")
        for date in (*each.iterfind("date"), *each.iterfind("publicationStmt/date"))
    }
    edition = _earliest([*(each for each in dates if each not in digital), *work.iterfind("text/front//docDate")])
    if edition:
        file.warn(
            "edition_date",
            "its header does not say when the work was written or first published, so its date is that of an edition. "
            "If the work is older, correct the field 'date'.",
        )
    return edition[1] if edition else ""


def _earliest(elements: Iterable[Element]) -> tuple[float, str] | None:
    """The year, and the date as it is written."""
    return min(filter(None, map(_stated, elements)), default=None)


def _stated(element: Element) -> tuple[float, str] | None:
    ends = [element.get(name, "") for name in ("notBefore", "from", "notAfter", "to")]
    years = sorted({int(found[0]) for end in ends if (found := re.match("-?[0-9]{1,4}", end))})
    when, text = element.get("when", "").partition("T")[0].strip(), text_of(element) * (element.tag != "event")
    if early := re.match("-[0-9]{1,4}", when):
        years = [int(early[0])]
    elif when:
        years = []
    if years:
        span = "-".join(dict.fromkeys(str(abs(year)) for year in (years[0], years[-1])))
        return years[-1], span + " BC" * (years[0] < 0)
    for value in (when.lstrip("0"), text, *re.findall(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])", text)[:1]):
        with suppress(Unclear):
            if value in (points := read_dates([value[:100]]).points):
                return points[value], value
    return None
