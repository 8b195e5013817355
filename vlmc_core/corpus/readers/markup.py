"""XML, parsed within limits."""

import re
from html.entities import html5
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from vlmc_core.corpus.readers.file import File
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_FILE_BYTES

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
