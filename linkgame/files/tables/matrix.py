"""Adjacency matrices in a table, with names or without."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from linkgame.errors import InputError
from linkgame.files.labels import as_whole_numbers
from linkgame.files.listing import Listing, Source, numbered, two_mode
from linkgame.files.options import setting
from linkgame.files.tables.grid import Grid, find_grid
from linkgame.files.tables.headers import is_attribute, is_total
from linkgame.files.tables.margins import without_margins
from linkgame.files.tables.numbers import is_number, strength
from linkgame.files.tables.preamble import title_notices
from linkgame.files.tables.table import Table
from linkgame.files.wording import counted, on_lines, quoted, some
from linkgame.graph import Bools, Floats, Ints


def read(table: Table, source: Source) -> Listing:
    table = without_margins(table, source.notices)
    grid, notices = find_grid(table, source.options.header), source.notices
    notices += title_notices(table, grid.top)
    _drop_totals(grid, notices)
    ends, weights = _entries(grid, notices)
    height, row_names = len(grid.body), grid.row_names()
    rows = _checked(row_names or numbered(height, 0), "row", grid)
    columns = _checked(grid.column_names or numbered(grid.width, 0), "column", grid)
    if not (row_names or grid.column_names):
        _check_extent(table, grid)
        _check_single(grid, source)
        notices.append(
            f"The matrix of {height:,} by {grid.width:,} has no names, so its nodes are numbered "
            f"from 0. If it lists edges, set {setting('format', 'edgelist')}."
        )
    is_two_mode, is_square = source.options.two_mode, height == grid.width
    has_both, shared = row_names and grid.column_names, set(rows) & set(columns)
    if is_square and not (is_two_mode or has_both):
        return Listing(rows if row_names else columns, ends, weights, "matrix")
    if is_two_mode is None and not (has_both and set(rows) == set(columns)):
        if is_square and _are_same_nodes(rows, columns, ends):
            notices.append(
                f"The columns ({some(columns, 3)}) were taken to be the rows ({some(rows, 3)}), "
                f"with {counted(height - len(shared), 'name')} spelled otherwise."
            )
            return Listing(rows, ends, weights, "matrix")
        reuses_ids = not is_square and all(map(is_number, shared))
        is_two_mode = not has_both or reuses_ids or 2 * len(shared) < min(height, grid.width)
        if not is_two_mode:
            is_node = _node_columns(rows, columns, ends, weights, notices)
            ends, weights = ends[is_node[ends[:, 1]]], weights[is_node[ends[:, 1]]]
            ends[:, 1] = np.cumsum(is_node)[ends[:, 1]] - 1
            columns = list(compress(columns, is_node))
            _report_unmatched(rows, columns, grid, notices)
    if is_two_mode:
        return two_mode((rows, columns), ends, weights, notices)
    return Listing(rows + columns, ends + np.array([0, height]), weights, "matrix")


def _drop_totals(grid: Grid, notices: list[str]) -> None:
    if grid.has_row_names and grid.body and any(map(is_total, grid.body.row(-1)[: grid.left])):
        notices.append(f"Skipped the row of totals on line {grid.body.lines[-1]}.")
        grid.body = grid.body[:-1]
    if grid.column_names and is_total(grid.column_names[-1]):
        notices.append("Skipped the column of totals.")
        grid.column_names, grid.width = grid.column_names[:-1], grid.width - 1
        grid.body = replace(grid.body, widths=np.minimum(grid.body.widths, grid.left + grid.width))
    if not (grid.body and grid.width):
        raise InputError("the matrix has no entries.")


def _check_extent(table: Table, grid: Grid) -> None:
    """Without names or zeros, nothing tells an empty row or column from a margin."""
    is_whole = len(grid.body) == len(table) == grid.width and not grid.left
    rows = grid.body.head.values()
    if not is_whole and not any("0" in row for row in rows) and any("" in row for row in rows):
        raise InputError(
            f"the matrix from line {grid.body.lines[0]} on has blank cells and no names, so its "
            "extent is unclear. Name its rows and columns, or write 0 in the blank cells."
        )


def _check_single(grid: Grid, source: Source) -> None:
    """Several square matrices, each after an empty line, are not one two-mode matrix."""
    gaps = np.flatnonzero(np.diff(grid.body.lines) > 1) + 1
    is_stack = len(gaps) and np.array_equal(gaps, np.arange(grid.width, len(grid.body), grid.width))
    if is_stack and not source.options.two_mode:
        raise InputError(
            f"a second square matrix seems to begin on line {grid.body.lines[gaps[0]]}. Save each "
            f"in its own file, or set {setting('two_mode', 'true')} if all rows are one matrix."
        )


def _node_columns(
    rows: list[str], columns: list[str], ends: Ints, weights: Floats, notices: list[str]
) -> Bools:
    """A column without a row is a node too, unless it describes the rows, as `Age` does."""
    has_row = np.isin(columns, rows) | (not set(rows) <= set(columns))
    inner = weights[has_row[ends[:, 1]]]
    is_full = np.bincount(ends[:, 1], minlength=len(columns)) == len(rows)
    is_unlike = is_full & (len(rows) > 7 and 2 * len(inner) < len(rows) ** 2)
    if len(inner) > 7 and (inner == 1).all():
        is_unlike[ends[weights != 1, 1]] = True
    is_node: Bools = has_row | ~(is_unlike | [is_attribute(name) for name in columns])
    if others := list(compress(columns, ~is_node)):
        notices.append(
            f"Ignored {counted(len(others), 'column')} with no row and with values unlike ties: "
            f"{some(others)}."
        )
    return is_node


def _entries(grid: Grid, notices: list[str]) -> tuple[Ints, Floats]:
    """The row and column of each tie, and its strength."""
    body = grid.body
    rows, cells = body.cells(grid.left)
    lengths = body.ends[cells] - body.starts[cells]
    worth_reading = (lengths > 1) | ((lengths == 1) & (body.initials(cells) != ord("0")))
    rows, cells = rows[worth_reading], cells[worth_reading]
    texts = body.texts(cells)
    weights = np.array([strength(text) for text in texts.values])[texts.codes]
    is_missing = texts.missing() | (texts.equal("") & (body.initials(cells) == ord("#")))  # as #N/A
    columns = cells - body.firsts[rows] - grid.left + _indents(grid, notices)[rows]

    is_tie = (weights != 0) & ~is_missing
    if len(wrong := np.flatnonzero(is_tie & (np.isnan(weights) | (columns >= grid.width)))):
        text, is_outside = texts.values[texts.codes[wrong[0]]], columns[wrong[0]] >= grid.width
        raise InputError(
            f"line {body.lines[rows[wrong[0]]]} has {quoted(text)} "
            f"{'beyond the last column' if is_outside else 'where the matrix needs a number'}. "
            f"Mend it, or set {setting('format', 'edgelist')} if this is no matrix."
        )
    if is_missing.any():
        notices.append(
            f"Took {counted(int(is_missing.sum()), 'missing value')} in the matrix for no edge, "
            f"the first on line {body.lines[rows[is_missing][0]]}."
        )
    return np.column_stack([rows, columns])[is_tie], weights[is_tie]


def _indents(grid: Grid, notices: list[str]) -> Ints:
    """How many columns each row leaves out at its start, as the rows of an upper triangle do."""
    lengths: Ints = np.maximum(grid.body.widths - grid.left, 0)
    steps = np.diff(lengths)
    if len(steps) > 1 and (steps == -1).all() and lengths[-1] <= 1 and lengths[0] <= grid.width:
        return grid.width - lengths
    if grid.body.delimiter and not (steps == 1).all() and (lengths < grid.width).any():
        short = grid.body.lines[lengths < grid.width]
        notices.append(
            f"Took the cells missing at the end of {counted(len(short), 'short row')} for no "
            f"edge, on {on_lines(short)}."
        )
    return np.zeros_like(lengths)


def _checked(written: list[str], side: str, grid: Grid) -> list[str]:
    names, seen = as_whole_numbers(written), {""}
    for place, name in enumerate(names):
        if name in seen:
            where = f"column {grid.left + place + 1}"
            fault = f"repeats the name {quoted(name)}" if name else "has no name"
            raise InputError(
                f"{f'line {grid.body.lines[place]}' if side == 'row' else where} {fault}. Give "
                f"each {side} of the matrix its own name, or set {setting('format', 'edgelist')}."
            )
        seen.add(name)
    return names


def _are_same_nodes(rows: list[str], columns: list[str], ends: Ints) -> bool:
    """R heads columns `X1`, `V1` or `Ana.Lee`, and people number or shorten them."""

    def core(name: str) -> str:
        return re.sub(r"^[XV](?=[\d\W])|[\W_]", "", name).casefold()

    if list(map(core, rows)) == list(map(core, columns)):
        return True
    u, v = ends.T
    if len(rows) < 3 or not set(rows).isdisjoint(columns) or (u == v).any():
        return False
    return np.array_equal(u * len(rows) + v, np.sort(v * len(rows) + u))


def _report_unmatched(rows: list[str], columns: list[str], grid: Grid, notices: list[str]) -> None:
    """Rows and columns are mostly the same nodes, but not all."""
    lone_rows, lone_columns = sorted(set(rows) - set(columns)), sorted(set(columns) - set(rows))
    if not (lone := lone_rows + lone_columns):
        return
    is_triangle = rows[:-1] == columns[1:] or rows[1:] == columns[:-1]
    if len(rows) == len(columns) and not is_triangle:
        raise InputError(
            f"the row {quoted(lone_rows[0])} on line {grid.body.lines[rows.index(lone_rows[0])]} "
            f"has no column, and the column {quoted(lone_columns[0])} has no row. Spell the names "
            "of rows and columns alike."
        )
    notices.append(
        "Rows and columns were taken for one kind of node, though the matrix has only a row or "
        f"only a column for {counted(len(lone), 'node')}: {some(lone)}. If they are two kinds, "
        f"set {setting('two_mode', 'true')}."
    )
