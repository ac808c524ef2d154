"""Which two columns hold the ends of the edges: each pair is a reading, with its evidence."""

import re
from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from linkgame.files.labels import distinct_names
from linkgame.files.options import ReadOptions
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import MISSING, is_date, is_number, number
from linkgame.files.tables.readings import DECISIVE, Reading
from linkgame.files.tables.table import Texts
from linkgame.files.wording import quoted
from linkgame.graph import Floats

_BRACKETS = re.compile(r"[^\n]*:\n.*|(\([^)]*|\[[^\]]*)\n.*")  # `1: 2` or `(1, 2)`, cut in two
_RELATION = re.compile(
    r"(?i)<?[-=]+[>|]?|→|p[pdrm]|[cr][rc]|g[li]|mp|[_/].*|.*[ _-](at|in|of|to|by|with|for|on|from)"
    r"|(is|has|was)[ _-].*|(?-i:[a-z]+(At|In|Of|To|By|With|For|On)|(is|has|was)[A-Z].*)"
    r"|(know|like|love|follow|own|cite|treat|cause|bind|activate|inhibit|regulate|interact|use)s"
)


_FIRST = 6  # the points of the first two columns
_ROW_NUMBERS, _FLAGS = "numbers the rows", "holds only 0 and 1"
_MATCH = 3  # the points from which two columns clearly hold the same nodes


class Overlap(NamedTuple):
    """How the names in two columns compare. A loop is a row with the same name in both."""

    rows: int
    sizes: tuple[int, int]
    shared: int
    loops: int
    loops_by_chance: float

    @classmethod
    def of(cls, ends: Texts) -> "Overlap":
        codes = ends.codes[~ends.equal("").any(axis=1)] if "" in ends.values[:1] else ends.codes
        left, right = (np.bincount(side, minlength=len(ends.values)) for side in codes.T)
        sizes = int(np.count_nonzero(left)), int(np.count_nonzero(right))
        loops = int(np.count_nonzero(codes[:, 0] == codes[:, 1]))
        chance = int(left @ right) / max(len(codes), 1)
        return cls(len(codes), sizes, int(np.count_nonzero(left * right)), loops, chance)

    @property
    def has_chance_loops(self) -> bool:
        """Columns of edges seldom agree in a row, while unrelated numbers do so by chance."""
        return self.loops > 0 and 3 * self.loops >= self.loops_by_chance


class Column(NamedTuple):
    """`numbers` is None for words. `objection` says why the column may not hold nodes.

    `is_no_node` marks a firm objection: dates, fractions or the name of an attribute.
    """

    texts: Texts
    numbers: Floats | None
    objection: str
    is_no_node: bool


def propose(frame: Frame, options: ReadOptions) -> Iterator[Reading]:
    first, named = frame.first_pair(), _named_pair(frame)
    first = named if named and {*named} == {*first} else first
    needed = {*first, *(named or ())}
    columns = {c: _profile(frame, c) for c in sorted({*frame.sample, *needed})}
    if options.weight is not None and not options.unweighted and len(columns) > 2:
        weight = frame.position(options.weight)
        columns = {c: column for c, column in columns.items() if c != weight or c in needed}
    pairs = [pair for pair in combinations(columns, 2) if not named or {*pair} != {*named}]
    pairs = [named, *pairs] if named else pairs
    overlaps = _overlaps(frame, columns, pairs, named or first)
    matches = {pair: _match(overlaps[pair], *(columns[c] for c in pair)) for pair in pairs}
    relation_points, relation = (0, "") if named else relation_evidence(frame)
    if not named:
        _mark_categories(frame, columns, overlaps, matches)
    likely = tuple(c for c in columns if not columns[c].objection and c >= first[0])[:2]
    alike = next(
        (p for p in headers.counterparts(frame.header) if p == first or matches.get(p, 0) > 1), None
    )
    cut_names = _ragged_line(frame)
    is_spaced = frame.body.delimiter == " " and len(columns) > 3 and not frame.header
    if is_spaced and matches[first] < _MATCH and (1, 3) in pairs and overlaps[1, 3].shared:
        are_words = all(column.numbers is None for column in list(columns.values())[:4])
        cut_names = cut_names or "names of two words need quotes" * are_words

    for place, pair in enumerate(pairs):
        left, right = (columns[column] for column in pair)
        match, titles = matches[pair], [frame.name(column) for column in pair]
        reading = Reading(
            f"edges in {frame.title(*pair)}",
            {"columns": tuple(map(frame.option, pair))},
            is_usual=pair in (first, named),
        ).add(match, "they share names")
        are_kinds = all(map(headers.names_nodes, titles))
        if pair == named:
            _add_names(reading, frame, pair, match > 1, is_contested=likely == first != pair)
        elif pair == first:
            reading.add(_FIRST, "they come first").add(3, "an option says so", options.format)
            reading.add(2, "their names are kinds of node", are_kinds)
            reading.add(-4, relation, relation_points >= _FIRST)
            _add_punctuation(reading, frame, pair)
        else:
            are_words = left.numbers is None and right.numbers is None
            are_words &= bool(frame.header) or len(columns[first[0]].texts.values) > 1
            is_varied = match >= 2 or min(overlaps[pair].sizes) > 3 or overlaps[pair].rows < 12
            points = 2 * (match >= _MATCH) + 4 * (are_kinds and is_varied) or 1.5 * (
                are_words or are_kinds
            )
            reading.add(points, "they are the first that look like nodes", pair == likely)
            reading.add(relation_points, relation, pair == (first[0], first[1] + 1))
            is_copy = match > 1 and any(overlaps[p] == overlaps[pair] for p in pairs[:place])
            reading.add(-3, "earlier columns hold the same edges", is_copy)
        is_mixed = (left.numbers is None) != (right.numbers is None)
        if pair != named and (len(columns) > 2 or frame.header or is_mixed):
            reading.add(4, "their names belong together", pair == alike)
            _add_objections(reading, frame, pair, columns, overlaps[pair], match)
        yield reading.add(-2 * DECISIVE, cut_names, cut_names)


def _overlaps(
    frame: Frame, columns: dict[int, Column], pairs: list[Pair], main: Pair
) -> dict[Pair, Overlap]:
    """Each pair is compared in the sample, and the likely ones in all rows."""
    overlaps = {pair: Overlap.of(_joined(*(columns[c] for c in pair))) for pair in pairs}
    left, right = (columns[c] for c in main)
    if len(frame.body) > len(left.texts.codes):
        overlaps[main] = Overlap.of(frame.ends(main))
        if _match(overlaps[main], left, right) < _MATCH:
            varied = [
                c for c, col in columns.items() if len(col.texts.values) > 9 and not col.objection
            ]
            likely = {*combinations(varied[:3], 2), *islice(headers.counterparts(frame.header), 1)}
            for pair in likely.intersection(pairs) - {main}:
                overlaps[pair] = Overlap.of(frame.body.columns(*pair))
    return overlaps


def _mark_categories(
    frame: Frame,
    columns: dict[int, Column],
    overlaps: dict[Pair, Overlap],
    matches: dict[Pair, float],
) -> None:
    """Object to types, layers and counts, which have fewer values than the columns of nodes."""
    first, best = frame.first_pair(), max(matches, key=matches.__getitem__)
    nodes = min(overlaps[best].sizes) if matches[best] >= max(2, matches[first] + 0.5) else 0
    starts_with_words = bool(frame.header) and columns[first[0]].numbers is None
    for c, column in columns.items():
        size, rows = len(column.texts.values), len(column.texts.codes)
        is_type = nodes > 5 and 5 * size <= 3 * nodes and c not in best
        is_count = starts_with_words and column.numbers is not None and 4 * size < rows
        if (is_type or is_count) and not (column.objection or headers.names_nodes(frame.name(c))):
            columns[c] = column._replace(objection="has few values")


def relation_evidence(frame: Frame) -> tuple[float, str]:
    """Whether the rows are triples, with a relation between the two nodes: `Ana works_at Orbix`."""
    start, middle = frame.first_pair()
    subjects, relations, objects = (
        set(frame.sample.get(column, ())) - {""} for column in (start, middle, middle + 1)
    )
    reason = f"{frame.title(middle)} holds relations such as {quoted(min(relations, default=''))}"
    if not (objects and relations) or any(map(is_number, relations)):
        return 0, reason
    if all(map(is_number, objects)) > all(map(is_number, subjects)):
        return 0, reason
    if not relations.isdisjoint(subjects | objects) or all(map(is_date, objects)):
        return 0, reason
    if 2 * sum(bool(_RELATION.fullmatch(word[:200])) for word in relations) >= len(relations):
        return _FIRST, reason
    is_few = 4 * len(relations) <= min(len(subjects), len(objects))
    return (_FIRST - 1) * (is_few and headers.node_kind(frame.name(middle)) is None), reason


def _named_pair(frame: Frame) -> Pair | None:
    """Of `V1, V2, V3` or of three authors, no two are named as the ends."""
    named = headers.endpoint_columns(frame.header)
    long_series = [group for group in headers.series(frame.header) if len(group) > 2]
    return None if named and any(named[0] in group for group in long_series) else named


def _profile(frame: Frame, column: int) -> Column:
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
        _FLAGS: len(cells) > 4 and {*map(number, texts.values[:3])} == {0, 1},
        _ROW_NUMBERS: is_numeric
        and is_counter
        and (column <= frame.first_pair()[1] or len(cells) > 7),
    }
    objection = next(filter(objections.get, objections), "")
    numbers = texts.numbers(blank=np.nan) if is_numeric else None
    return Column(texts, numbers, objection, any(firm.values()))


def _joined(left: Column, right: Column) -> Texts:
    values, codes = distinct_names(left.texts.values + right.texts.values)
    offset = len(left.texts.values)
    return Texts(values, codes[np.column_stack([left.texts.codes, right.texts.codes + offset])])


def _match(overlap: Overlap, left: Column, right: Column) -> float:
    """The evidence that two columns hold the same nodes. Alone, it never beats the first two."""
    share = overlap.shared / max(*overlap.sizes, 1)
    if not share or 3 * overlap.loops > overlap.rows:
        return min(share, 1 if overlap.shared > 2 else 0)
    u, v = left.numbers, right.numbers
    if u is None or v is None or (_are_ids(u) and _are_ids(v)):
        is_category = overlap.has_chance_loops and 8 * overlap.loops > overlap.rows
        return 2 * share if is_category else min(12 * share, 4) + 1.5 * share
    # Small numbers are shared by chance. Edges also avoid loops, and often put the lower id first.
    if overlap.has_chance_loops:
        return 1.9 * share
    is_ordered = overlap.rows > 7 and bool((u < v).all() or (u > v).all())
    surprise = min(overlap.loops_by_chance + 2 * is_ordered, 3) * min(2 * share, 1)
    return min(3 * share + surprise, 5.5) * min(overlap.shared / 5, 1)


def _are_ids(numbers: Floats) -> bool:
    """Whether the numbers are too large to be counts, and are not years."""
    return bool(
        (numbers > 99).any() and not (numbers < 100).any() and (abs(numbers - 1950) > 150).any()
    )


def _add_names(
    reading: Reading, frame: Frame, pair: Pair, shares: bool, is_contested: bool
) -> None:
    """`from` and `to` may be dates, and a `source` after the `target` may be a database."""
    cells = [cell for column in pair for cell in frame.sample.get(column, ()) if cell]
    are_dates = all(is_date(c) or re.fullmatch(r"(19|20)\d\d", c) for c in cells)
    is_provenance = pair[0] > pair[1] == frame.first_pair()[1] and not shares
    if is_contested and cells and (are_dates or is_provenance):
        reading.evidence.clear()
        reading.add(_FIRST + 1, "the header names them").add(-2, "they may not hold nodes")
    else:
        is_plain = headers.endpoint_columns(frame.header, plain_only=True)
        reading.add(DECISIVE if is_plain else 15, "the header names them")


def _add_objections(
    reading: Reading,
    frame: Frame,
    pair: Pair,
    columns: dict[int, Column],
    overlap: Overlap,
    match: float,
) -> None:
    left, right = (columns[column] for column in pair)
    if (column := next((c for c in pair if columns[c].objection), None)) is not None:
        is_firm = len(columns) > 2 and match < _MATCH and (left.is_no_node or right.is_no_node)
        points: float = -_FIRST if is_firm else -4
        if match >= 1:  # Keep it among the offers.
            points = max(points, 0.5 - reading.score)
        reading.add(points, f"{frame.title(column)} {columns[column].objection}")
    titles = [frame.name(column).casefold() for column in pair]
    if match < 1.5 and overlap.rows > 4 and min(overlap.sizes) > 1:
        distinct = len(np.unique(left.texts.codes * len(right.texts.values) + right.texts.codes))
        is_alias = overlap.sizes == (distinct,) * 2 or 10 * min(overlap.sizes) > 9 * overlap.rows
        is_mixed = (left.numbers is None) != (right.numbers is None)
        is_key = left.objection == _ROW_NUMBERS or titles[0] in ("id", "name", "node")
        is_key = overlap.sizes[0] == overlap.rows and (is_key or bool(right.objection))
        is_described = bool(frame.header) or len(columns) > 3 or is_mixed
        is_list = is_described and (is_alias or (is_key and len(columns) > 2))
        reading.add(-_FIRST - 1, "each name has one partner, as in a table of nodes", is_list)
    are_flags = left.objection == right.objection == _FLAGS
    reading.add(-DECISIVE, "the only nodes would be 0 and 1", are_flags)
    is_wide = not frame.header and len(columns) > max(6, len(frame.body))
    reading.add(-5, "the table has more columns than rows", is_wide)
    reading.add(-DECISIVE, "Id and Label head a table of nodes", titles == ["id", "label"])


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
    # Some files name a whole list of numbers in their last heading.
    has_features = body.widths.min() == body.widths.max() > width + 1
    if has_features and all(map(is_number, body.row(0)[width - 1 :])):
        return ""
    if not longer or (
        width == 2 and not longer.filled(3).any() and all(map(is_number, longer.columns(2).values))
    ):
        return ""
    return (
        f"line {longer.lines[0]} has {len(longer.row(0))} cells where "
        f"{'the header has' if frame.header else 'other lines have'} {width}, so a name there may "
        "need quotes"
    )
