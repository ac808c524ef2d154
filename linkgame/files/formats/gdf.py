"""GDF, from GUESS and Gephi: a table of nodes, then a table of edges."""

import re
from collections.abc import Iterator

from linkgame.errors import InputError
from linkgame.files.listing import Listing, Source
from linkgame.files.node_index import NodeIndex, any_case

_SECTION = re.compile(r"(?i)\s*+(node|edge)def\s*+>(.*)")
# A quote ends its cell only before a comma, so 'O'Hara' is one name.
_CELL = re.compile(
    r"""\s*+(?:(['"])((?>\\\1(?!\s*+(?:,|$))|\1\1|.)*?)\1\s*+|(?!['"])([^,]*+))(,|$)"""
)
_COLUMN = re.compile(r"""(?:'[^']*+'|"[^"]*+"|\([^()]*+\)|[^,])++""")
_TYPE = re.compile(r"(?i)\s(?:varchar|bool(?:ean)?|double|float|(?:tiny|big)?int(?:eger)?)\b")
_DEFAULT = re.compile(r"(?i)\sdefault\s")


def read(source: Source) -> Listing:
    index, section, columns = NodeIndex(source), "", list[str]()
    is_directed, ends = False, (0, 1)
    for number, line in enumerate(source.data.decode().split("\n"), 1):
        if header := _SECTION.match(line):
            section, (columns, defaults) = header[1].lower(), _columns(header[2])
            index.set_defaults(section, defaults)
            is_directed = defaults.get("directed", "").lower() == "true"
            names = [column.lower() for column in columns]
            is_named = {"node1", "node2"} <= set(names)
            ends = (names.index("node1"), names.index("node2")) if is_named else (0, 1)
        elif line.strip(" \t,") and (section or not line.startswith("#")):
            cells = list(_cells(line, number))
            given = any_case({k: cell for k, cell in zip(columns, cells, strict=False) if cell})
            if section == "node":
                index.add_node(cells[0], given)
            elif section and len(cells) > max(ends):
                index.add_edge(cells[ends[0]], cells[ends[1]], given)
                index.directed |= given.get("directed", str(is_directed)).lower() == "true"
            else:
                raise InputError(
                    f"line {number} is neither a node below `nodedef>` nor two nodes, with a "
                    "comma between them, below `edgedef>`."
                )
    return index.listing()


def _columns(header: str) -> tuple[list[str], dict[str, str]]:
    """The names of the columns, and their defaults.

    >>> _columns("node1 VARCHAR,node2,weight DOUBLE default '0'")
    (['node1', 'node2', 'weight'], {'weight': '0'})
    """
    names, defaults = [], {}
    for column in _COLUMN.findall(header):
        definition, *default = _DEFAULT.split(column, maxsplit=1)
        names.append(_TYPE.split(definition.strip(), maxsplit=1)[0].strip(" '\""))
        if default:
            defaults[names[-1]] = default[0].strip(" '\"")
    return names, any_case(defaults)


def _cells(line: str, number: int) -> Iterator[str]:
    at = 0
    while cell := _CELL.match(line, at):
        mark, quoted, plain, comma = cell.groups()
        yield quoted.replace("\\" + mark, mark).replace(mark * 2, mark) if mark else plain.strip()
        if not comma:
            return
        at = cell.end()
    raise InputError(f"line {number} opens a quote that is never closed. Add the closing quote.")
