"""Adjacency lists: each row names a node and then its neighbours. SIF puts a relation between."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from linkgame.errors import InputError
from linkgame.files.labels import as_whole_numbers, node_label
from linkgame.files.listing import Listing, Source, of_two_columns
from linkgame.files.options import ReadOptions
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame
from linkgame.files.tables.numbers import MISSING, is_fraction, is_number
from linkgame.files.tables.preamble import find_frame
from linkgame.files.tables.readings import DECISIVE, Reading
from linkgame.files.tables.table import Table
from linkgame.files.tables.triples import relation_evidence
from linkgame.files.wording import counted

_ABOVE_A_HEADER = DECISIVE + 8  # `Friend 1` and `Friend 2` would also name the ends of an edge.


def propose(frame: Frame, suffix: str) -> Iterator[Reading]:
    if len(frame.sample) < 2:
        return
    yield from _numbered_neighbours(frame)
    owners, *others = frame.sample.values()
    rows = [list(filter(None, row)) for row in zip(*others, strict=True)]
    lengths = {len(row) for row in rows}
    points, reason = relation_evidence(frame)
    if not frame.header and max(lengths) > 1 and 1 not in lengths:
        sif = Reading(
            "SIF, with a node, a relation and its partners in each row", {"format": "sif"}
        )
        is_sif = suffix == ".sif" and set(others[0]).isdisjoint([*owners, *filter(None, others[1])])
        yield sif.add(DECISIVE, "the file's name ends in .sif", is_sif).add(
            2 * points, reason, len(lengths) > 1
        )

    reading = Reading("a node and its neighbours in each row", {"format": "adjlist"})
    has_colons = all(owner.endswith(":") for owner in owners)
    is_keyed = len(owners) > 2 and max(lengths) > 1 and frame.is_key(min(frame.sample))
    known = (
        {name.removesuffix(":") for name in frame.all_names(min(frame.sample))} if is_keyed else ()
    )
    if len(others) == 1 or frame.header:
        yield from _neighbours_in_one_cell(frame)
    if max(lengths) > 1 and not headers.series(frame.header):
        is_simple = all(len({o, *row}) > len(row) for o, row in zip(owners, rows, strict=True))
        later = [name for row in rows for name in row[1:]]
        are_nodes = is_keyed and is_simple and 2 * sum(n in known for n in later) > len(later) > 2
        has_gaps = not all(map(all, frame.body.head.values()))
        are_nodes = are_nodes and not has_gaps and any(name in known for name in others[0])
        is_mutual = are_nodes and len(rows) > 4 and _is_mutual(owners, rows)
        reading.add(4, "each edge is listed from both ends", is_mutual)
        if is_number(later[0]):  # Weights and times are numbers too.
            is_long = max(lengths) > 2 and (len(lengths) > 1 or len(rows) > 7)
            are_nodes = are_nodes and (is_long or is_mutual)
        reading.add(10.5, "the later cells are nodes too", are_nodes)
        reading.add(
            5 if are_nodes and len(lengths) > 2 else 0.5, "rows differ in length", len(lengths) > 1
        )
        if is_keyed and len(lengths) > 2 and is_number(later[0]) and not is_simple:
            options = reading.options | {"two_mode": True}
            items = Reading("a node and its partners of another kind in each row", options)
            yield items.add(1, "some rows hold one number twice")
    yield reading.add(12, "a colon follows each node", has_colons)


def _is_mutual(owners: list[str], rows: list[list[str]]) -> bool:
    ties = {(owner, name) for owner, row in zip(owners, rows, strict=True) for name in row}
    return all(tie[::-1] in ties for tie in ties)


def _neighbours_in_one_cell(frame: Frame) -> Iterator[Reading]:
    for column in frame.sample:
        if (owner := _owner(frame, [column])) is None:
            continue
        mark, share = _cell_lists(frame, owner, column)
        options = {"format": "adjlist", "columns": (frame.option(owner), frame.option(column))}
        reading = Reading(f"lists of neighbours in {frame.title(column)}", options)
        cells = frame.sample[column]
        # A few reference numbers in a remote column match the row numbers by chance.
        is_remote = column > owner + 2 and 2 * cells.count("") > len(cells)
        if mark and share > 0.5 and not (is_remote and is_number(frame.sample[owner][0])):
            yield reading.add(_ABOVE_A_HEADER, f"its cells hold nodes, joined by {mark!r}")
        elif mark:  # These may be another kind of node, or only describe the row.
            points = 7 if (owner, column) == frame.first_pair else 1
            yield reading.add(points, f"its cells hold several names, joined by {mark!r}")


def _numbered_neighbours(frame: Frame) -> Iterator[Reading]:
    """A questionnaire has a column for the respondent, and then `Friend 1`, `Friend 2`, …"""
    for group in headers.series(frame.header):
        if (owner := _owner(frame, group)) is None:
            continue
        name, owners = frame.name(group[0]), frame.sample[owner]
        known, listed = (
            frame.all_names(owner),
            [frame.sample[c] for c in group if c in frame.sample],
        )
        named = {cell for cells in listed for cell in cells} - {""}
        if any(map(is_fraction, named)):
            continue
        is_keyed = len(known) == len(frame.body)
        loops = sum(own in row for own, *row in zip(owners, *listed, strict=True))
        are_nodes = 3 * len(named & known) > len(named) and 10 * loops <= len(owners)
        if 2 * sum(map(is_number, named)) >= len(named):  # Any small numbers match row numbers.
            are_nodes = are_nodes and 2 * len(named) > min(len(known), 30)
            are_nodes = are_nodes and (headers.is_nominee(name) or (len(group) > 2 and is_keyed))
        elif not headers.is_nominee(name):
            are_nodes = are_nodes and is_keyed
        options = {"format": "adjlist", "columns": (frame.option(owner), frame.option(group[0]))}
        reading = Reading(f"the neighbours of {frame.title(owner)} in numbered columns", options)
        is_noun = headers.node_kind(name) is not None and len(group) > 2 and len(named) > 3
        reading.add(
            6 + (group[0] == owner + 1), f"{frame.title(group[0])} begins a series", is_noun
        )
        yield reading.add(_ABOVE_A_HEADER, "they name the same nodes", are_nodes)


def _owner(frame: Frame, group: Sequence[int]) -> int | None:
    """The column whose names occur most often in these. If it follows them, it must be a key."""
    cells = [cell for column in group for cell in frame.sample.get(column, ())]
    named = {*cells, *map(str.strip, re.split(r"[;|,\n'\"\[\]]", "\n".join(cells)))} - {""}
    shared = {
        column: len(named.intersection(names))
        for column, names in frame.sample.items()
        if column >= frame.first_pair[0] and column not in group
        if column < group[0] or (len(set(names)) == len(names) and not named.isdisjoint(names))
    }
    return max(shared, key=shared.__getitem__, default=None)


def _cell_lists(frame: Frame, owner: int, column: int) -> tuple[str, float]:
    """The mark that joins several names in a cell, and the share of them that occur alone too."""
    cells = set(frame.sample.get(column, ()))
    if not re.search(r"[;|,\n]|\d \d", "\t".join(cells)) or all(map(is_number, cells)):
        return "", 0
    owners = frame.all_names(owner)
    alone = owners | {cell.strip("[]'\"") for cell in cells}
    rows = list(zip(frame.sample.get(owner, ()), frame.sample[column], strict=False))
    for mark in ";|,\n ":
        # Synonyms repeat the name in their own row, or stand beside another column of lists.
        if 3 * sum(mark in own or own in cell.split(mark) for own, cell in rows) > len(rows):
            continue
        parts = [p for cell in cells - owners if mark in cell for p in _split(cell, mark)]
        if parts and (mark != " " or all(map(str.isdigit, parts))):
            share = sum(part in alone for part in parts) / len(parts)
            known = sum(part in owners for part in parts) / len(parts)
            is_varied = len({cell.count(mark) for cell in cells}) > 2 and len(parts) > len({*parts})
            if share > 0.5 or (is_varied and (share > 0.2 or mark in ";|")):
                return mark, share if known > 0.2 else 0
    return "", 0


def _split(cell: str, mark: str) -> list[str]:
    parts = (node_label(part).strip("'\"") for part in cell.strip("[]").split(mark))
    return list(filter(None, parts))


def read(table: Table, source: Source) -> Listing:
    options = source.options
    frame = _frame(table.without_blank_rows(), source)
    if frame.header and frame.body and headers.is_total(frame.body.row(-1)[0]):
        source.notices.append(f"Skipped the row of totals on line {frame.body.lines[-1]}.")
        frame.keep(slice(-1))
    body, groups = frame.body, headers.series(frame.header)
    owner = min(frame.used_columns(), default=0) if frame.header else 0
    start = owner + 1 + (options.format == "sif")
    if options.columns:
        owner, start = frame.positions(options.columns)
    elif groups and (found := _owner(frame, groups[0])) is not None:
        owner, start = found, groups[0][0]
    mark = _cell_lists(frame, owner, start)[0] if options.columns or len(frame.sample) == 2 else ""
    rows, cells = body.cells(start)
    if group := next((group for group in groups if start in group), [start] if mark else []):
        frame.report_ignored([owner, *group], source.notices)
        is_wanted = np.isin(cells - body.firsts[rows], group)
        rows, cells = rows[is_wanted], cells[is_wanted]

    owners, neighbours = body.columns(owner), body.texts(cells)
    if mark:
        lists = [_split(cell, mark) for cell in neighbours.tolist()]
        rows = np.repeat(rows, list(map(len, lists)))
        neighbours = neighbours._replace(
            values=[name for names in lists for name in names], codes=np.arange(len(rows))
        )
    # Under a header, each row has all its cells, so programs fill the spare ones.
    known = frame.all_names(owner) if frame.header else None
    is_filler = np.array(
        [
            known is not None and _is_filler(name) and name.removesuffix(".0") not in known
            for name in neighbours.values
        ],
        dtype=bool,
    )
    if count := int(is_filler[neighbours.codes].sum()):
        source.notices.append(
            f"Took {counted(count, 'cell')} such as NA, 0 or 99 for no neighbour."
        )
    is_named = ~(neighbours.equal("") | is_filler[neighbours.codes])
    rows, neighbours = rows[is_named], neighbours.select(is_named)
    if len(orphans := rows[owners.equal("")[rows]]):
        raise InputError(
            f"line {body.lines[orphans[0]]} lists neighbours, but its first name is missing."
        )
    names = as_whole_numbers(owners.values)
    if all(name.endswith(":") for name in names):
        names = [name[:-1] for name in names]
    ends = np.column_stack([owners.codes[rows], neighbours.codes + len(names)])
    blanks = int("" in names[:1])  # The names are sorted, and no edge uses a blank one.
    return of_two_columns(
        names[blanks:] + as_whole_numbers(neighbours.values), ends - blanks, None, source
    )


def _is_filler(name: str) -> bool:
    return name.casefold() in MISSING or bool(re.fullmatch(r"(0|-\d*|9{2,})(\.0)?", name))


def _frame(table: Table, source: Source) -> Frame:
    """A row that looks like a title may be a node without neighbours, unless a header follows."""
    if source.options.header:
        return Frame(table[1:], table.row(0))
    if source.options.header is None and source.options.format != "sif":
        with suppress(InputError):
            frame = find_frame(table, ReadOptions(), may_hold_counts=False)
            names = {name for name in frame.header if re.search(r"[^\W\d]", name)}
            cells = frame.body.texts(frame.body.cells()[1]).values if names else []
            if cells and frame.header in table.head.values() and names.isdisjoint(cells):
                source.notices += frame.notices
                return frame
    return Frame(table)
