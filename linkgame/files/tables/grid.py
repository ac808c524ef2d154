"""Find the names and the numbers of a matrix in a table, and the evidence that it is one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from linkgame.files.listing import numbered
from linkgame.files.tables import headers
from linkgame.files.tables.margins import without_margins
from linkgame.files.tables.numbers import is_entry, is_number, is_whole, number, strength
from linkgame.files.tables.preamble import comment_above
from linkgame.files.tables.readings import DECISIVE, HINT, Reading
from linkgame.files.tables.table import Table
from linkgame.files.wording import some
from linkgame.graph import Floats

WIDEST_EDGE_LIST = 4  # two ends, a weight and a time
_SAME_NAMES = "its rows and columns have the same names"
_COLUMNS_JUDGED = 200
_TALLEST = 1000  # rows for each column, in a matrix without names


@dataclass
class Grid:
    """A table seen as a matrix. It begins at row `top`, and its numbers at column `left`."""

    top: int
    body: Table
    left: int
    width: int
    column_names: list[str] | None
    has_row_names: bool
    has_corner_text: bool

    def row_names(self) -> list[str] | None:
        return self.body.columns(self.left - 1).tolist() if self.has_row_names else None


def find_grid(table: Table, header: bool | None) -> Grid:
    top = _below_title(table)
    rows = [row for place, row in table.head.items() if place >= top]
    margin = min(next(column for column, cell in enumerate(row) if cell) for row in rows)
    block = table[top:][table[top:].filled(margin)]
    width = block.filled_width() - margin
    first, names = rows[0][margin:], [row[margin] for row in rows[1:]]
    is_named_twice = _names_its_rows(first, names) and not _is_first_row_of_entries(first, rows)
    if header is None:
        header = is_named_twice or _is_header(first, names, len(block) - 1 == width)
    has_names = not all(map(is_entry, names))

    if header:
        fills_square = len(block) - 1 == len(first) == width
        fills_square &= not headers.is_column_word(first[0])
        has_names |= not is_number(first[0]) and all(map(is_number, first[1:]))
        has_names |= is_named_twice or not first[0] or (_distinct(names) and not fills_square)
        has_corner = has_names and not (first[0] and len(first) == width - 1)
        columns = first[has_corner:]
        corner_text = bool(has_corner and first[0])
        return Grid(
            top, block[1:], margin + has_names, len(columns), columns, has_names, corner_text
        )
    has_zeros = any("0" in row for row in rows)
    if not has_names and not has_zeros and len(table) == table.widths.max():
        # Where blanks stand for zeros, an empty row or column is a node like any other.
        return Grid(0, table, 0, len(table), None, False, False)
    width = max(width - has_names, len(block) * _is_staircase(rows))
    # The header of a two-mode matrix may begin with a comment mark, as `#OTU ID` does.
    titles = comment_above(table, top)[1:] if has_names and table.delimiter != " " else []
    if len(titles) == width != len(block) and _distinct(titles):
        return Grid(top, block, margin + 1, width, titles, True, True)
    return Grid(top, block, margin + has_names, width, None, has_names, False)


def propose(table: Table) -> Iterator[Reading]:
    rows = list(table.head.values())
    is_narrow = table.widths.max() < 3 and not (len(rows) > 2 and {*chain(*rows[1:])} == {"0", "1"})
    if is_narrow or any(headers.endpoint_columns(r, plain_only=True) for r in rows):
        return
    widths = table.widths[:30]
    is_ragged = len({*widths}) > 2 or 2 * np.median(widths) < widths.max()
    is_ragged = is_ragged and len({*np.diff(widths)}) > 1
    if is_ragged and table.delimiter and all(map(_distinct, rows)):
        return  # as an adjacency list is
    table = table[: _TALLEST * int(table.widths.max()) + _TALLEST]  # enough to judge its shape
    trimmed = without_margins(table, [])
    grid = find_grid(trimmed, table.has_header or None)
    body, size = list(grid.body.head.values()), min(grid.width, _COLUMNS_JUDGED)
    if size < 2 or len(body) < 2 * any(trimmed.row(grid.top)[:1]):
        return
    reading = Reading("an adjacency matrix", {"format": "matrix"}, is_usual=True)
    cells = [(row[grid.left : grid.left + size] + [""] * size)[:size] for row in body]
    filled = [cell for row in cells for cell in row if cell]
    strays = sum(not is_entry(cell) for cell in filled)
    names, titles = [row[max(grid.left - 1, 0)] for row in body], grid.column_names or []
    values = np.array([list(map(strength, row)) for row in cells])
    # pandas numbers the rows and the columns of a list of pairs, too.
    is_list = len(grid.body) != grid.width <= WIDEST_EDGE_LIST and all(map(is_number, titles))
    is_list = is_list and bool((values > 1).any())
    if not body:
        yield reading.add(DECISIVE, "the corner is blank", len(rows[-1]) > 3)
    elif strays > max(len(filled) / 10, size > 2 and len(filled) > 2):
        # A text or two among the numbers deserve a message about the matrix.
        is_named = set(titles) >= set(names) and len(set(names)) > 2 and not is_number(body[0][0])
        if is_named:
            yield reading.add(DECISIVE, _SAME_NAMES)
    elif grid.has_row_names and _names_its_rows(["", *titles], names) and not is_list:
        yield reading.add(DECISIVE, _SAME_NAMES)
    elif trimmed is table or (grid.has_row_names and _distinct(names)):
        reading.is_usual = False
        is_list = is_number(names[0]) or not all(map(is_entry, rows[-1][1:2]))
        _add_layout(reading, grid, names, values, is_list and trimmed is not table)
        if grid.has_row_names and not np.isin(values, (0, 1)).all():
            _add_attributes(reading, grid, values, trimmed.widths.max() < table.widths.max())
        yield reading


def _add_layout(
    reading: Reading, grid: Grid, names: list[str], values: Floats, is_like_a_list: bool
) -> None:
    """The evidence for a two-mode matrix, or for one that has names on one side at most."""
    titles, is_numbered = grid.column_names or [], all(map(is_number, names))
    is_binary, is_sparse = np.isin(values, (0, 1)).all(), _is_sparse(values)
    is_wide, is_keyed = grid.width > WIDEST_EDGE_LIST, grid.has_row_names and _distinct(names)
    reading.add(HINT if is_sparse or is_wide else 0.6, "its cells are numbers")
    if is_like_a_list:  # Beside the numbers, it has names twice, or row numbers and words.
        reading.add(3 + is_wide, "many cells are 0", is_binary or (is_sparse and is_wide))
        return
    has_ids = grid.has_corner_text and grid.width > 2 and all(map(is_whole, titles + names))
    if titles and is_keyed and is_binary and len(names) > 2:
        reading.add(DECISIVE, "each row has its own name and holds only 0 and 1")
    elif is_keyed and has_ids:
        reading.add(15, "a word stands in the corner of rows and columns of ids")
    elif not grid.has_row_names or (is_numbered and not is_wide):
        is_shaped = not grid.has_corner_text if grid.has_row_names else grid.width > 2
        if is_shaped and _are_entries(values, len(grid.body), grid.width):
            is_sure = is_binary or len(grid.body) == grid.width
            reading.add(DECISIVE if is_sure else 12, "its numbers look like the entries of one")
        elif is_keyed and grid.width > 2 and headers.series(titles) == [list(range(grid.width))]:
            is_telling = len(names) > 7 or grid.has_corner_text
            reading.add(4, "its columns are numbered", is_sparse and is_telling)
    elif titles and not grid.has_corner_text:
        reading.add(8 if is_numbered else 15, "the corner is blank")
    elif is_keyed:
        # Short rows are lists of neighbours, unless they stand under titles or hold zeros.
        rows = [row[grid.left :] for row in grid.body.head.values()]
        is_titled = titles and sum(len(row) > len(titles) for row in rows) < 2
        zeros = [strength(cell) == 0 for row in rows for cell in row]
        has_zeros = (is_titled and not names[0].endswith(":")) or 5 * sum(zeros) >= len(zeros)
        reading.add(15, "each row has its own name", is_sparse and (has_zeros or not is_numbered))
    reading.add(7, "many cells are 0", reading.score > 1 and is_sparse and titles)


def _add_attributes(reading: Reading, grid: Grid, values: Floats, has_words: bool) -> None:
    """The evidence that the numbers describe the rows. `has_words` if other columns hold text."""
    titles, filled = grid.column_names or [], np.nan_to_num(values)
    lowest, highest = np.fmin.reduce(values if has_words else filled), filled.max(axis=0)
    is_sparse = _is_sparse(filled)
    # Among many sparse columns, one may be a species that is common everywhere.
    is_large = np.mean(lowest > 2 * np.median(highest)) > 0.05 * is_sparse
    is_scaled = len(values) > 7 and is_large and np.median(highest) > 0
    reading.limit(HINT, "its columns are on different scales, as attributes are", is_scaled)
    known = [t for t in titles[:_COLUMNS_JUDGED] if t[1:].isalpha() and headers.is_attribute(t)]
    if known and 10 * len(known) >= len(titles) and len(grid.body) != grid.width:
        reading.limit(HINT, f"the header names attributes ({some(known, 2)})")
    is_described = has_words and (not is_sparse or (values < 0).any())
    reading.limit(HINT, "words stand beside its numbers, as attributes do", is_described)


def _is_sparse(values: Floats) -> bool:
    return bool(5 * (values == 0).sum() >= values.size)


def _below_title(table: Table) -> int:
    rows = list(table.head.values())
    widest = max(map(len, rows[len(rows) // 2 :]))
    for (place, row), below in zip(table.head.items(), [*rows[1:], []], strict=True):
        filled = [cell for cell in row if cell]
        is_short = len(filled) < 2 or (len(filled) < widest - 1 and bool(row[0]))
        is_prose = table.delimiter == " " and not any(map(is_number, row + below)) and bool(below)
        if filled == [str(len(below))] and len(below) > 2:
            continue  # the size of the matrix, on a line of its own
        if not (is_short or is_prose) or is_entry(filled[0]) or _is_staircase(rows):
            return place
    return next(iter(table.head))


def _is_staircase(rows: list[list[str]]) -> bool:
    """Whether each row is a cell longer than the last, as in a lower triangle."""
    return len(rows) > 2 and all(len(b) - len(a) == 1 for a, b in pairwise(rows))


def _names_its_rows(first: list[str], names: list[str]) -> bool:
    """Whether the first row holds the names that begin the rows below it."""
    if is_number(first[0]):
        # An edge list could do so by chance, so ask for an exact match of some length.
        is_exact = names in (first[: len(names)], first[1 : len(names) + 1])
        return is_exact and _distinct(first[1:]) and len(first) > WIDEST_EDGE_LIST
    shared = len(set(names) & set(first) - {""})
    return (
        shared > 1
        and 2 * shared > min(len(names), len(first) - 1)
        and 2 * len(set(names)) > len(names)
    )


def _is_first_row_of_entries(first: list[str], rows: list[list[str]]) -> bool:
    """A symmetric matrix repeats its first row in its first column, as if these were ids."""
    ids = list(map(number, first))
    entries = (entry for row in rows[1:] for entry in map(number, row[1:]) if entry > 0)
    return ids[0] == 0 and ids != sorted(ids) and 2 * max(entries, default=0) > max(ids)


def _is_header(first: list[str], names: list[str], is_above_square: bool) -> bool:
    if not all(map(is_entry, first[1:])):
        return True
    if is_number(first[0]):
        are_ids = len(first) > WIDEST_EDGE_LIST and _distinct(first) and names[:1] == ["0"]
        is_counting = first in (numbered(len(first), 0), numbered(len(first), 1))
        return is_above_square and (is_counting or (are_ids and all(map(is_whole, first))))
    is_corner = not first[0] or "0" not in first
    return is_corner and len(first) > 2 and _distinct(first[1:]) and _distinct(names)


def _are_entries(values: Floats, height: int, width: int) -> bool:
    """Whether bare numbers, the first rows of a table, are a matrix."""
    if height > _TALLEST * width:
        return False
    if np.isin(values, (0, 1)).all():
        return True
    if height == width:
        square = np.nan_to_num(values[: min(values.shape), : min(values.shape)])
        diagonal = square.diagonal()
        is_symmetric = np.array_equal(square, square.T) and (diagonal == diagonal[0]).all()
        return (width > WIDEST_EDGE_LIST and not values.all()) or is_symmetric or not diagonal.any()
    # Read as edges, many rows would be loops at node 0.
    loops = int((values[:, :2] == 0).all(axis=1).sum())
    is_sparse = bool((3 * (values[:, :2] == 0).sum(axis=0) >= len(values)).all())
    return (is_sparse and width > WIDEST_EDGE_LIST) or loops > max(1, len(values) / 4)


def _distinct(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells)
