"""The numbers in Pajek, DL and Matrix Market files: nodes by position, matrices in full."""

from collections.abc import Mapping

import numpy as np

from linkgame.errors import InputError
from linkgame.files.tables.numbers import is_whole
from linkgame.files.tables.table import Table, Texts
from linkgame.files.wording import counted, quoted
from linkgame.graph import Floats, Ints


def node_positions(
    texts: Texts, lines: Ints, count: int, *, first: int = 1, names: Mapping[str, int] | None = None
) -> Ints:
    """Positions from 0, for cells that number `count` nodes from `first` or give their names."""
    named = names or {}
    known = [int(text) - first if is_whole(text) else named.get(text, -1) for text in texts.values]
    positions: Ints = np.array(known, dtype=np.int64)[texts.codes]
    if len(wrong := np.argwhere((positions < 0) | (positions >= count))):
        text = texts.values[texts.codes[tuple(wrong[0])]]
        raise InputError(
            f"line {lines[wrong[0, 0]]} has {quoted(text) if text else 'nothing'} where a node's "
            f"number from {first} to {count - 1 + first} belongs."
        )
    return positions


def check_length(found: int, expected: int) -> None:
    if found != expected:
        raise InputError(
            f"the data should have {expected:,} entries and has {found:,}. The file is cut off, "
            "or its header is wrong."
        )


def matrix_ties(table: Table, rows: Ints, cells: Ints, notices: list[str]) -> tuple[Ints, Floats]:
    """`ties` for the numbers in these cells, which lie in these rows."""
    texts = table.texts(cells)
    values = texts.numbers(blank=0)
    if len(wrong := np.flatnonzero(np.isnan(values) & ~texts.missing())):
        raise InputError(
            f"line {table.lines[rows[wrong[0]]]} has "
            f"{quoted(texts.values[texts.codes[wrong[0]]])} where the matrix needs a number."
        )
    return ties(values, notices)


def ties(values: Floats, notices: list[str]) -> tuple[Ints, Floats]:
    """The position of each entry that is neither 0 nor missing, and its value."""
    is_missing = ~np.isfinite(values)
    if count := int(is_missing.sum()):
        notices.append(f"Took {counted(count, 'missing value')} in the matrix for no edge.")
    found = np.flatnonzero((values != 0) & ~is_missing)
    return found, values[found]
