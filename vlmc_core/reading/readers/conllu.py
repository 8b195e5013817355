"""CoNLL-U and CoNLL-U Plus. The text keeps the surface forms (`das`), and the tracks tag each word (`de`, `as`)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.tokens import Sentence, token_document
from vlmc_core.wording import shorten

_TRACKS = ("form", "lemma", "upos", "xpos", "feats", "deprel")
_ID = re.compile(r"([0-9]{1,6})(?:([-.])([0-9]{1,6}))?")
_NEW_DOCUMENT = re.compile(r"newdoc(?:[ _]id)?")
_SENTENCES_OWN = re.compile(r"sent_id|text.*|translit|newpar.*|global\..*")
_COLUMNS = re.compile(r"\s*#\s*global\.columns\s*=(.*)")
_STANDARD = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
_MAX_WARNINGS = 5


class _Block(NamedTuple):
    comments: dict[str, str]
    sentence: Sentence


def looks_like_conllu(text: str) -> bool:
    if _COLUMNS.match(text):
        return True
    first = re.search(r"(?m)^[^#\s].*", text[:20_000])
    return bool(first and re.fullmatch(r"1(-[0-9]+)?(\t[^\t]+){5}\t([0-9]+|_)(\t[^\t]+){3}\s*", first[0]))


def read_conllu(file: File) -> list[Document]:
    split = file.choose("split", ["document", "sentence", "file"], "document")
    columns = found[1].upper().split() if (found := _COLUMNS.match(file.start)) else _STANDARD
    if "FORM" not in columns:
        raise file.error("its columns include no FORM. Add the words, or read it as TSV.", 1)
    tracks = (*_TRACKS, *(name.lower() for name in columns if name not in _STANDARD))
    documents = []
    for (_, name), own in groupby(_placed(_blocks(file, columns), divided=split != "file"), key=itemgetter(0)):
        blocks = map(itemgetter(1), own)
        if split == "sentence":
            alone = (_Block({"document": name, **block.comments}, block.sentence) for block in blocks)
            documents += [_document(block.comments.get("sent_id", ""), iter([block]), tracks) for block in alone]
        else:
            documents.append(_document(name, blocks, tracks))
    names = file.document_names(len(documents))
    return [each if each.name else replace(each, name=name) for each, name in zip(documents, names, strict=True)]


def _placed(blocks: Iterator[_Block], *, divided: bool) -> Iterator[tuple[tuple[int, str], _Block]]:
    """Each block with the number and the name of its document."""
    place = 0, ""
    for block in blocks:
        if divided and (opening := [value for key, value in block.comments.items() if _NEW_DOCUMENT.fullmatch(key)]):
            place = place[0] + 1, opening[0]
        yield place, block


def _document(name: str, blocks: Iterator[_Block], tracks: Sequence[str]) -> Document:
    """Its fields are the first sentence's comments, but for those that a later sentence changes."""
    first, changed = next(blocks), set[str]()

    def sentences() -> Iterator[Sentence]:
        for block in chain([first], blocks):
            changed.update(key for key, value in block.comments.items() if value != first.comments.get(key))
            yield block.sentence

    document = token_document(name, {}, sentences(), tracks)
    metadata = {
        key.removeprefix("meta::"): value
        for key, value in first.comments.items()
        if value and not (key in changed or _SENTENCES_OWN.fullmatch(key) or _NEW_DOCUMENT.fullmatch(key))
    }
    return replace(document, metadata=metadata)


def _blocks(file: File, columns: list[str]) -> Iterator[_Block]:
    order = [columns.index(name) if name in columns else -1 for name in _STANDARD]
    extra = [index for index, name in enumerate(columns) if name not in _STANDARD]
    is_plus, width, openers = columns != _STANDARD, len(columns), ("#", "1\t", "1-") if columns[0] == "ID" else ()
    n_lines, n_words = file.data.count(b"\n") + 1, 0
    block, covered, last, span = _Block({}, Sentence()), 0, 0, (0, 0)
    for number, line in enumerate(map(str.strip, chain(file.lines(), [""])), 1):
        # A comment or a first word also starts a sentence, where the blank line was lost.
        if block.sentence.rows and (not line or line.startswith(openers)):
            yield block
            n_words += len(block.sentence.rows)
            block, covered, last = _Block({}, Sentence()), 0, 0
            file.report(min(number / n_lines, 1.0))
        if line.startswith("#") and (openers or not line.startswith("#\t")):
            key, _, value = line[1:].partition("=")
            block.comments[key.strip()] = value.strip()
        elif line:
            fields = line.split("\t") if "\t" in line else line.split()
            whole = len(fields) == width
            if is_plus and whole:
                more = [fields[index] for index in extra]
                fields = [fields[index] if index >= 0 else "_" for index in order]
                fields[0] = fields[0] if "ID" in columns else str(last + 1)
            if not whole or not (found := _ID.fullmatch(fields[0])):
                raise file.error(
                    f"{shorten(line, 40)!r} is not a CoNLL-U word, which has a number among {width} fields "
                    "between tabs. Correct the line, or choose another format.",
                    number,
                )
            _, form, lemma, upos, xpos, feats, _, relation, _, misc = fields
            first, space = int(found[1]), "SpaceAfter=No" not in misc
            if found[2] == "-" and int(found[3]) > first:
                span, covered = block.sentence.write(form, space=space), int(found[3])
            elif found[2] == "-":
                if len(file.notices) < _MAX_WARNINGS:
                    file.warn(
                        "bad_word_range", f"the range {fields[0]} does not cover two words, and was ignored.", number
                    )
            elif found[2]:
                file.leave_out(1, "word", "in empty nodes")
            else:
                if first != last + 1 and last and len(file.notices) < _MAX_WARNINGS:
                    file.warn(
                        "word_numbers_skip",
                        f"word {first} follows word {last}. Check that no line is lost or repeated.",
                        number,
                    )
                if first > covered or not covered:  # a file may count its words from 0
                    span = block.sentence.write(form, space=space)
                last = first
                lemma, upos, xpos, relation = ("" if cell == "_" else cell for cell in (lemma, upos, xpos, relation))
                block.sentence.spans.append(span)
                row = (form, lemma, upos, xpos, feats, relation)
                block.sentence.rows.append(
                    (*row[:4], feats * ("FEATS" in columns), relation, *more) if is_plus else row
                )
    file.count(n_words + file.left_out.total(), "word")
