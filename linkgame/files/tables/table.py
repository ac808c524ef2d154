"""A table as positions in a file's bytes, so that no cell costs a Python object."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from linkgame.files.labels import distinct_names, node_label
from linkgame.files.tables.interning import PADDING, intern_cells, nearly_sorted
from linkgame.files.tables.numbers import MISSING, number
from linkgame.graph import Bools, Floats, Ints

_HEAD_ROWS = 30
_MOST_ROWS_SEARCHED = 1000
_DECODED_AT_ONCE = 20_000
_SHORT_CELL = 32
# Any other byte may begin a space, an empty pair of quotes or an error of Excel.
_STARTS_TEXT = np.array(
    [byte > ord("#") and byte not in b"\xc2\xe1\xe2\xe3" for byte in range(256)]
)
_EXCEL_ERROR = re.compile(
    r"#(N/A|NV|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|WERT|BEZUG)!)"
)


class Texts(NamedTuple):
    """Some cells: their distinct texts, and for each cell the position of its text."""

    values: list[str]
    codes: Ints

    def equal(self, value: str) -> Bools:
        code = self.values.index(value) if value in self.values else -1
        found: Bools = self.codes == code
        return found

    def numbers(self, blank: float) -> Floats:
        """Each cell as a number, or NaN if it is not one."""
        return np.array([number(value) if value else blank for value in self.values])[self.codes]

    def missing(self) -> Bools:
        return np.array([value.casefold() in MISSING for value in self.values], bool)[self.codes]

    def select(self, cells: Bools | slice) -> "Texts":
        """Fewer cells, and only the texts that they hold."""
        codes = self.codes[cells]
        used = np.zeros(len(self.values), dtype=bool)
        used[codes] = True
        if used.all():
            return Texts(self.values, codes)
        values = list(compress(self.values, used.tolist()))
        return Texts(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


@dataclass(frozen=True)
class Table:
    """Cell `c` is `data[starts[c]:ends[c]]`, and the last cell is an empty one that fills gaps.

    Row `r` has `widths[r]` cells from `firsts[r]` on, and begins on line `lines[r]`.
    """

    data: bytes
    starts: Ints
    ends: Ints
    firsts: Ints
    widths: Ints
    lines: Ints
    delimiter: str
    comments: "Table | None" = None
    has_header: bool | None = None  # None unless the format says whether row 0 names the columns

    @classmethod
    def from_rows(cls, rows: Mapping[int, list[str]]) -> "Table":
        """A table of these rows, which are keyed by their line numbers."""
        listed = list(rows.values())
        cells = [quote(cell).encode() if cell else b"" for row in listed for cell in row]
        lengths = np.array([*map(len, cells), 0])
        widths = np.array([len(row) for row in listed], dtype=np.int64)
        ends, lines = np.cumsum(lengths), np.array(list(rows), dtype=np.int64)
        data = b"".join(cells) + PADDING
        return cls(data, ends - lengths, ends, np.cumsum(widths) - widths, widths, lines, "")

    @classmethod
    def from_columns(
        cls, columns: Sequence[Sequence[str] | Texts], names: Sequence[str] | None = None
    ) -> "Table":
        """A table of equally long columns, with a header only if `names` are given.

        >>> Table.from_columns([["a", "b"], Texts(["c"], np.array([0, 0]))], ["u", "v"]).head
        {0: ['u', 'v'], 1: ['a', 'c'], 2: ['b', 'c']}
        """
        texts = list(names or ())
        codes = []
        for column in columns:
            if not isinstance(column, Texts):
                column = Texts(list(column), np.arange(len(column)))
            codes.append(column.codes + len(texts))
            texts += column.values
        body = np.column_stack(codes).ravel() if codes else np.zeros(0, np.int64)
        cells = np.concatenate([np.arange(len(names or ())), body, [len(texts)]])
        stored, width = cls.from_rows({1: texts}), max(len(columns), 1)
        rows = np.arange((len(cells) - 1) // width)
        starts, ends, widths = stored.starts[cells], stored.ends[cells], np.full(len(rows), width)
        return cls(stored.data, starts, ends, rows * width, widths, rows + 1, "", None, bool(names))

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, rows: slice | Bools | Ints) -> "Table":
        return replace(
            self, firsts=self.firsts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    @cached_property
    def head(self) -> dict[int, list[str]]:
        """The first rows that are not blank, by their position."""
        rows: dict[int, list[str]] = {}
        for position in range(min(len(self), _MOST_ROWS_SEARCHED)):
            if row := self.row(position):
                rows[position] = row
            if len(rows) == _HEAD_ROWS:
                break
        return rows

    def row(self, position: int) -> list[str]:
        """The texts of one row, without the blank cells at its end."""
        texts = self._decode(self.firsts[position] + np.arange(self.widths[position]))
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def columns(self, *columns: int) -> Texts:
        """One column, or several that share their `values` and have a column of codes each."""
        cells = np.empty((len(self), len(columns)), dtype=np.int64)
        for place, column in enumerate(columns):
            cells[:, place] = np.where(column < self.widths, self.firsts + column, -1)
        values, codes = self.texts(cells.ravel())
        return Texts(values, codes.reshape(cells.shape) if len(columns) > 1 else codes)

    def cells(self, first_column: int = 0) -> tuple[Ints, Ints]:
        """The row and the number of every cell from a column on, in reading order."""
        counts = np.maximum(self.widths - first_column, 0)
        rows = np.repeat(np.arange(len(self), dtype=np.int32), counts)
        offsets = self.firsts + first_column - (np.cumsum(counts) - counts)
        return rows, offsets[rows] + np.arange(len(rows))

    def filled(self, first_column: int = 0) -> Bools:
        """Which rows hold any text from a column on."""
        # Most rows show it in their first byte, or in the one after a quote.
        cells = np.where(first_column < self.widths, self.firsts + first_column, -1)
        codes, starts = np.frombuffer(self.data, np.uint8), self.starts.take(cells)
        starts += codes.take(starts) == ord('"')
        found: Bools = (starts < self.ends.take(cells)) & _STARTS_TEXT.take(codes.take(starts))
        unclear = np.flatnonzero(~found)
        rows, cells = self[unclear].cells(first_column)
        found[unclear[rows[~self.texts(cells).equal("")]]] = True
        return found

    def without_blank_rows(self) -> "Table":
        return self if (is_filled := self.filled()).all() else self[is_filled]

    def with_columns(self, columns: Sequence[int]) -> "Table":
        """A table of these columns, in this order."""
        wanted, rows = np.array(columns), np.arange(len(self))
        cells = np.where(wanted < self.widths[:, None], self.firsts[:, None] + wanted, -1)
        starts, ends = (np.append(side[cells], 0) for side in (self.starts, self.ends))
        widths = np.full(len(rows), len(wanted))
        return replace(self, starts=starts, ends=ends, firsts=rows * len(wanted), widths=widths)

    def filled_width(self) -> int:
        """The number of columns up to the last that holds any text."""
        known = max(map(len, self.head.values()), default=0)
        rows, cells = self.cells(known)
        columns = (cells - self.firsts[rows])[~self.texts(cells).equal("")]
        return int(columns.max(initial=known - 1)) + 1

    def initials(self, cells: Ints) -> Ints:
        """The first byte of each cell."""
        return np.frombuffer(self.data, np.uint8)[self.starts[cells]]

    def texts(self, cells: Ints) -> Texts:
        starts = self.starts.take(cells)
        lengths = self.ends.take(cells) - starts
        representatives = intern_cells(self.data, starts, lengths)
        originals = np.flatnonzero(
            representatives == np.arange(len(representatives), dtype=representatives.dtype)
        )
        # Strings sort several times as fast if they already lie in memory in about that order.
        originals = originals[nearly_sorted(self.data, starts[originals], lengths[originals])]
        codes = np.empty(len(cells), dtype=np.int32)
        values, codes[originals] = distinct_names(self._decode(cells[originals]))
        return Texts(values, codes.take(representatives))

    def _decode(self, cells: Ints) -> list[str]:
        texts = []
        for first in range(0, len(cells), _DECODED_AT_ONCE):
            texts += self._cut_out(cells[first : first + _DECODED_AT_ONCE])
        joined = "".join(texts)
        if '"' in joined or not joined.isascii():
            texts = [node_label(_unquote(text)) for text in texts]
        return (
            ["" if _EXCEL_ERROR.fullmatch(text) else text for text in texts]
            if "#" in joined
            else texts
        )

    def _cut_out(self, cells: Ints) -> list[str]:
        starts, ends = self.starts[cells], self.ends[cells]
        sizes = ends - starts + 1
        stops = np.cumsum(sizes)
        if len(cells) > _HEAD_ROWS and stops[-1] < _SHORT_CELL * len(cells):
            # Many short cells are gathered as lines, and decoded in one call.
            places = np.repeat(ends + 1 - stops, sizes) + np.arange(stops[-1])
            lines = np.frombuffer(self.data, np.uint8)[places]
            lines[stops - 1] = ord("\n")
            if len(texts := lines[:-1].tobytes().decode().split("\n")) == len(cells):
                return list(map(str.strip, texts))
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return [self.data[start:end].decode().strip() for start, end in spans]


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _unquote(text: str) -> str:
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text
