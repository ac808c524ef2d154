"""Target and query files: tables of pairs that name the nodes of a known network."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from linkgame.errors import InputError
from linkgame.files.labels import as_whole_numbers, unguarded
from linkgame.files.options import ReadOptions
from linkgame.files.reading import about_file, faults_of, open_source, table_of
from linkgame.files.tables import headers
from linkgame.files.tables.layout import commented_header, title_notices
from linkgame.files.tables.numbers import is_number, number
from linkgame.files.tables.table import Table
from linkgame.files.wording import counted, on_lines, quoted, some

_AMBIGUOUS_NUMBER = re.compile(r"([1-9]\d{0,2})([,.])(\d{3})")

IsNode = Callable[[str], bool]


class PairRow(NamedTuple):
    """`weight` is None where the row gives none, and NaN where it is not a number."""

    first: str
    second: str
    weight: float | None
    line: int


class Pairs(NamedTuple):
    rows: list[PairRow]
    notices: tuple[str, ...]


def read_pairs(path: Path | str, is_node: IsNode) -> Pairs:
    """Every pair as listed: loops, repeats, unknown names and bad weights are the caller's."""
    with faults_of(path):
        source, form = open_source(path, ReadOptions())
        if form not in (None, "xlsx"):
            raise InputError(f"this is a {form} file. List the pairs in a table, one a row.")
        rows = list_pairs(table_of(source, form), is_node, source.notices)
    return Pairs(rows, about_file(path, source.notices))


def list_pairs(table: Table, is_node: IsNode, notices: list[str]) -> list[PairRow]:
    """The pairs in a table, whether it comes from a file or from a Python object."""
    if table.has_header is None:
        header, body = _split_off_header(table, is_node, notices)
    else:
        header, body = (table.row(0), table[1:]) if table.has_header else ([], table)
    _check_comments(table, is_node)
    return _rows(header, body[body.filled()], is_node, notices)


def _split_off_header(table: Table, is_node: IsNode, notices: list[str]) -> tuple[list[str], Table]:
    """A row is a header on the evidence of its words, never because its names are unknown."""
    for place, row in table.head.items():
        below = [cells for other, cells in table.head.items() if other > place]
        if _is_header(row, below, is_node):
            notices += title_notices(table, place)
            if not headers.endpoint_columns(row, plain_only=True):
                notices.append(f"Line {table.lines[place]} ({some(row)}) was taken for a header.")
            has_row_names = bool(below) and all(len(cells) == len(row) + 1 for cells in below)
            is_quoted = (table.initials(table.firsts) == ord('"')).all() and table.delimiter
            return [""] * bool(has_row_names and is_quoted) + row, table[place + 1 :]
        if sum(map(is_node, row)) > (0 if sum(map(bool, row)) < 3 else 1):
            break
    return commented_header(table, next(iter(table.head))), table


def _is_header(row: list[str], below: list[list[str]], is_node: IsNode) -> bool:
    if columns := headers.endpoint_columns(row, plain_only=True):
        return not all(is_node(row[column]) for column in columns)
    if not row[0] and row[1:3] == ["0", "1"] and all(cells[0] for cells in below):
        return True  # pandas, with its own numbers for rows and columns
    names = [row[c] for c in headers.endpoint_columns(row) or ()] or list(filter(None, row))[:2]
    if len(names) < 2 or not below or any(is_node(name) or is_number(name) for name in names):
        return False
    stems = {headers.stem(cell) for cells in below for cell in cells}
    if any(headers.stem(name) in stems for name in names):
        return False
    return bool(
        headers.endpoint_columns(row)
        or headers.are_column_words(names)
        or headers.are_column_letters(names)
        or headers.weight_column(row, ()) is not None
        or (
            all(is_number(cell) for cells in below for cell in cells[:2])
            and not re.search(r"\d", "".join(names))
        )
    )


def _check_comments(table: Table, is_node: IsNode) -> None:
    if comments := table.comments:
        for line, name in zip(comments.lines, comments.columns(0).tolist(), strict=True):
            if len(name) > 1 and is_node(name):
                raise InputError(
                    f"line {line} begins like a comment, but {quoted(name)} is a node. Put quotes "
                    "around it."
                )


def _rows(header: list[str], body: Table, is_node: IsNode, notices: list[str]) -> list[PairRow]:
    used = sorted({c for row in body.head.values() for c, cell in enumerate(row) if cell})
    if header and len(used) > 2 and headers.is_row_number(header[0]):
        del used[0]
    first, second = headers.endpoint_columns(header) or (used[:2] if used[1:] else (0, 1))
    weight = headers.weight_column(header, (first, second))
    if weight is None and len(header) <= max(first, second) + 1:
        weight = max(first, second) + 1
    width = max(len(header), (weight or 0) + 1)
    if longer := body[body.filled(width)]:
        remarks = longer.initials(longer.firsts + width - 1) == ord("#")
        if not remarks.all():
            raise InputError(
                f"line {longer.lines[~remarks][0]} has more cells than a pair and its weight. Put "
                "quotes around names that hold the delimiter, or add a header that names the "
                "columns: source, target, weight."
            )
    if idle := [header[c] for c in used if c < len(header) and c not in (first, second, weight)]:
        notices.append(f"Ignored {counted(len(idle), 'further column')}: {some(idle)}.")

    ends = body.columns(first, second)
    if len(lacking := body.lines[ends.equal("").any(axis=1)]):
        raise InputError(f"a name is missing on {on_lines(lacking)}. Each row needs two.")
    names = [_as_node(name, is_node) for name in ends.values]
    weights = [""] * len(body) if weight is None else body.columns(weight).tolist()
    # Beside decimal commas, a point may group thousands.
    marks = ",." if any("," in text for text in weights) else ","
    return [
        PairRow(names[u], names[v], _weight(text, line, marks), line)
        for (u, v), text, line in zip(
            ends.codes.tolist(), weights, body.lines.tolist(), strict=True
        )
    ]


def _as_node(name: str, is_node: IsNode) -> str:
    """The name as written, unless only its plainer spelling is a node."""
    plain = unguarded(as_whole_numbers([name])[0])
    return plain if plain != name and not is_node(name) and is_node(plain) else name


def _weight(text: str, line: int, unclear_marks: str) -> float | None:
    if (parts := _AMBIGUOUS_NUMBER.fullmatch(text)) and parts[2] in unclear_marks:
        raise InputError(
            f"the weight {text} on line {line} may mean {parts[1]}.{parts[3]} or "
            f"{parts[1]}{parts[3]}. Write weights with a decimal point and no commas."
        )
    return number(text) if text and not text.startswith("# ") else None
