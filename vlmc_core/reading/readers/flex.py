"""Interlinear texts from FieldWorks Language Explorer (.flextext), with tiers for words and for morphemes."""

from xml.etree.ElementTree import Element

import numpy as np

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.document import Document, Track
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.markup import parse_xml, text_of
from vlmc_core.reading.readers.tokens import CLOSERS, Sentence, token_document

# FLEx's types of item, and the tiers that they become.
_OF_WORDS = {"txt": "form", "pos": "pos", "gls": "gloss"}
_OF_MORPHEMES = {"txt": "morpheme", "cf": "entry", "gls": "morpheme gloss", "msa": "morpheme category"}


def read_flex(file: File) -> list[Document]:
    root = parse_xml(file, file.text)
    split = file.choose("split", ["document", "sentence", "file"], "document")
    texts = [root] if root.tag == "interlinear-text" else root.findall("interlinear-text")
    if not texts:
        raise file.error("it has no interlinear text. In FLEx, choose Export Interlinear, and then FLExText.")
    items = _Items()
    parts = []
    for text in texts:
        about = {name: value for name in ("title", "genre") if (value := items.value(text, name))}
        # Older exports call a phrase a word too.
        phrases = [
            each
            for each in text.iterfind(".//phrases/*")
            if each.find("words/word") is not None or items.value(each, "txt")
        ]
        translated = (
            each for phrase in phrases for each in phrase.iterfind("item") if each.get("type") in ("gls", "lit", "note")
        )
        file.leave_out(sum(len(text_of(each).split()) for each in translated), "word", "in translations and notes")
        parts += [(about, [phrase]) for phrase in phrases] if split == "sentence" else [(about, phrases)]
    if split == "file" and len(parts) > 1:
        parts = [({}, [phrase for _, phrases in parts for phrase in phrases])]
    parts = [(about, phrases) for about, phrases in parts if phrases]
    numbered = zip(file.document_names(len(parts)), parts, strict=True)
    names = distinct_names(
        (split == "document" and len(parts) > 1 and about.get("title")) or name for name, (about, _) in numbered
    )
    return [_document(name, about, phrases, items) for name, (about, phrases) in zip(names, parts, strict=True)]


class _Items:
    """An item may come in several languages or scripts. The first that the file uses for it is read throughout."""

    def __init__(self) -> None:
        self._languages: dict[tuple[str, str], str | None] = {}

    def value(self, element: Element, kind: str) -> str:
        own = [each for each in element.iterfind("item") if each.get("type") == kind and text_of(each)]
        if len(own) < 2 and kind != "gls":
            return text_of(own[0]) if own else ""
        language = self._languages.setdefault((element.tag, kind), own[0].get("lang")) if own else None
        return next(
            (text_of(each) for each in own if each.get("lang") == language), "" if kind == "gls" else text_of(own[0])
        )


def _document(name: str, about: dict[str, str], phrases: list[Element], items: _Items) -> Document:
    sentences, morphemes = [], list[tuple[int, list[str]]]()  # each with the number of its word
    count = 0
    for phrase in phrases:
        sentence = Sentence()
        words = [(word, _row(word, items)) for word in phrase.iterfind("words/word")]
        words = [(word, row) for word, row in words if row[0]]
        words = words or [(phrase, [form, "", ""]) for form in items.value(phrase, "txt").split()]
        for (word, row), following in zip(words, [*(row[0] for _, row in words[1:]), ""], strict=False):
            sentence.spans.append(sentence.write(row[0], space=following not in CLOSERS))
            sentence.rows.append(row)
            own = [[items.value(each, kind) for kind in _OF_MORPHEMES] for each in word.iterfind("morphemes/morph")]
            is_mark = bool(items.value(word, "punct"))
            morphemes += [(count, each) for each in own or [[""] * len(_OF_MORPHEMES)] * (not is_mark)]
            count += 1
        sentences.append(sentence)
    if any(row[1] for sentence in sentences for row in sentence.rows):
        for sentence in sentences:
            sentence.rows = [
                row if any(map(str.isalnum, row[0])) else [row[0], "PUNCT", row[2]] for row in sentence.rows
            ]
    document = token_document(name, about, sentences, list(_OF_WORDS.values()))
    tracks = dict(document.tracks)
    for at, tier in enumerate(_OF_MORPHEMES.values()):
        if any(labels := [row[at] for _, row in morphemes]):
            spans = np.asarray(tracks["form"].spans)[[number for number, _ in morphemes]]
            tracks[tier] = Track.with_gaps(labels, spans=spans)
    return Document(name, about, document.text, tracks)


def _row(word: Element, items: _Items) -> list[str]:
    form, *rest = (items.value(word, kind) for kind in _OF_WORDS)
    pieces = (items.value(each, "txt").strip("-=") for each in word.iterfind("morphemes/morph"))
    return [form or items.value(word, "punct") or "".join(pieces), *rest]
