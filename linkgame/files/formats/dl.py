"""UCINET DL: matrices, edge lists and node lists, in one layer or several."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from linkgame.errors import InputError
from linkgame.files.formats.dl_header import Header, read_header
from linkgame.files.listing import Listing, Source, numbered, two_mode
from linkgame.files.node_index import known_names
from linkgame.files.options import chosen_layers
from linkgame.files.tables.indices import check_length, matrix_ties, node_positions
from linkgame.files.tables.numbers import is_whole
from linkgame.files.tables.splitting import split
from linkgame.files.tables.table import Table, Texts
from linkgame.files.wording import counted, quoted
from linkgame.graph import Floats, Ints

_DATA = re.compile(rb"(?im)\bdata[ \t]*+:|^[ \t]*+data[ \t]*+$")


class _Side:
    """The nodes of the rows or of the columns. Embedded labels are added as they are read."""

    def __init__(self, header: Header, side: str) -> None:
        self.size, self.is_embedded = header.size(side), side in header.embedded
        self.labels = list(header.labels.get(side, []))
        self._places = {label: place for place, label in enumerate(self.labels)}
        self._any_case = {label.casefold(): place for label, place in self._places.items()}

    def positions(self, texts: Texts, lines: Ints) -> Ints:
        if not self.is_embedded and any(map(is_whole, texts.values)):
            return node_positions(texts, lines, self.size, names=self._places)
        if "" in texts.values:
            raise InputError(f"line {lines[texts.equal('')][0]} has a name missing.")
        # In reading order, since columns without labels follow the order of the rows.
        known = {label: self._place(label) for label in dict.fromkeys(texts.tolist())}
        places = np.array([known[label] for label in texts.values], np.int64)[texts.codes]
        if len(wrong := np.flatnonzero(places >= self.size)):
            raise InputError(
                f"line {lines[wrong[0]]} names {quoted(texts.values[texts.codes[wrong[0]]])}, "
                f"which makes more nodes than the {self.size:,} that the header declares."
            )
        return places

    def names(self, notices: list[str]) -> list[str]:
        labels = self.labels + [""] * (self.size - len(self.labels))
        if not self.is_embedded or all(labels):
            return known_names(numbered(self.size), [labels], notices)
        unnamed = [f"unnamed {place}" for place in range(1, labels.count("") + 1)]
        notices.append(f"The header declares {counted(len(unnamed), 'node')} that no row names.")
        return self.labels + unnamed

    def _place(self, label: str) -> int:
        if label not in self._places:
            self._places[label] = self._any_case.get(label.casefold(), len(self.labels))
            if self._places[label] == len(self.labels):
                self.labels.append(label)
        return self._places[label]


@dataclass
class _Reader:
    header: Header
    rows: _Side
    columns: _Side
    notices: list[str]

    def from_list(self, table: Table) -> tuple[Ints, Floats]:
        shape = self.header.shape
        if shape.startswith("edgelist"):
            if len(long := table.lines[table.widths > 3]):
                raise InputError(f"line {long[0]} has more than two nodes and a value.")
            first = self.rows.positions(table.columns(0), table.lines)
            pairs = table.widths > 1  # A node alone on its line has no edges.
            second = self.columns.positions(table[pairs].columns(1), table.lines[pairs])
            return np.column_stack([first[pairs], second]), table[pairs].columns(2).numbers(blank=1)
        owners, cells = table.cells(1)
        if shape == "nodelist1b" and len(table) != self.rows.size:
            raise InputError(f"the data has {len(table):,} rows, not one for each node.")
        first = (
            owners
            if shape == "nodelist1b"
            else self.rows.positions(table.columns(0), table.lines)[owners]
        )
        second = self.columns.positions(table.texts(cells), table.lines[owners])
        return np.column_stack([first, second]), np.ones(len(cells))

    def from_matrices(self, table: Table, layers: list[int]) -> list[tuple[Ints, Floats]]:
        labels = sum(side.size for side in (self.rows, self.columns) if side.is_embedded)
        count, (owners, cells) = self.header.size("matrix"), table.cells()
        check_length(len(cells), count * (labels + int(self._row_spans()[1].sum())))
        owners, cells = owners.reshape(count, -1), cells.reshape(count, -1)
        return [self._from_matrix(table, owners[layer], cells[layer]) for layer in layers]

    def _from_matrix(self, table: Table, owners: Ints, cells: Ints) -> tuple[Ints, Floats]:
        starts, lengths, skips = self._row_spans()
        heading = self.columns.size * self.columns.is_embedded
        is_value = np.arange(len(cells)) >= heading
        row_places: Ints = np.arange(self.rows.size)
        column_places: Ints = np.arange(self.columns.size)
        if heading:
            column_places = self.columns.positions(
                table.texts(cells[:heading]), table.lines[owners]
            )
        if self.rows.is_embedded:
            labels = heading + np.cumsum(lengths + 1) - lengths - 1
            is_value[labels] = False
            row_places = self.rows.positions(
                table.texts(cells[labels]), table.lines[owners[labels]]
            )
        found, weights = matrix_ties(table, owners[is_value], cells[is_value], self.notices)
        row = np.searchsorted(np.cumsum(lengths), found, side="right")
        column = found - (np.cumsum(lengths) - lengths)[row] + starts[row]
        column += skips & (column >= row)
        return np.column_stack([row_places[row], column_places[column]]), weights

    def _row_spans(self) -> tuple[Ints, Ints, bool]:
        """Where each row begins, how many values it has, and whether it steps over the diagonal."""
        row, width = np.arange(self.rows.size), self.columns.size
        absent = not self.header.has_diagonal
        if self.rows.size != width and (absent or self.header.shape != "fullmatrix"):
            raise InputError("only a square matrix can leave out its diagonal or a half.")
        if self.header.shape == "upperhalf":
            return row + absent, width - row - absent, False
        if self.header.shape == "lowerhalf":
            return row * 0, row + 1 - absent, False
        return row * 0, row * 0 + width - absent, absent


def read(source: Source) -> Listing:
    if not (mark := _DATA.search(source.data)):
        raise InputError("a DL file needs `data:` before its data, and this has none.")
    head = source.data[: mark.start()]
    header = read_header(head.decode(), len(source.data))
    body = b"\n" * head.count(b"\n") + source.data[mark.end() :]
    table = split(body, " ,", comment_marks=b"")
    layer_names = header.labels.get("matrix") or numbered(header.size("matrix"))
    chosen = chosen_layers(layer_names, source.options.layer)

    rows, columns = _Side(header, "row"), _Side(header, "col")
    if "list" in header.shape and not header.is_two_mode:
        rows = columns = rows if rows.labels else columns
        rows.is_embedded = bool(header.embedded)
    reader = _Reader(header, rows, columns, source.notices)
    if "list" in header.shape:
        layers = _list_layers(table, len(layer_names))
        parts = [reader.from_list(layers[layer]) for layer in chosen]
    else:
        parts = reader.from_matrices(table, chosen)
    ends, weights = (np.concatenate(each) for each in zip(*parts, strict=True))

    both_named = rows.labels and columns.labels and rows is not columns
    if header.is_two_mode or (both_named and set(rows.labels).isdisjoint(columns.labels)):
        sides = rows.names(source.notices), columns.names(source.notices)
        return two_mode(sides, ends, weights, source.notices)
    if both_named and rows.labels != columns.labels:
        ends[:, 1] = _as_rows(columns.labels, rows.labels)[ends[:, 1]]
    listing = Listing((rows if rows.labels else columns).names(source.notices), ends, weights)
    if header.shape == "fullmatrix" and len(chosen) == 1:
        listing.kind = "matrix"
    elif "list" in header.shape:
        listing.kind = "arcs"
    return listing


def _list_layers(table: Table, count: int) -> list[Table]:
    """In a list, a line that holds only `!` or `|` ends a layer."""
    is_bar = (table.widths == 1) & np.isin(table.initials(table.firsts), list(b"!|"))
    numbers = np.cumsum(is_bar)[~is_bar]
    if numbers.max(initial=0) >= count or is_bar.sum() < count - 1:
        raise InputError(
            f"the header declares {counted(count, 'layer')}, but the data has another number."
        )
    rows, bounds = table[~is_bar], np.searchsorted(numbers, range(count + 1))
    return [rows[start:end] for start, end in pairwise(bounds)]


def _as_rows(columns: list[str], rows: list[str]) -> Ints:
    """For each column, the row with its label."""
    places = {label.casefold(): place for place, label in enumerate(rows)}
    if lone := [label for label in columns if label.casefold() not in places]:
        raise InputError(f"the column {quoted(lone[0])} has no row. Spell their labels alike.")
    return np.array([places[label.casefold()] for label in columns])
