"""Remove the rows and columns of text that surround a matrix."""

import numpy as np

from linkgame.files.tables.numbers import is_entry, is_number, strength
from linkgame.files.tables.table import Table
from linkgame.files.wording import counted, on_lines


def without_margins(table: Table, notices: list[str]) -> Table:
    """One row and one column of names, and then the numbers. Other rows and columns of text go.

    Names may be in the last column, and groups or remarks may stand beside or above them.
    """
    rows = list(table.head.values())
    lower, width = rows[len(rows) // 2 :], max(map(len, rows))
    is_text = [
        2 * sum(not is_entry(row[c]) for row in lower if c < len(row)) > len(lower)
        for c in range(width)
    ]
    texts = [c for c in range(width) if is_text[c]]
    is_ragged = table.widths[list(table.head)].min() < width / 2
    if not texts or width - len(texts) < 2 or len(rows) < 3 or is_ragged:
        return table
    margin = min(next(c for c, cell in enumerate(row) if cell) for row in rows)
    # The row and the column of names are those that have the most names in common.
    names = {c: {row[c] for row in rows[1:] if c < len(row)} - {""} for c in [margin, *texts[:9]]}
    is_named = is_text[margin] or not rows[0][margin]
    if not is_named and all(map(is_entry, rows[0][:-1])):
        del names[margin]
    shared, _, _, top, column = max(
        (len(names[c] & set(row[:c] + row[c + 1 :])), is_text[c] * len(names[c]), -c - r, r, c)
        for r, row in enumerate(rows[: len(rows) // 2 + 1])
        for c in names
        if not r or not all(map(is_entry, row[:c] + row[c + 1 :])) or not any(row[c : c + 1])
    )
    if shared < 2 or 2 * shared <= min(len(names[column]), width - 1):
        varied = max(texts[:9], key=lambda c: len(names[c]))
        top, column = -1, margin if is_named and len(names[margin]) > 1 else varied
    is_last = all(is_text[column:])
    numbers = [c for c in range(margin if is_last else column + 1, width) if not is_text[c]]
    if len(numbers) < 2 or not (is_named or is_last or top >= 0):
        return table
    # An edge list may end in a date or a remark, but not under titles and a blank corner.
    has_corner = column >= len(rows[0]) and not all(map(is_number, rows[0]))
    if is_last and top < 0 and len(numbers) != len(rows) and not has_corner:
        entries = {strength(row[c]) for row in lower for c in numbers if c < len(row)}
        if len(numbers) < 3 or not entries <= {0, 1}:
            return table

    def is_heading(row: list[str]) -> bool:
        cells = [row[c] for c in numbers if c < len(row) and row[c]]
        if not cells:  # pandas gives the names of its index a row of their own.
            return not any(row[column:]) or (top > 0 and row[column] not in rows[top][column + 1 :])
        return not any(row[column : column + 1]) or 2 * sum(map(is_entry, cells)) < len(cells)

    start = max(top, 0)
    depth = next((r for r in range(start + 1, len(rows)) if not is_heading(rows[r])), 1)
    if top < 0 and 1 < depth <= len(rows) // 2 + 1 and is_heading(rows[0]):
        top = max(range(depth), key=lambda r: (len(set(rows[r][numbers[0] :])), r))
    places = list(table.head)
    if top >= 0 and depth > 1 and table.delimiter != " ":
        skipped = [place for place in places[:depth] if place != places[top]]
        notices.append(f"Skipped further rows of headings, on {on_lines(table.lines[skipped])}.")
        table = table[np.delete(np.arange(len(table)), skipped)]
    if {column, *texts} != {margin}:
        others = len({margin, *texts} - {column, *numbers})
        notices.append(
            f"The rows' names were taken from column {column + 1}."
            + f" Ignored {counted(others, 'further column')}." * bool(others)
        )
        return table.with_columns([column, *numbers])
    return table
