"""Cut text into rows and cells, in array code."""

import re
from dataclasses import replace

import numpy as np

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.tables.interning import PADDING
from linkgame.files.tables.table import Table
from linkgame.graph import Bools, Ints

_NEWLINE, _QUOTE = b'\n"'


def split(text: bytes, delimiter: str = " ", comment_marks: bytes = b"#%") -> Table:
    """A table without empty lines. A delimiter with a space in it splits at runs of its
    characters and of tabs; any other splits at each occurrence.

    >>> table = split(b'# a note\\nAna,"Bo, Jr"\\n', ",")
    >>> table.row(0), table.lines.tolist()
    (['Ana', 'Bo, Jr'], [2])
    """
    data = b"\n" + text + PADDING
    separators = (delimiter + "\t" * (" " in delimiter)).encode()
    codes = np.frombuffer(data, np.uint8)
    is_gap = codes == _NEWLINE
    breaks = _positions(is_gap)
    lines = np.arange(1, len(breaks) + 1, dtype=np.int32)
    for separator in separators:
        if separator in data:
            is_gap |= codes == separator
    if _QUOTE in data:
        is_gap &= ~_quoted(data, is_gap, breaks, separators, comment_marks)
        breaks, lines = breaks[is_gap[breaks]], lines[is_gap[breaks]]

    if " " in delimiter:
        starts, ends = (_positions(is_gap[:-1] != is_gap[1:], 2) + 1).reshape(-1, 2).T.copy()
    else:
        gaps = _positions(is_gap)
        starts, ends = gaps[:-1] + 1, gaps[1:]
    firsts = np.searchsorted(starts, breaks, side="right").astype(np.int32)
    widths = np.diff(firsts)
    limits.check_count(int(widths.max()), limits.MOST_COLUMNS, "cells in one row")
    starts, ends = np.append(starts, np.int32(0)), np.append(ends, np.int32(0))
    table = Table(data, starts, ends, firsts[:-1], widths, lines[:-1], delimiter)

    initials = table.initials(table.firsts)
    is_row = (widths > 0) & (initials != _NEWLINE)
    is_comment = np.zeros(len(table), dtype=bool)
    for mark in comment_marks:
        is_comment |= is_row & (initials == mark)
    if is_comment.any():  # An error of Excel, such as #N/A, is a blank cell.
        is_comment[is_comment] = ~table[is_comment].columns(0).equal("")
    return replace(table[is_row & ~is_comment], comments=table[is_comment])


def _positions(found: Bools, per_cell: int = 1) -> Ints:
    limits.check_count(int(np.count_nonzero(found)) // per_cell, limits.MOST_CELLS, "cells")
    return np.flatnonzero(found).astype(np.int32)


def _quoted(data: bytes, is_gap: Bools, breaks: Ints, separators: bytes, marks: bytes) -> Bools:
    """Which bytes lie between the quotes of a cell."""
    is_quote = np.frombuffer(data, np.uint8) == _QUOTE
    inside: Bools = np.logical_xor.accumulate(is_quote)
    quotes = _positions(is_quote)
    beside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])
    if (is_gap[beside] | is_quote[beside]).all() and not inside[breaks].any():
        return inside

    # Some quotes are mere characters, or a cell has several lines: counting them will not do.
    gap, spaces = re.escape(separators) + rb"\n", b"" if b" " in separators else b" *+"
    comment = rb"(?<=\n) *+[%s][^\n]*+|" % re.escape(marks) if marks else b""
    cell = rb'(?<=[%s])%s(?:("(?:[^"]++|"")*+")%s(?=[%s])|("[^"\n]*+\n))' % (
        gap,
        spaces,
        spaces,
        gap,
    )
    inside[:] = False
    for match in re.finditer(comment + cell, data):
        if match[1]:
            inside[match.start(1) : match.end(1)] = True
        elif match[2]:
            line = data.count(b"\n", 0, match.start())
            raise InputError(f"line {line} opens a quote that is never closed. Mend the line.")
    return inside
