"""What a column holds, and what graph two columns would make."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkgame.files.labels import distinct_names
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame
from linkgame.files.tables.numbers import MISSING, is_date, number
from linkgame.files.tables.table import Texts
from linkgame.graph import Floats, Ints

ROW_NUMBERS, FLAGS = "numbers the rows", "holds only 0 and 1"


class Column(NamedTuple):
    """`numbers` is None for words. `objection` says why the column may not hold nodes.

    `is_no_node` marks a firm objection: dates, fractions or the name of an attribute.
    """

    texts: Texts
    numbers: Floats | None
    objection: str
    is_no_node: bool

    @property
    def are_ids(self) -> bool:
        """Whether it holds numbers that are too large to be counts, and are not years."""
        if (numbers := self.numbers) is None or (numbers < 100).any():
            return False
        return bool((abs(numbers - 1950) > 150).any())


def profile(frame: Frame, column: int) -> Column:
    cells = frame.sample.get(column) or [""] * len(next(iter(frame.sample.values()), ()))
    texts = Texts(*distinct_names(cells))
    filled = [cell for cell in cells[:100] if cell and cell.casefold() not in MISSING]
    top = np.array(list(map(number, filled)))
    is_numeric, steps = bool(np.isfinite(top).all()), np.diff(top[np.isfinite(top)])
    is_epoch = ((top > 6e8) & (top < 2.2e9) | (top > 6e11) & (top < 2.2e12)).all()
    ticks = steps[steps != 0]
    is_clock = len(ticks) > 3 and ticks.min() > 1 and not (ticks % ticks.min()).any()
    is_counter = {*steps} == {1} and 2 < len(texts.values) == len(cells)
    firm = {
        "is named like an attribute": headers.is_attribute(frame.name(column)),
        "holds dates": filled and all(map(is_date, filled)),
        "holds measurements": is_numeric and (top % 1).any(),
    }
    objections = firm | {
        "is mostly blank": 2 * cells.count("") > len(cells),
        "holds times": is_numeric and (is_epoch or is_clock),
        "holds negative numbers": is_numeric and (top < 0).any(),
        "never changes": len(cells) > 2 and len(texts.values) == 1,
        FLAGS: len(cells) > 4 and {*map(number, texts.values[:3])} == {0, 1},
        ROW_NUMBERS: is_numeric
        and is_counter
        and (column <= frame.first_pair()[1] or len(cells) > 7),
    }
    objection = next(filter(objections.get, objections), "")
    numbers = texts.numbers(blank=np.nan) if is_numeric else None
    return Column(texts, numbers, objection, any(firm.values()))


class Overlap(NamedTuple):
    """How the names in two columns compare. A loop is a row with the same name in both."""

    rows: int
    sizes: tuple[int, int]
    shared: int
    loops: int
    loops_by_chance: float

    @classmethod
    def of(cls, ends: Texts) -> "Overlap":
        codes = _complete_rows(ends)
        left, right = (np.bincount(side, minlength=len(ends.values)) for side in codes.T)
        sizes = int(np.count_nonzero(left)), int(np.count_nonzero(right))
        loops = int(np.count_nonzero(codes[:, 0] == codes[:, 1]))
        chance = int(left @ right) / max(len(codes), 1)
        return cls(len(codes), sizes, int(np.count_nonzero(left * right)), loops, chance)

    @property
    def has_chance_loops(self) -> bool:
        """Columns of edges seldom agree in a row, while unrelated numbers do so by chance."""
        return self.loops > 0 and 3 * self.loops >= self.loops_by_chance


@dataclass
class Pairing:
    """Two columns as the ends of edges. `ends` holds their sample or all their rows."""

    left: Column
    right: Column
    ends: Texts

    @classmethod
    def of_sample(cls, left: Column, right: Column) -> "Pairing":
        values, codes = distinct_names(left.texts.values + right.texts.values)
        places = np.column_stack([left.texts.codes, right.texts.codes + len(left.texts.values)])
        return cls(left, right, Texts(values, codes[places]))

    @cached_property
    def overlap(self) -> Overlap:
        return Overlap.of(self.ends)

    @cached_property
    def distinct(self) -> int:
        """The number of different rows."""
        u, v = _complete_rows(self.ends).T
        keys = np.sort(u.astype(np.int64) * len(self.ends.values) + v)
        return int(np.count_nonzero(np.diff(keys, prepend=-1)))

    @property
    def waste(self) -> float:
        """About what share of the rows adds no edge, as a loop or a repeat."""
        return 1 - (self.distinct - self.overlap.loops) / max(self.overlap.rows, 1)

    @property
    def is_mixed(self) -> bool:
        return (self.left.numbers is None) != (self.right.numbers is None)

    @property
    def are_words(self) -> bool:
        return self.left.numbers is None and self.right.numbers is None

    @cached_property
    def match(self) -> float:
        """The evidence that both hold the same nodes. Alone, it never beats the first two."""
        overlap = self.overlap
        share = overlap.shared / max(*overlap.sizes, 1)
        if not share or 3 * overlap.loops > overlap.rows:
            return min(share, 1 if overlap.shared > 2 else 0)
        u, v = self.left.numbers, self.right.numbers
        if u is None or v is None or (self.left.are_ids and self.right.are_ids):
            is_category = overlap.has_chance_loops and 8 * overlap.loops > overlap.rows
            return 2 * share if is_category else min(12 * share, 4) + 1.5 * share
        # Small numbers are shared by chance. Edges also avoid loops, and are often ordered.
        if overlap.has_chance_loops:
            return 1.9 * share
        is_ordered = overlap.rows > 7 and bool((u < v).all() or (u > v).all())
        surprise = min(overlap.loops_by_chance + 2 * is_ordered, 3) * min(2 * share, 1)
        return min(3 * share + surprise, 5.5) * min(overlap.shared / 5, 1)


def _complete_rows(ends: Texts) -> Ints:
    return ends.codes[~ends.equal("").any(axis=1)] if "" in ends.values[:1] else ends.codes
