"""TEI, and other XML, with what it says about words and verse lines: tags, lemmas, spacing and metre.

Only the body is read: no header, title page, notes or names of speakers, and of a play no headings.
"""

import re
from functools import partial
from itertools import cycle, pairwise, zip_longest
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from vlmc_core.corpus.document import Document, Track
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.drama import (
    NOT_SPOKEN,
    PLAY_SPLITS,
    Character,
    Cue,
    Part,
    divided,
    note_play,
    part_names,
    with_play,
)
from vlmc_core.reading.readers.markup import (
    APART,
    ASIDE,
    GLUE,
    JOIN,
    LINE,
    PARAGRAPH,
    RUN_ON,
    SENTENCE,
    WRAP,
    Passage,
    flow,
    joined,
    parse_xml,
    passages_of,
    text_of,
)
from vlmc_core.reading.readers.prose import whole_words
from vlmc_core.reading.readers.symbols import syllables
from vlmc_core.reading.readers.tei_header import header_fields
from vlmc_core.reading.readers.tei_play import DIVISIONS, cues_and_cast, is_play
from vlmc_core.reading.readers.tokens import CLOSERS, sentence_track
from vlmc_core.wording import shorten

TOKEN_EDGES = {"no-space": GLUE, "a-space": " "}
"""The elements that are put beside tokens, to say how they are spaced."""

_TIERS = ("form", "lemma", "upos", "pos", "xpos", "feats")


class Annotations:
    def __init__(self, root: Element) -> None:
        self._words = _tokens(root)
        self._metres = _metres(root)
        self._has_sentences = bool(self._words) and root.find(".//s") is not None
        self.marked = self._words.keys() | self._metres.keys()

    def tracks(self, passage: Passage) -> dict[str, Track]:
        if not passage.spans:
            return {}
        tracks = {}
        words = [(row, span) for element, *span in passage.spans for row in self._words.get(element, ())]
        spans = np.array([span for _, span in words], np.int32)
        for name, items in zip(_TIERS, zip(*(row for row, _ in words), strict=True), strict=False):
            if any(items):
                tracks[name] = Track.with_gaps(items, spans=spans)
        if tracks and self._has_sentences:
            tracks["sentence"] = sentence_track(passage.text.split("\n\n"))
        lines = [(element, span) for element, *span in passage.spans if element in self._metres]
        starts = [span[0] for _, span in lines[1:]]
        # The parts of a shared line have no gap between them.
        ends = [
            [""] * (after != span[1] + 1 or passage.text[span[1]] != " ")
            for (_, span), after in zip_longest(lines, starts)
        ]
        for name in ("met", "real"):
            if any(name in self._metres[line] for line, _ in lines):
                # A line's `real` is given only where it departs from its `met`.
                marks = [
                    (mark, span)
                    for (line, span), end in zip(lines, ends, strict=True)
                    for mark in (*self._metres[line].get(name, self._metres[line].get("met", "")), *end)
                ]
                tracks[name] = Track.with_gaps((mark for mark, _ in marks), spans=[span for _, span in marks])
        return tracks


def _tokens(root: Element) -> dict[Element, list[tuple[str, ...]]]:
    """Each token's words, with their tiers. Spaces are put between the tokens, as a reader would see them."""
    if root.find(".//w") is None:
        return {}
    inner = {each for word in root.iter("w") if len(word) for each in word.iter() if each is not word}
    tokens = [
        each
        for each in root.iter()
        if (each.tag in ("w", "pc") or (each.tag == "c" and (each.text or "").strip())) and each not in inner
    ]
    spaced = _writes_its_spaces(root)
    rows = {}
    for token in tokens:
        parts = [each for each in token.iter("w") if each is not token and each.attrib] if len(token) else []
        rows[token] = [_row(each) for each in parts or [token]]
        _space(token, rows[token][0][0], spaced)
    _, has_lemmas, has_upos, has_pos, *_ = map(any, zip(*(row for own in rows.values() for row in own), strict=True))
    for token in tokens:
        if token.tag != "w":  # marks often go without the annotations that words have
            form, lemma, upos, pos, *rest = rows[token][0]
            rows[token] = [
                (form, lemma or form * has_lemmas, upos or "PUNCT" * has_upos, pos or "PUNCT" * has_pos, *rest)
            ]
    return rows


def _row(word: Element) -> tuple[str, ...]:
    form = text_of(word) or word.get("norm", "")
    features = word.get("msd", "")
    universal = re.search(r"UPosTag=(\w+)\|?", features)
    tag = word.get("pos") or word.get("c5") or word.get("type") or word.get("ana", "").lstrip("#")
    lemma = word.get("lemma") or word.get("hw", "")
    if universal:
        features = features.replace(universal[0], "") or "_"
    return form, lemma, universal[1] if universal else "", tag, word.get("c5", ""), features


def _writes_its_spaces(root: Element) -> bool:
    """Whether white space divides most neighbouring words. Where there is none, two tokens are then one word."""
    pairs = [
        bool(one.tail or (one.text or "")[-1:].isspace() or (other.text or "")[:1].isspace())
        for parent in root.iter()
        if len(parent) > 1
        for one, other in pairwise(parent)
        if one.tag == "w" and (other.tag == "w" or (other.tag == "c" and (other.text or "").isspace()))
    ]
    return sum(pairs) > len(pairs) / 2


def _space(token: Element, form: str, spaced: bool) -> None:
    join = token.get("join", "")
    before = after = "" if spaced else "a-space"
    if join in ("left", "both") or (not spaced and not join and form in CLOSERS):
        before = "no-space"
    if join in ("right", "both"):
        after = "no-space"
    if before:
        edge = Element(before)
        edge.tail, token.text = token.text, None
        token.insert(0, edge)
    if after:
        token.append(Element(after))


def _metres(root: Element) -> dict[Element, dict[str, list[str]]]:
    """Each line's syllables. A group's `met` holds for its lines, with a slash after the pattern of each."""
    lines: dict[Element, dict[str, list[str]]] = {}
    for name in ("met", "real"):
        for element in root.iterfind(f".//*[@{name}]"):  # outer ones first, so that inner ones overrule them
            value = element.attrib[name]
            divided = element.tag != "l" and re.search(r"[-+]|[^/x\s|]", value)  # in x/x/, a slash is a stress
            patterns = [each for each in value.split("/") if each.strip()] if divided else [value]
            if element.tag == "l" and re.search(r"[+0-9SU]", value):
                patterns = [value.replace("/", "")]
            if re.fullmatch(r"[^a-z]*|[^A-Z]{0,3}|[-+/|\sxuswXUSW.]*", value):  # and not a name, such as "iambic"
                for line, pattern in zip(element.iter("l"), cycle(patterns), strict=False):
                    lines.setdefault(line, {})[name] = syllables(pattern)
    return lines


_EDGES = {
    **dict.fromkeys((*DIVISIONS, "body", "p", "head", "ab", "lg", "sp", "u", "list", "item", "row"), PARAGRAPH),
    **dict.fromkeys(("opener", "closer", "trailer", "byline", "dateline", "salute", "signed"), PARAGRAPH),
    **dict.fromkeys(("argument", "epigraph", "postscript", "table"), PARAGRAPH),
    **dict.fromkeys(("l", "lb", "br", "addrLine"), LINE),
    **dict.fromkeys(("cell", "label", "space", "gap", "pause", "caesura"), " "),
    **dict.fromkeys(("note", "stage", "speaker"), APART),
    **{"s": SENTENCE, "pb": WRAP, "cb": WRAP, "inside-word": JOIN, "run-on": RUN_ON},
    **TOKEN_EDGES,
}
_BESIDE_SPEECH = ("head", "trailer", "set", "view", "sound", "camera", "caption", "tech", "argument")
_PLAY_EDGES = _EDGES | dict.fromkeys(("stage", "speaker", "move", *_BESIDE_SPEECH), ASIDE)
_PHRASES = {  # two in a row are never parts of one word
    *("seg", "phr", "cl", "q", "quote", "said", "cit", "bibl", "title", "term", "gloss", "foreign", "date", "num"),
    *("name", "rs", "persName", "forename", "surname", "roleName", "placeName", "orgName", "measure"),
}
_PARTS_OF_WORDS = ("syl", "foot", "mor", "phon", "char", "let", "init")  # how a segment's type may start
_LEFT_OUT = {
    **dict.fromkeys(("teiHeader", "header", "cesHeader", "metadata", "meta"), "in the header"),
    **dict.fromkeys(("front", "back", "castList"), "before or after the body"),
    **dict.fromkeys(("note", "noteGrp", "figDesc", "desc", "witDetail", "wit", "metamark"), "in notes"),
    **dict.fromkeys(("speaker", "stage"), NOT_SPOKEN),
    **dict.fromkeys(("del", "surplus"), "in deletions"),
    "fw": "in running heads",
    **dict.fromkeys(("TEI", "TEI.2", "already-read", "facsimile", "standOff", "index", "interp", "fs"), ""),
}
_SOURCE_FORMS = {"sic", "orig", "abbr", "am"}  # inside <choice>, the editor's form is read
_READINGS = ("lem", "rdg", "rdgGrp")

_LOST_LETTERS = re.compile(r"letter|char|chr", re.I)
_DAMAGE = ("", "illegible", "damage", "damaged", "lost", "missing", "faded")


def read_tei(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    works = [each for each in root.iter() if each.tag in ("TEI", "TEI.2") and each.find("text") is not None]
    if "include" in file.text and any(each.get("href") for each in root.iter("include")):
        file.warn("included_files", "it includes other files, which were not read. Load them too.")
    edges = _EDGES
    if not works and root.find("teiHeader") is None:
        file.warn(
            "not_tei",
            f"this kind of XML (<{shorten(root.tag, 40)}>) is not known. What stands between its tags was taken for "
            "text, which may add labels or translations, and miss words. Check the text, or export it as plain text.",
        )
        edges = dict.fromkeys(_blocks(root), PARAGRAPH) | _EDGES
    bodies = {work: next(work.iterfind("text"), work) if works else work for work in works or [root]}
    plays = {text for text in bodies.values() if is_play(text, {*_LEFT_OUT, *_BESIDE_SPEECH})}
    split = file.choose("split", ["document", *PLAY_SPLITS * bool(plays), "chapter", "paragraph", "file"], "document")
    if plays and split not in PLAY_SPLITS:
        note_play(file)
    _mark_edges(root)
    reader = _Reader(file, edges, Annotations(root), split)
    parts = [part for work, text in bodies.items() for part in reader.parts(work, text, text in plays)]
    if split == "paragraph":
        parts = [Part([paragraph], part.about) for part in parts for paragraph in part.passages]
    elif split == "file" and len(parts) > 1:
        parts = [Part([paragraph for part in parts for paragraph in part.passages], {})]
    parts = [part for part in parts if part.passages]
    wholes = [joined(part.passages) for part in parts]
    texts = [whole.text for whole in wholes]
    if not reader.annotations.marked:
        texts = whole_words(file, texts)
    return [
        Document(name, part.about, text, reader.annotations.tracks(whole))
        for name, part, text, whole in zip(part_names(file, parts), parts, texts, wholes, strict=True)
    ]


class _Reader:
    def __init__(self, file: File, edges: dict[str, str], annotations: Annotations, split: str) -> None:
        self._file, self._edges, self.annotations, self._split = file, edges, annotations, split

    def parts(self, work: Element, text: Element, is_play: bool) -> list[Part]:
        about = header_fields(self._file, work, text)
        read = partial(self._play, *cues_and_cast(work, text)) if is_play else self._prose
        if self._split in PLAY_SPLITS:
            return [with_play(self._file, part, about) for part in read(text)]
        # Each chapter is cut out of the tree, and what is left, such as a motto, comes first.
        bodies = list(text.iter("body")) if self._split == "chapter" else []
        chapters = [each for body in bodies for each in body.iter() if each.get("type") == "chapter"]
        parts = []
        for chapter in reversed(chapters or [each for body in bodies for each in body if each.tag in DIVISIONS]):
            parts += [
                part._replace(about={**about, "chapter": text_of(chapter.find("head"))}) for part in read(chapter)
            ]
            chapter.tag = "already-read"
        return [*(part._replace(about=about) for part in read(text)), *reversed(parts)]

    def _prose(self, element: Element) -> list[Part]:
        return [Part(passages_of(flow(self._file, element, self._edges, _why_left_out, self.annotations.marked)), {})]

    def _play(self, cues: dict[Element, Cue], cast: dict[str, Character], element: Element) -> list[Part]:
        marked = {each for each in element.iter() if each in cues or each in self.annotations.marked}
        parts = flow(self._file, element, self._edges | _PLAY_EDGES, _why_not_spoken, marked)
        return divided(self._file, parts, cues, cast, self._split)


def _mark_edges(root: Element) -> None:
    """Settle the edges that depend on an element's attributes or neighbours."""
    for line in root.iter("l"):
        for turnover in line.iter("lb"):  # the printer's line ends, and the verse goes on
            turnover.tag = "cb"
    for line, following in pairwise(root.iter("l")):
        if _is_one_line(line, following):
            SubElement(line, "run-on")
    for gap in root.iter("gap"):
        size = f"{gap.get('unit', '')} {gap.get('extent', '')}".strip()
        if _LOST_LETTERS.search(size) or (not size.strip("0123456789") and gap.get("reason", "") in _DAMAGE):
            gap.tag, gap.text, gap[:] = "lost-letters", None, []
    for parent in root.iter():
        if parent.get("break") == "no":
            parent.tag = "inside-word"
        elif len(parent) > 1 and parent.tag != "w":
            for one, other in pairwise(parent):
                if not one.tail and one.tag in _PHRASES and other.tag in _PHRASES:
                    one.tail = None if one.get("type", "").lower().startswith(_PARTS_OF_WORDS) else " "


def _is_one_line(line: Element, following: Element) -> bool:
    """The initial, medial and final parts of a line that speakers share."""
    opens, part = line.get("part") in ("I", "M"), following.get("part")
    is_linked = following.get("id") == line.get("next", "").lstrip("#") or line.get("id") == following.get(
        "prev", ""
    ).lstrip("#")
    return is_linked or (opens and part != "I") or (part in ("M", "F") and line.get("part") != "F")


def _why_not_spoken(child: Element, parent: Element) -> str | None:
    return "in headings and settings" if child.tag in _BESIDE_SPEECH else _why_left_out(child, parent)


def _why_left_out(child: Element, parent: Element) -> str | None:
    if parent.tag == "choice":
        chosen = next((each for each in parent[:5] if each.tag not in _SOURCE_FORMS), parent[0])
        return None if child is chosen else "in other readings"
    if parent.tag in ("app", "rdgGrp") and child.tag in _READINGS:
        readings = [each for each in parent[:100] if each.tag in _READINGS]
        lemmas = (each for each in readings if each.tag == "lem" or each.find("lem") is not None)
        return None if child is next(lemmas, next(iter(readings), None)) else "in other readings"
    if child.tag == "rt" or (child.tag == "ref" and child.get("target") and text_of(child).strip("[]*").isdigit()):
        return "in notes"
    return _LEFT_OUT.get(child.tag)


def _blocks(root: Element) -> set[str]:
    """With no schema to go by, an element that shares its parent with text is inline, and any other is a block."""
    inline = {
        child.tag
        for parent in root.iter()
        if (parent.text or "").strip() or any((each.tail or "").strip() for each in parent)
        for child in parent
    }
    return {each.tag for each in root.iter()} - inline - {"w", "pc", "c", "mw"}
