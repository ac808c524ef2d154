"""What a column holds, and what graph two columns would make."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkgame.files.labels import distinct_names, form
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame
from linkgame.files.tables.numbers import MISSING, is_date, is_number, is_yes_or_no, number
from linkgame.files.tables.table import Texts
from linkgame.graph import Floats

ROW_NUMBERS, KEY = "numbers the rows", "differs in every row"
ATTRIBUTE, FLAGS = "is named like an attribute", "holds only 0 and 1"
DATES, FRACTIONS, ANSWERS = "holds dates", "holds measurements", "holds only yes and no"
TIMES = "holds times"
VALUES = {DATES, FRACTIONS, ANSWERS}
FIRM = {ATTRIBUTE, *VALUES}  # the objections that can rule a column out by themselves


@dataclass
class Column:
    """The sample of one column. All columns of a table share the `values` of their `texts`.

    `numbers` holds the first values, or is None for words. `objection` says why the column does
    not look like nodes. `suspicion` does too, but counts only if other columns look like edges.
    """

    name: str
    kind: int | None
    texts: Texts
    size: int
    numbers: Floats | None
    objection: str
    suspicion: str

    @property
    def holds_ids(self) -> bool:
        """Whether it holds words, or numbers that are too large to be counts and are not years."""
        if (numbers := self.numbers) is None:
            return True
        return bool((numbers >= 100).all() and (abs(numbers - 1950) > 150).any())

    @property
    def may_name_nodes(self) -> bool:
        is_large = self.numbers is None or (self.holds_ids and self.numbers.max(initial=0) > 999)
        return is_large or headers.names_nodes(self.name)

    @property
    def forms(self) -> set[str]:
        return {form(self.texts.values[code]) for code in self.texts.codes[:100]}


def of_columns(frame: Frame) -> dict[int, Column]:
    values, codes = distinct_names([cell for cells in frame.sample.values() for cell in cells])
    coded = codes.reshape(len(frame.sample), -1)
    return {c: _profile(frame, c, Texts(values, coded[i])) for i, c in enumerate(frame.sample)}


def _profile(frame: Frame, column: int, texts: Texts) -> Column:
    name, cells = frame.name(column), frame.sample[column]
    size = len(set(cells))
    top = [cell for row in frame.body.head.values() for cell in row[column : column + 1]]
    filled = [c for c in cells[:: len(cells) // 100 + 1] if c and c.casefold() not in MISSING]
    values, steps = (
        np.array(list(map(number, filled))),
        np.diff([number(c) for c in top if is_number(c)]),
    )
    is_numeric = bool(np.isfinite(values).all())
    is_epoch = ((values > 6e8) & (values < 2.2e9) | (values > 6e11) & (values < 2.2e12)).all()
    ticks = steps[steps != 0]
    is_clock = len(ticks) > 3 and ticks.min() > 1 and not (ticks % ticks.min()).any()
    is_counter = is_numeric and {*steps} == {1} and 2 < size == len(cells)
    objections = {
        DATES: filled and all(map(is_date, filled)),
        FRACTIONS: is_numeric and (values % 1).any(),
        ANSWERS: len({*filled}) > 1 and all(map(is_yes_or_no, filled)),
        ATTRIBUTE: headers.is_attribute(name),
        "is the id of each row": is_counter and headers.counts_rows(name),
        "is mostly blank": 2 * cells.count("") > len(cells),
        TIMES: is_numeric and is_epoch,
        "rises in fixed steps, as times do": is_numeric and is_clock,
        "holds years": is_numeric and size > 2 and (abs(values - 1975) < 75).all(),
        "holds negative numbers": is_numeric and (values < 0).any(),
        FLAGS: len(cells) > 2 and size == 2 and {*values} == {0, 1},
    }
    suspicions = {
        "never changes": size == 1 < len(cells),
        ROW_NUMBERS: is_counter,
        "holds lists": 3 * sum(";" in cell or "|" in cell for cell in filled) > len(filled),
        KEY: 4 < size == len(cells) and frame.is_key(column),
    }
    reasons = (next(filter(found.get, found), "") for found in (objections, suspicions))
    numbers = values if is_numeric else None
    return Column(name, headers.node_kind(name), texts, size, numbers, *reasons)


class Overlap:
    """How the names in two columns compare. A loop is a row with the same name in both."""

    def __init__(self, ends: Texts) -> None:
        is_complete = "" not in ends.values[:1]
        self.codes = ends.codes if is_complete else ends.codes[(ends.codes > 0).all(axis=1)]
        left, right = (np.bincount(side, minlength=len(ends.values)) for side in self.codes.T)
        self.rows = len(self.codes)
        self.sizes = int(np.count_nonzero(left)), int(np.count_nonzero(right))
        self.shared = int(np.count_nonzero(left * right))
        self.loops = int(np.count_nonzero(self.codes[:, 0] == self.codes[:, 1]))
        self.loops_by_chance = int(left @ right) / max(self.rows, 1)

    @property
    def has_chance_loops(self) -> bool:
        """Columns of edges seldom agree in a row, while unrelated numbers do so by chance."""
        return self.loops > 0 and 3 * self.loops >= self.loops_by_chance

    @cached_property
    def distinct(self) -> int:
        """The number of different rows."""
        keys = np.sort(self.codes[:, 0].astype(np.int64) << 32 | self.codes[:, 1])
        return int(np.count_nonzero(np.diff(keys, prepend=-1)))

    @property
    def waste(self) -> float:
        """About what share of the rows adds no edge, as a loop or a repeat."""
        return 1 - (self.distinct - self.loops) / max(self.rows, 1)

    @property
    def is_one_to_one(self) -> bool:
        """Whether nearly every name has its own partner, as an id has its label."""
        return 10 * min(self.sizes) > 9 * self.distinct


class Pairing(Overlap):
    """Two columns as the ends of edges, in a table of `height` rows.

    They are judged by their sample, unless `ends` gives all their rows.
    """

    def __init__(self, left: Column, right: Column, height: int, ends: Texts | None = None) -> None:
        codes = np.column_stack([left.texts.codes, right.texts.codes])
        super().__init__(ends := ends or Texts(left.texts.values, codes))
        self.left, self.right = left, right
        self.are_kinds = headers.names_nodes(left.name) and headers.names_nodes(right.name)
        self.is_mixed = (left.numbers is None) != (right.numbers is None)
        self.objection = left.objection or right.objection
        self.has_counter = ROW_NUMBERS in (left.suspicion, right.suspicion)
        # A sample shows fewer of the shared names, the larger the table is.
        scale = 1 if self.has_counter else height / len(ends.codes)
        self.holds_ids = left.holds_ids and right.holds_ids and not self._is_crowded(scale)
        self.share = min(self.shared * scale, *self.sizes) / max(*self.sizes, 1)
        self.match = self._match()

    @property
    def is_two_mode(self) -> bool:
        """Whether the columns could be two kinds of node, each with several partners."""
        is_varied = min(self.sizes) > 1 and self.distinct > max(self.sizes)
        may_be_nodes = self.left.may_name_nodes and self.right.may_name_nodes
        return is_varied and may_be_nodes and not (self.objection or self.is_one_to_one)

    @property
    def is_description(self) -> bool:
        """Whether the right column follows from the left one, as a gene's symbol or family does."""
        is_related = self.is_one_to_one or headers.have_one_subject(self.left.name, self.right.name)
        is_function = 10 * self.distinct < min(11 * self.sizes[0], 8 * self.rows)
        return is_related and is_function and 10 * self.shared < self.sizes[1]

    def _is_crowded(self, scale: float) -> bool:
        """Whether numbers are so round or so close that they may be shared by chance.

        Ids lie close too, but together they leave hardly a gap.
        """
        if (u := self.left.numbers) is None or (v := self.right.numbers) is None:
            return False
        same, above, below = (np.intersect1d(u + step, v) for step in (0, 1, -1))
        if 2 * np.count_nonzero(same % 5 == 0) > len(same) + 2:
            return True
        is_close = len(above) + len(below) >= max(len(same), 1)
        return is_close and np.ptp([*u, *v]) > 1.1 * scale * (sum(self.sizes) - self.shared)

    def _match(self) -> float:
        """The evidence that both hold the same nodes. Alone, it never beats the first two."""
        share = self.share
        if not share or 3 * self.loops > self.rows:
            return min(share, 1 if self.shared > 2 else 0)
        u, v = self.left.numbers, self.right.numbers
        if u is None or v is None or self.holds_ids:
            # One name may be chance, and two may be states such as `open` and `shut`.
            most = 1 if (self.shared == 1 or max(self.sizes) < 3) and self.rows > 4 else 4
            is_category = self.has_chance_loops and 8 * self.loops > self.rows
            return 2 * share if is_category else min(12 * share, most) + 1.5 * share
        # Small numbers are shared by chance. Edges also avoid loops, and are often ordered.
        if self.has_chance_loops:
            return 1.9 * share
        is_ordered = len(u) == len(v) > 7 and bool((u < v).all() or (u > v).all())
        surprise = min(self.loops_by_chance + 2 * is_ordered, 3) * min(2 * share, 1)
        return min(3 * share + surprise, 5.5) * min(self.shared / 5, 1)
