"""XML, parsed within limits, and the running text of a tree of elements, with its lines and paragraphs."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping
from html.entities import html5
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.typography import HYPHENS, tidy

MAX_ELEMENTS = 10_000_000
MAX_ENTITY_LENGTH = 200  # characters; an entity may not hold another

# An element inside this many of its own name is closed at once, and its content follows it.
# Readers look through whole elements, which would otherwise take quadratic time.
_DEEPEST = 50
_PLAIN_ENTITIES = ("amp", "lt", "gt", "quot", "apos")


class Builder:
    """Builds a tree whose names have no namespace prefix, and refuses one that is too large."""

    def __init__(self, file: File, source: str | bytes) -> None:
        self._file, self._count, self._tree = file, 0, TreeBuilder()
        self._open = Counter[str]()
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
        name = tag.rpartition(":")[2]
        self._tree.start(name, {key.rpartition(":")[2]: value for key, value in attributes.items()})
        self._open[name] += 1
        if self._open[name] > _DEEPEST:
            self._tree.end(name)

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if self._open[name] <= _DEEPEST:
            self._tree.end(name)
        self._open[name] -= 1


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


def word_count(element: Element) -> int:
    return len(" ".join(element.itertext()).split())


# What can stand at an element's edges. XML cannot hold these characters.
PARAGRAPH = "\x00"
SENTENCE = "\x02"  # a blank line, within one paragraph
LINE = "\x03"  # several in a row are one
BREAK = "\x04"  # two in a row leave a blank line
WRAP = "\x05"  # the end of a page or a column, which may divide a word after a hyphen
JOIN = "\x01"  # a line end inside a word
GLUE = "\x06"  # no space here
# These depend on the text on both sides, and `bridged` settles them. The first two also stand for what is left out.
APART = "\x07"  # a note, which keeps two words apart
ASIDE = "\x08"  # a stage direction, after which an unfinished sentence goes on
TURN = "\x0e"  # another speaker or scene, which no sentence runs into
RUN_ON = "\x0f"  # the line of verse goes on
INITIAL = "\x10"  # a large first letter has just ended, and its word goes on

_BRIDGES = (APART, ASIDE, TURN, RUN_ON, INITIAL)
_BLANK = "".join(map(chr, range(33))) + "\xa0"
_FINISHED = re.compile(r"[.!?…。！？][\W_]*$")

_LINE_ENDS = re.compile(f"[{SENTENCE}{LINE}{BREAK}][ {SENTENCE}{LINE}{BREAK}]*")
_SEPARATORS = ("", " ", "\n", "\n\n")
_RANKS = {WRAP: 1, LINE: 2, BREAK: 2, SENTENCE: 3}

VERSE_STYLE = re.compile("verse|poem|poetry|stanza|gedicht|poesi", re.I)
"""In the name of a word processor's style, whose paragraphs are lines."""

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
                    continue
                if reason:
                    file.leave_out(word_count(child), "word", reason)
                if (edge := edges.get(child.tag)) in (APART, ASIDE):
                    waiting.append(edge)
                if child in marked:
                    waiting += [(child,), (child,)]
    return parts


def has_text(part: str | Element) -> bool:
    return isinstance(part, str) and bool(part.strip(_BLANK))


def bridged(parts: list[str | Element]) -> list[str | Element]:
    """Without the ends of lines and paragraphs that fall inside a word, a line of verse or an interrupted sentence."""
    if not any(mark in parts for mark in _BRIDGES):
        return parts
    result: list[str | Element] = []
    between: list[str | Element] = []
    before, is_open = "", False
    for part in parts:
        if isinstance(part, str) and has_text(part):
            result += _bridge(before, between, part) if is_open and before else [*_plain(between, is_open), part]
            before, between, is_open = (before + part)[-20:], [], False
        else:
            between.append(part)
            is_open = is_open or part in _BRIDGES
    return result + _plain(between, is_open)


def _plain(between: list[str | Element], is_open: bool) -> list[str | Element]:
    return [part for part in between if part not in _BRIDGES] if is_open else between


def _bridge(before: str, between: list[str | Element], after: str) -> list[str | Element]:
    kept = _plain(between, True)
    unbroken = [part for part in kept if part not in (PARAGRAPH, LINE, BREAK)]
    if INITIAL in between:
        letter = before.rstrip()[-1:]
        following = after.lstrip()
        # The text may repeat a picture's letter. In another block, a capitalised word is no rest of a word.
        if following.startswith(letter) or (len(unbroken) < len(kept) and not following[:2].istitle()):
            return [*(part for part in kept if not isinstance(part, str)), following.removeprefix(letter)]
        return [*kept, after]
    if RUN_ON in between:
        return [*unbroken, " ", after]
    if ASIDE in between and TURN not in between and PARAGRAPH in kept and goes_on(before, after):
        return [*unbroken, LINE if LINE in kept or BREAK in kept else " ", after]
    is_word = (after[0].isalnum() or after[0] in "([“«„") and after[0] < "\u2e80"  # later scripts have no spaces
    return [*kept, " " * is_word, after]


def goes_on(before: str, after: str) -> bool:
    """Whether the sentence that one text ends on is continued by the next."""
    return not _FINISHED.search(before[-20:]) and not (before.rstrip()[-1:] in "-–—" and after.lstrip()[:1].isupper())


def paragraphs(parts: list[str | Element]) -> list[str]:
    """Of a flow in which nothing is marked."""
    text = "".join(bridged(parts)).replace("\n", " ").replace("\t", " ").replace("\r", " ")  # type: ignore[arg-type]
    if WRAP in text:
        text = re.sub(f"([{HYPHENS}])(?<=\\w.) *{WRAP}", f"\\1{LINE}", text).replace(WRAP, " ")
    text = re.sub("  +", " ", text)
    if JOIN in text:
        text = re.sub(f"[{HYPHENS}]? ?{JOIN}[ {JOIN}{LINE}]*", "", text)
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
    for part in [*bridged(parts), PARAGRAPH]:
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
            if part == JOIN and pieces and pieces[-1][-1:] in tuple(HYPHENS) and not (spans and spans[-1][2] == size):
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


def passages_of(parts: list[str | Element]) -> list[Passage]:
    if all(isinstance(part, str) for part in parts):
        return [Passage(text, []) for text in paragraphs(parts)]  # much quicker
    return list(passages(parts))


def set_boxes_aside(file: File, root: Element, tags: Container[str]) -> None:
    """A text box or a caption is anchored somewhere in a sentence, and is no part of it.

    Where boxes hold most of the text, as in a leaflet, each is read after its paragraph.
    """
    boxes: list[tuple[Element, Element]] = []
    waiting = [(root, root)]
    while waiting:
        element, paragraph = waiting.pop()
        if element.tag in tags and element is not root:
            boxes.append((element, paragraph))
        else:
            waiting += [(child, element if element.tag in ("p", "h") else paragraph) for child in reversed(element)]
    words = [word_count(box) if box.find(".//p") is not None else 0 for box, _ in boxes]
    are_the_text = any(words) and sum(words) > 0.8 * word_count(root)
    for (box, paragraph), count in zip(boxes, words, strict=True):
        if not are_the_text:
            file.leave_out(count, "word", "in text boxes and captions")
        elif paragraph is not root:
            paragraph.extend(list(box))
        else:
            continue
        box.text, box[:] = None, []


def joined(parts: list[Passage]) -> Passage:
    spans, offset = [], 0
    for part in parts:
        spans += [(element, start + offset, end + offset) for element, start, end in part.spans]
        offset += len(part.text) + 2
    return Passage("\n\n".join(part.text for part in parts), spans)
