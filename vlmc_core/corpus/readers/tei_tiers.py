"""What TEI says about its words and its verse lines: tags, lemmas, spacing and metre."""

import re
from itertools import cycle, pairwise
from xml.etree.ElementTree import Element

import numpy as np

from vlmc_core.corpus.document import Track
from vlmc_core.corpus.readers.flow import GLUE, Passage
from vlmc_core.corpus.readers.markup import text_of
from vlmc_core.corpus.readers.symbols import syllables
from vlmc_core.corpus.readers.tokens import CLOSERS, sentence_track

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
        lines = [(self._metres[element], span) for element, *span in passage.spans if element in self._metres]
        for name in ("met", "real"):
            if any(name in metres for metres, _ in lines):
                # A line's `real` is given only where it departs from its `met`.
                marks = [(mark, span) for own, span in lines for mark in (*own.get(name, own.get("met", "")), "")]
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
