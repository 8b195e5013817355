"""CoNLL-U treebanks. The text keeps the surface forms (`das`), and the tracks have a tag for each word (`de`, `as`)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.readers.file import File
from vlmc_core.corpus.readers.tokens import Sentence, token_document
from vlmc_core.wording import shorten

_TRACKS = ("form", "lemma", "upos", "xpos", "feats", "deprel")
_ID = re.compile(r"([0-9]{1,6})(?:([-.])([0-9]{1,6}))?")
_NEW_DOCUMENT = re.compile(r"newdoc(?:[ _]id)?")
_SENTENCES_OWN = re.compile(r"sent_id|text.*|translit|newpar.*|global\..*")
_MOST_WARNINGS = 5


class _Block(NamedTuple):
    comments: dict[str, str]
    sentence: Sentence


def looks_like_conllu(text: str) -> bool:
    first = re.search(r"(?m)^[^#\s].*", text[:20_000])
    return bool(first and re.fullmatch(r"1(-[0-9]+)?(\t[^\t]+){5}\t([0-9]+|_)(\t[^\t]+){3}\s*", first[0]))


def read_conllu(file: File) -> list[Document]:
    split = file.choose("split", ["document", "sentence", "file"], "document")
    groups: list[tuple[str, list[_Block]]] = []
    for block in _blocks(file):
        opening = [value for key, value in block.comments.items() if _NEW_DOCUMENT.fullmatch(key)]
        if not groups or (opening and split != "file"):
            groups.append((opening[0] if opening and split != "file" else "", []))
        groups[-1][1].append(block)
    if split == "sentence":
        groups = [
            (block.comments.get("sent_id", ""), [_Block({"document": name, **block.comments}, block.sentence)])
            for name, blocks in groups
            for block in blocks
        ]
    return [
        token_document(name or numbered, _metadata(blocks), [block.sentence for block in blocks], _TRACKS)
        for numbered, (name, blocks) in zip(file.document_names(len(groups)), groups, strict=True)
    ]


def _metadata(blocks: list[_Block]) -> dict[str, str]:
    """The first sentence's comments, but for those that a later sentence changes."""
    first = blocks[0].comments
    changed = {key for block in blocks for key, value in block.comments.items() if value != first.get(key)}
    return {
        key.removeprefix("meta::"): value
        for key, value in first.items()
        if value and not (key in changed or _SENTENCES_OWN.fullmatch(key) or _NEW_DOCUMENT.fullmatch(key))
    }


def _blocks(file: File) -> Iterator[_Block]:
    lines = file.text.split("\n")
    block, covered, last, span = _Block({}, Sentence()), 0, 0, (0, 0)
    for number, line in enumerate(map(str.strip, [*lines, ""]), 1):
        # A comment or a first word also starts a sentence, where the blank line was lost.
        if block.sentence.rows and (not line or line.startswith(("#", "1\t", "1-"))):
            yield block
            block, covered, last = _Block({}, Sentence()), 0, 0
            file.report(min(number / len(lines), 1.0))
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            block.comments[key.strip()] = value.strip()
        elif line:
            fields = line.split("\t") if "\t" in line else line.split()
            if len(fields) != 10 or not (found := _ID.fullmatch(fields[0])):
                raise file.error(
                    f"{shorten(line, 40)!r} is not a CoNLL-U word, which has a number and nine more fields "
                    "between tabs. Correct the line, or choose another format.",
                    number,
                )
            _, form, lemma, upos, xpos, feats, _, relation, _, misc = fields
            first, space = int(found[1]), "SpaceAfter=No" not in misc
            if found[2] == "-" and int(found[3]) > first:
                span, covered = block.sentence.write(form, space=space), int(found[3])
            elif found[2] == "-":
                if len(file.warnings) < _MOST_WARNINGS:
                    file.warn(f"the range {fields[0]} does not cover two words, and was ignored.", number)
            elif found[2] is None:
                if first != last + 1 and last and len(file.warnings) < _MOST_WARNINGS:
                    file.warn(f"word {first} follows word {last}. Check that no line is lost or repeated.", number)
                if first > covered:
                    span = block.sentence.write(form, space=space)
                last = first
                lemma, upos, xpos, relation = ("" if cell == "_" else cell for cell in (lemma, upos, xpos, relation))
                block.sentence.spans.append(span)
                block.sentence.rows.append((form, lemma, upos, xpos, feats, relation))
