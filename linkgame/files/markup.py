"""Read XML as a stream of elements, in time and memory proportional to its size."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from linkgame.errors import InputError
from linkgame.files import limits

_CHUNK = 1 << 18
_CONTAINERS = {"graph", "row", "c", "si"}  # Their own text is only indentation.


@dataclass(slots=True)
class Element:
    """A reader stores the values of an element's children in `found`."""

    tag: str
    attributes: dict[str, str]
    parent: "Element | None"
    pieces: list[str] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def within(self, *tags: str) -> "Element | None":
        """The nearest enclosing element with one of these tags."""
        outer = self.parent
        while outer and outer.tag not in tags:
            outer = outer.parent
        return outer


def elements(data: bytes, tags: set[str], encoding: str | None = "utf-8") -> Iterator[Element]:
    """The elements with these tags, whatever their namespace, each as it closes."""
    opened: list[Element] = []
    closed: list[Element] = []
    declared = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        opened.append(Element(tag.rpartition(":")[2], attributes, opened[-1] if opened else None))
        limits.check_nesting(len(opened))

    def end(_: str) -> None:
        if (element := opened.pop()).tag in tags:
            closed.append(element)

    def text(piece: str) -> None:
        if opened[-1].tag in tags and opened[-1].tag not in _CONTAINERS:
            opened[-1].pieces.append(piece)

    def refuse_entity(*_: object) -> NoReturn:
        raise InputError("the XML defines entities, which are refused. Export it again.")

    def declare_attribute(_: str, name: str, kind: str, default: str | None, required: int) -> None:
        # The parser goes through these for every element, and gives each its own copy.
        nonlocal declared
        declared += len(name) + len(default or "")
        limits.check_count(declared, limits.MOST_DTD_CHARACTERS, "characters of DTD attributes")

    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse_entity
    parser.AttlistDeclHandler = declare_attribute
    content = data.lstrip()
    try:
        for offset in range(0, len(content), _CHUNK):
            # The parser begins an unfinished tag again with each chunk.
            pending = offset - parser.CurrentByteIndex
            limits.check_count(pending, limits.MOST_TAG_BYTES, "bytes in one XML tag or comment")
            parser.Parse(content[offset : offset + _CHUNK], offset + _CHUNK >= len(content))
            yield from closed
            closed.clear()
    except expat.ExpatError as error:
        line = error.lineno + data.count(b"\n", 0, len(data) - len(content))
        raise InputError(
            f"the XML is cut off or damaged on line {line} ({expat.ErrorString(error.code)}). "
            "Export it again."
        ) from None
