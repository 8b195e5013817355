"""XML, parsed within limits, and the running text of a tree of elements, with its lines and paragraphs."""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from html.entities import html5
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.typography import tidy

MAX_ELEMENTS = 10_000_000
MAX_ENTITY_LENGTH = 200  # characters; an entity may not hold another

_PLAIN_ENTITIES = ("amp", "lt", "gt", "quot", "apos")


class Builder:
    """Builds a tree whose names have no namespace prefix, and refuses one that is too large."""

    def __init__(self, file: File, source: str | bytes) -> None:
        self._file, self._count, self._tree = file, 0, TreeBuilder()
        self.data, self.close = self._tree.data, self._tree.close
        # Counting tags is quick. Elements that entities or HTML's rules add are caught as they are built.
        text = source if isinstance(source, str) else source.decode("latin-1").replace("\0", "")
        if text.count("<") - sum(text.count(f"<{mark}") for mark in "/!?") > MAX_ELEMENTS:
            raise self._too_many()

    def _too_many(self) -> InputError:
        return self._file.error(f"it has more than the limit of {MAX_ELEMENTS:,} elements. Split the file.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._count += 1
        if self._count > MAX_ELEMENTS:
            raise self._too_many()
        self._tree.start(tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()})

    def end(self, tag: str) -> None:
        self._tree.end(tag.rpartition(":")[2])


def parse_xml(file: File, source: str | bytes) -> Element:
    """The root element. No other file or address is ever opened."""
    parser, builder, skipped = expat.ParserCreate(), Builder(file, source), 0
    if isinstance(source, str):
        skipped = source[: len(source) - len(source.lstrip())].count("\n")
        source = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", source.lstrip())

    mentions = source.count("&") if isinstance(source, str) else source.count(b"&")

    def refuse(message: str) -> int:
        raise file.error(message, parser.CurrentLineNumber + skipped)

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if len(source) + len(value or "") * mentions > MAX_FILE_BYTES:
            refuse("its entities could expand past the limit on a file's size. Write their text in their place.")
        inner = set(re.findall(r"[&%]([^\s&%;#]+);", value or "")) - set(_PLAIN_ENTITIES)
        if inner or len(value or "") > MAX_ENTITY_LENGTH:
            refuse(
                f"the XML entity {name!r} holds other entities or more than {MAX_ENTITY_LENGTH} characters, "
                "and could expand without limit. Write its text in its place."
            )

    def undeclared(name: str, is_parameter: bool) -> None:
        if not is_parameter and f"{name};" not in html5:
            refuse(f"the entity &{name}; is not defined in the file. Write its text in its place.")
        builder.data("" if is_parameter else html5[f"{name};"])

    def default_attribute(element: str, name: str, kind: str, default: str | None, required: bool) -> None:
        if len(default or "") > MAX_ENTITY_LENGTH:
            refuse(f"the default of the attribute {name!r} is too long. Remove it.")

    parser.buffer_text = parser.specified_attributes = True
    parser.UseForeignDTD(True)  # &eacute; and its kin are then ours to look up, and not errors
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.AttlistDeclHandler = builder.data, default_attribute
    parser.EntityDeclHandler, parser.SkippedEntityHandler = declare, undeclared
    parser.ExternalEntityRefHandler = lambda *_: refuse(
        "an entity points to another file. Write its text in its place."
    )
    try:
        parser.Parse(source, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise file.error(f"this is not valid XML ({cause}). Correct it.", error.lineno + skipped) from None
    except (LookupError, UnicodeError):
        raise file.error("its XML is in an unknown encoding. Save it as UTF-8.") from None
    return builder.close()


def text_of(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(element.itertext()).split())


# What can stand at an element's edges. XML cannot hold these characters.
PARAGRAPH = "\x00"
SENTENCE = "\x02"  # a blank line, within one paragraph
LINE = "\x03"  # several in a row are one
BREAK = "\x04"  # two in a row leave a blank line
WRAP = "\x05"  # the end of a page or a column, which may divide a word after a hyphen
JOIN = "\x01"  # a line end inside a word
GLUE = "\x06"  # no space here

_LINE_ENDS = re.compile(f"[{SENTENCE}{LINE}{BREAK}][ {SENTENCE}{LINE}{BREAK}]*")
_SEPARATORS = ("", " ", "\n", "\n\n")
_RANKS = {WRAP: 1, LINE: 2, BREAK: 2, SENTENCE: 3}

LeftOut = Callable[[Element, Element], str | None]
"""Given a child and its parent: None to read the child, else why not, or "" if it never held words to be read."""


class Passage(NamedTuple):
    text: str
    spans: list[tuple[Element, int, int]]  # of the marked elements, in the order of their ends


def flow(
    file: File,
    root: Element,
    edges: Mapping[str, str],
    left_out: LeftOut,
    marked: Container[Element] = (),
) -> list[str | Element]:
    """The pieces of text in order, between the edges that each tag has. A marked element is at both its own ends."""
    parts: list[str | Element] = []
    waiting: list[Element | str | tuple[Element]] = [root]
    while waiting:  # no recursion, as documents can be deep
        item = waiting.pop()
        if isinstance(item, str):
            parts.append(item)
        elif isinstance(item, tuple):
            parts.append(item[0])
        else:
            if edge := edges.get(item.tag):
                parts.append(edge)
                waiting.append("" if edge == BREAK else edge)
            if item in marked:
                parts.append(item)
                waiting.append((item,))
            if item.text:
                parts.append(item.text)
            for child in reversed(item):
                if child.tail:
                    waiting.append(child.tail)
                if (reason := left_out(child, item)) is None:
                    waiting.append(child)
                elif reason:
                    file.leave_out(len(" ".join(child.itertext()).split()), "word", reason)
    return parts


def paragraphs(parts: list[str | Element]) -> list[str]:
    """Of a flow in which nothing is marked."""
    text = "".join(parts).replace("\n", " ").replace("\t", " ").replace("\r", " ")  # type: ignore[arg-type]
    if WRAP in text:
        text = re.sub(f"-(?<=\\w-) *{WRAP}", f"-{LINE}", text).replace(WRAP, " ")
    text = re.sub("  +", " ", text)
    if JOIN in text:
        text = re.sub(f"[-¬]? ?{JOIN}[ {JOIN}]*", "", text)
    text = _LINE_ENDS.sub(_line_end, text).replace(" \n", "\n")
    return list(filter(None, map(str.strip, text.split(PARAGRAPH))))


def _line_end(found: re.Match[str]) -> str:
    return "\n\n" if SENTENCE in found[0] or found[0].count(BREAK) > 1 else "\n"


def running_text(file: File, root: Element, edges: Mapping[str, str], left_out: LeftOut) -> str:
    return "\n\n".join(paragraphs(flow(file, root, edges, left_out)))


def passages(parts: list[str | Element]) -> Iterator[Passage]:
    """The paragraphs of a flow, each with the places of its marked elements."""
    pieces: list[str] = []
    spans: list[tuple[Element, int, int]] = []
    starts: dict[Element, int] = {}
    opened: dict[Element, None] = {}  # those that have no text yet
    size, pending, glued = 0, 0, False
    for part in [*parts, PARAGRAPH]:
        if not isinstance(part, str):
            if part in starts:
                spans.append((part, starts.pop(part), size))
            elif part in opened:
                del opened[part]
            else:
                opened[part] = None
        elif part == PARAGRAPH:
            if pieces:
                yield Passage("".join(pieces), spans)
            pieces, spans, starts, size = [], [], dict.fromkeys(starts, 0), 0
        elif part in _RANKS:
            pending = max(pending, _RANKS[part])
        elif part in (GLUE, JOIN):
            glued = True
            if part == JOIN and pieces and pieces[-1][-1:] in ("-", "¬") and not (spans and spans[-1][2] == size):
                pieces[-1], size = pieces[-1][:-1], size - 1
        elif words := tidy(" ".join(part.split())):
            pending = max(pending, part[0].isspace())
            separator = "" if not size or (glued and pending == 1) else _SEPARATORS[pending]
            starts.update(dict.fromkeys(opened, size + len(separator)))
            opened.clear()
            pieces.append(separator + words)
            size, pending, glued = size + len(pieces[-1]), int(part[-1].isspace()), False
        elif part.isspace():
            pending = max(pending, 1)


def joined(parts: list[Passage]) -> Passage:
    spans, offset = [], 0
    for part in parts:
        spans += [(element, start + offset, end + offset) for element, start, end in part.spans]
        offset += len(part.text) + 2
    return Passage("\n\n".join(part.text for part in parts), spans)
