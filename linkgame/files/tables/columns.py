"""Which two columns hold the ends of the edges: each pair is a reading, with its evidence."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from linkgame.files.labels import as_whole_numbers, distinct_names
from linkgame.files.options import ReadOptions
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import MISSING, is_number, number
from linkgame.files.tables.readings import DECISIVE, Reading
from linkgame.files.tables.table import Texts
from linkgame.files.wording import quoted

_DATE = re.compile(r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/. ]\w{1,3}[-/. ]\d{4}|\d\d?:\d\d)([ T:].*)?")
_BRACKETS = re.compile(r"[^\n]*:\n.*|(\([^)]*|\[[^\]]*)\n.*")  # `1: 2` or `(1, 2)`, cut in two
_RELATION = re.compile(
    r"(?i)<?[-=]+[>|]?|→|p[pdrm]|[cr][rc]|g[li]|mp|[_/].*|.*[ _-](at|in|of|to|by|with|for|on|from)"
    r"|(is|has|was)[ _-].*|(?-i:[a-z]+(At|In|Of|To|By|With|For|On)|(is|has|was)[A-Z].*)"
    r"|(know|like|love|follow|own|cite|treat|cause|bind|activate|inhibit|regulate|interact|use)s"
)


class Overlap(NamedTuple):
    """How the names in two columns compare. A loop is a row with the same name in both."""

    rows: int
    sizes: list[int]
    shared: int
    loops: int
    loops_by_chance: float

    @classmethod
    def of(cls, ends: Texts) -> "Overlap":
        codes = ends.codes[~ends.equal("").any(axis=1)] if "" in ends.values[:1] else ends.codes
        left, right = (np.bincount(side, minlength=len(ends.values)) for side in codes.T)
        sizes = [np.count_nonzero(left), np.count_nonzero(right), np.count_nonzero(left * right)]
        loops = int(np.count_nonzero(codes[:, 0] == codes[:, 1]))
        chance = int(left @ right) / max(len(codes), 1)
        return cls(len(codes), list(map(int, sizes[:2])), int(sizes[2]), loops, chance)

    @property
    def avoids_loops(self) -> bool:
        """Columns of edges seldom agree in a row, while unrelated numbers do so by chance."""
        return self.loops_by_chance >= 4 and 10 * self.loops < self.loops_by_chance

    @property
    def has_chance_loops(self) -> bool:
        return self.loops > 0 and 3 * self.loops >= self.loops_by_chance


class Column(NamedTuple):
    """`doubt` says why the column may hold something other than nodes."""

    texts: Texts
    is_numeric: bool
    doubt: str


def propose(frame: Frame, options: ReadOptions) -> Iterator[Reading]:
    first, named = frame.first_pair(), _named_pair(frame)
    columns = {c: _profile(frame, c) for c in sorted({*frame.sample, *first, *(named or ())})}
    if options.weight is not None and not options.unweighted and len(columns) > 2:
        weight = frame.position(options.weight)
        columns = {c: column for c, column in columns.items() if c != weight or c in first}
    undoubted = tuple(c for c in columns if not columns[c].doubt and c >= first[0])[:2]
    alike = next(headers.counterparts(frame.header), None)
    is_ragged = _ragged_line(frame)

    pairs = [pair for pair in combinations(columns, 2) if not named or {*pair} != {*named}]
    for pair in [named, *pairs] if named else pairs:
        left, right = (columns[column] for column in pair)
        # Only the likeliest pair is judged on all its rows, which have to be read anyway.
        is_likeliest = pair == (named or first)
        overlap = Overlap.of(frame.ends(pair) if is_likeliest else _joined(left, right))
        reading = Reading(
            f"edges in {frame.title(*pair)}",
            {"columns": tuple(map(frame.option, pair))},
            is_usual=is_likeliest or pair == first,
        )
        shares = _add_shared_names(reading, overlap, left, right, reading.is_usual)
        if pair == named:
            _add_names(reading, frame, pair, shares, is_contested=undoubted == first != pair)
        else:
            are_nouns = all(headers.node_kind(frame.name(c)) is not None for c in pair)
            are_words = not (left.is_numeric or right.is_numeric)
            if pair == first:
                reading.add(4, "they come first").add(3, "an option says so", options.format)
                reading.add(2, "their names are kinds of node", are_nouns)
            elif pair == undoubted and (shares or are_nouns or are_words):
                reading.add(2, "they are the first that look like nodes")
            reading.add(3, "their names belong together", pair == alike and shares)
            if len(columns) > 2 or frame.header:
                _add_doubts(reading, frame, pair, columns, overlap, shares)
            if pair == first:
                _add_punctuation(reading, frame, pair)
        if pair == (first[0], first[1] + 1) and not named:
            reading.add(*relation_evidence(frame))
        yield reading.add(-2 * DECISIVE, is_ragged, is_ragged)


def relation_evidence(frame: Frame) -> tuple[int, str]:
    """Whether the rows are triples, with a relation between the two nodes: `Ana works_at Orbix`."""
    start, middle = frame.first_pair()
    subjects, relations, objects = (
        set(frame.sample.get(column, ())) - {""} for column in (start, middle, middle + 1)
    )
    reason = f"{frame.title(middle)} holds relations such as {quoted(min(relations, default=''))}"
    if not (objects and relations) or any(map(is_number, relations)):
        return 0, reason
    if not relations.isdisjoint(subjects | objects):
        return 0, reason
    is_alike = all(map(is_number, objects)) <= all(map(is_number, subjects))
    if 2 * sum(bool(_RELATION.fullmatch(word[:200])) for word in relations) >= len(relations):
        return 7 * is_alike, reason
    is_few = len(relations) == 1 or 3 * len(relations) <= min(len(subjects), len(objects))
    is_varied = len(objects) > 1 and not all(map(_DATE.fullmatch, objects))
    return 3 * (is_few and is_alike and is_varied), reason


def _named_pair(frame: Frame) -> Pair | None:
    """Of `V1, V2, V3` or of three authors, no two are named as the ends."""
    named = headers.endpoint_columns(frame.header)
    long_series = [group for group in headers.series(frame.header) if len(group) > 2]
    return None if named and any(named[0] in group for group in long_series) else named


def _profile(frame: Frame, column: int) -> Column:
    cells = frame.sample.get(column) or [""] * len(next(iter(frame.sample.values()), ()))
    values, codes = distinct_names(as_whole_numbers(cells))
    filled = [cell for cell in cells[:100] if cell and cell.casefold() not in MISSING]
    numbers = [number(cell) for cell in filled]
    is_numeric = all(map(is_number, filled))
    steps = {b - a for a, b in pairwise(numbers)}
    doubts = {
        "is named like an attribute": headers.is_attribute(frame.name(column)),
        "is mostly blank": 2 * cells.count("") > len(cells),
        "holds times": all(map(_DATE.fullmatch, filled))
        or all(6e8 < n < 2.2e9 or 6e11 < n < 2.2e12 for n in numbers),
        "holds measurements": is_numeric and any(n % 1 or n < 0 for n in numbers),
        "never changes": len(cells) > 2 and len(values) == 1,
        "holds only yes or no": len(cells) > 4 and {*map(number, values[:3])} == {0, 1},
        "numbers the rows": steps == {1}
        and 2 < len(values) == len(cells)
        and column <= frame.first_pair()[1],
    }
    return Column(Texts(values, codes), is_numeric, next(filter(doubts.get, doubts), ""))


def _joined(left: Column, right: Column) -> Texts:
    values, codes = distinct_names(left.texts.values + right.texts.values)
    offset = len(left.texts.values)
    return Texts(values, codes[np.column_stack([left.texts.codes, right.texts.codes + offset])])


def _add_shared_names(
    reading: Reading, overlap: Overlap, left: Column, right: Column, is_expected: bool
) -> bool:
    """At most 5 points, so that shared names alone never overrule the first two columns."""
    share = overlap.shared / max(*overlap.sizes, 1)
    is_numeric = left.is_numeric and right.is_numeric
    if is_expected:
        shares = 10 * overlap.shared > min(overlap.sizes)
    else:  # Small numbers are shared by chance.
        are_small = is_numeric and max(map(len, left.texts.values[:9] or [""])) < 3
        shares = 3 * share >= 1 and overlap.shared >= 1 + is_numeric + are_small
    if not shares:
        return False
    if 3 * overlap.loops > overlap.rows or (is_numeric and overlap.has_chance_loops):
        reading.add(1, "they share names")
        return (is_expected and 3 * share >= 1) or (
            20 * overlap.loops < overlap.rows and share > 0.7
        )
    points = 2 + share + 2 * (overlap.avoids_loops or (is_expected and not is_numeric))
    reading.add(
        points + (not (is_numeric or is_expected or overlap.avoids_loops)), "they share names"
    )
    return True


def _add_names(
    reading: Reading, frame: Frame, pair: Pair, shares: bool, is_contested: bool
) -> None:
    """`from` and `to` may be dates, and a `source` after the `target` may be a database."""
    cells = [cell for column in pair for cell in frame.sample.get(column, ()) if cell]
    are_dates = all(_DATE.fullmatch(c) or re.fullmatch(r"(19|20)\d\d", c) for c in cells)
    is_provenance = pair[0] > pair[1] == frame.first_pair()[1] and not shares
    if is_contested and cells and (are_dates or is_provenance):
        reading.evidence.clear()
        reading.add(5, "the header names them").add(-2, "they may not hold nodes")
    else:
        is_plain = headers.endpoint_columns(frame.header, plain_only=True)
        reading.add(DECISIVE if is_plain else 11, "the header names them")


def _add_doubts(
    reading: Reading,
    frame: Frame,
    pair: Pair,
    columns: dict[int, Column],
    overlap: Overlap,
    shares: bool,
) -> None:
    left, right = (columns[column] for column in pair)
    is_first = pair == frame.first_pair()
    if doubted := [column for column in pair if columns[column].doubt]:
        doubt = columns[doubted[0]].doubt
        is_firm = len(columns) > 2 and left.doubt and not (left.is_numeric or shares)
        is_firm = is_firm and left.doubt != "never changes"
        reading.add(-4 if is_firm else -2, f"{frame.title(doubted[0])} {doubt}")
    elif left.is_numeric and not shares and len(columns) > 2:
        numbers = left.texts.numbers(blank=0)
        is_rising = (numbers[1:] >= numbers[:-1]).all()
        reading.add(-1, f"{frame.title(pair[0])} only rises, as times do", is_rising)
    if (
        not shares
        and overlap.rows > 4
        and overlap.sizes[0] > 1
        and (frame.header or overlap.sizes[1] > 1)
    ):
        is_matching = 10 * min(overlap.sizes) > 9 * overlap.rows
        is_alias = overlap.sizes[0] == overlap.sizes[1] == _distinct_pairs(left, right)
        is_plain = not frame.header and len(columns) < 4 and left.is_numeric == right.is_numeric
        is_key = left.doubt == "numbers the rows" or right.doubt or not is_first
        is_key = is_key or headers.words(frame.name(pair[0])) in (["id"], ["name"], ["node"])
        is_list = (is_matching or is_alias) and not is_plain
        is_list = is_list or (overlap.sizes[0] == overlap.rows and is_key and len(columns) > 2)
        reading.add(-5, "each name has one partner, as in a table of nodes", is_list)
    is_wide = not frame.header and len(columns) > max(6, len(frame.body))
    reading.add(-3, "the table has more columns than rows", is_wide)
    is_node_table = [frame.name(column).casefold() for column in pair] == ["id", "label"]
    reading.add(-9, "Id and Label head a table of nodes", is_node_table)


def _distinct_pairs(left: Column, right: Column) -> int:
    return len(np.unique(left.texts.codes * len(right.texts.values) + right.texts.codes))


def _add_punctuation(reading: Reading, frame: Frame, pair: Pair) -> None:
    ends = frame.ends(pair)
    rows = [[ends.values[code][:200] for code in row] for row in ends.codes[:30]]
    if rows and all(_BRACKETS.fullmatch("\n".join(row)) for row in rows):
        reading.add(
            -DECISIVE,
            f"line {frame.body.lines[0]} would join {quoted(rows[0][0])} to {quoted(rows[0][1])}",
        )


def _ragged_line(frame: Frame) -> str:
    """Rows of unequal length may hide a name that was cut in two, or a list of neighbours."""
    body, width = frame.body, len(frame.header)
    if not body or body.widths.max() <= max(width, 2):
        return ""
    width = width or int(body.widths[body.widths > 1].min())
    longer = body[body.widths > width]
    longer = longer[longer.filled(width) & (longer.initials(longer.firsts + width) != ord("#"))]
    if not longer or (
        width == 2 and not longer.filled(3).any() and all(map(is_number, longer.columns(2).values))
    ):
        return ""
    return (
        f"line {longer.lines[0]} has {len(longer.row(0))} cells where "
        f"{'the header has' if frame.header else 'other lines have'} {width}, so a name there may "
        "need quotes"
    )
