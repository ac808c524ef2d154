"""GML: nested lists of keys and values."""

import html
import re
from collections.abc import Iterator
from functools import partial

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.listing import Listing, Source
from linkgame.files.node_index import NodeIndex, any_case
from linkgame.files.wording import quoted

_ITEM = (
    r"\s*+(?:#.*|(?P<close>\])|(?P<key>[^\W\d][\w.-]*+)\s*+(?:(?P<open>\[)"
    r'|"(?P<text>%s)"|(?P<word>[^\s"\[\]]++))|(?P<stray>\S++)|\Z)'
)
_STANDARD = re.compile(_ITEM % '[^"]*+')
_ESCAPING = re.compile(_ITEM % r'(?:\\"(?![ \t]*+[\n\]])|[^"])*+')
_ENTITY = re.compile(r"&#?\w{1,10};")


def read(source: Source) -> Listing:
    index, graphs = NodeIndex(source), 0
    text = source.data.decode()
    # In GML a backslash is an ordinary character, but some programs escape quotes with it.
    # The wrong choice fails, or swallows lists into a string.
    syntax = (
        max(_ESCAPING, _STANDARD, key=partial(_count_lists, text)) if '\\"' in text else _STANDARD
    )
    for path, values in _lists(text, syntax):
        if path == ["graph", "node"]:
            key = values.get("id", values.get("label"))
            index.add_node(key, values, group="isgroup" in values)
        elif path == ["graph", "edge"]:
            index.add_edge(values.get("source"), values.get("target"), values)
        elif path == ["graph"]:
            index.directed = values.get("directed") == "1"
            graphs += 1
    if graphs != 1:
        raise InputError(f"a GML file must hold one `graph [ … ]`, and this has {graphs}.")
    return index.listing()


def _count_lists(text: str, syntax: re.Pattern[str]) -> int:
    try:
        return sum(1 for _ in _lists(text, syntax))
    except InputError:
        return -1


def _lists(text: str, syntax: re.Pattern[str]) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Each list as it closes: the keys that lead to it, and its plain values."""
    path: list[str] = []
    opened: list[dict[str, str]] = [{}]
    graph = re.search(r"(?im)^[ \t]*+graph\s*+\[", text)
    for item in syntax.finditer(text, graph.start() if graph else 0):
        kind = item.lastgroup
        if kind == "word":
            opened[-1][item["key"]] = item["word"]
        elif kind == "text":
            value = item["text"].replace('\\"', '"')
            opened[-1][item["key"]] = _ENTITY.sub(lambda e: html.unescape(e[0]), value)
        elif kind == "open":
            path.append(item["key"].lower())
            opened.append({})
            limits.check_nesting(len(path))
        elif kind == "close" and path:
            yield path, any_case(opened.pop())
            path.pop()
        elif kind:
            line = text.count("\n", 0, item.end()) + 1
            raise InputError(
                f"line {line} has {quoted(item[kind])} where GML needs a key and its value. "
                "The file is cut off, or a name lacks its quotes."
            )
    if path:
        raise InputError(f"the file is cut off: `{path[-1]} [` is never closed.")
