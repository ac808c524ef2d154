"""Which two columns hold the ends of the edges: each pair is a reading, with its evidence."""

import re
from dataclasses import replace
from itertools import combinations, islice

from linkgame.files.options import ReadOptions, setting
from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import is_date, is_number
from linkgame.files.tables.profiles import FLAGS, ROW_NUMBERS, Column, Pairing, profile
from linkgame.files.tables.readings import CLEAR_LEAD, DECISIVE, Reading
from linkgame.files.wording import quoted

_BRACKETS = re.compile(r"[^\n]*:\n.*|(\([^)]*|\[[^\]]*)\n.*")  # `1: 2` or `(1, 2)`, cut in two
_RELATION = re.compile(
    r"(?i)<?[-=]+[>|]?|→|p[pdrm]|[cr][rc]|g[li]|mp|[_/].*|.*[ _-](at|in|of|to|by|with|for|on|from)"
    r"|(is|has|was)[ _-].*|(?-i:[a-z]+(At|In|Of|To|By|With|For|On)|(is|has|was)[A-Z].*)"
    r"|(know|like|love|follow|own|cite|treat|cause|bind|activate|inhibit|regulate|interact|use)s"
)
_FIRST = 6  # the points of the first two columns
_MATCH = 3  # the points from which two columns clearly hold the same nodes
_NO_MATCH = 1.5  # Below this, they share names only by chance.


def propose(frame: Frame, options: ReadOptions) -> list[Reading]:
    first, named = frame.first_pair(), headers.endpoint_columns(frame.header)
    named = None if named and _in_series(frame, named) else named
    first = named if named and {*named} == {*first} else first
    needed = {*first, *(named or ())}
    columns = {c: profile(frame, c) for c in sorted({*frame.sample, *needed})}
    if options.weight is not None and not options.unweighted and len(columns) > 2:
        weight = frame.position(options.weight)
        columns = {c: column for c, column in columns.items() if c != weight or c in needed}
    pairings = _pairings(frame, columns, named, first)
    relation_points, relation = (0, "") if named else relation_evidence(frame)
    if not named:
        _mark_categories(frame, columns, pairings)
    likely = tuple(c for c in columns if not columns[c].objection and c >= first[0])[:2]
    matching = {first, *(pair for pair, pairing in pairings.items() if pairing.match > 1)}
    hinted = (pair for pair in headers.counterparts(frame.header) if not _in_series(frame, pair))
    alike = next(filter(matching.__contains__, hinted), None)
    cut_names = _ragged_line(frame)
    is_spaced = frame.body.delimiter == " " and len(columns) > 3 and not frame.header
    if is_spaced and pairings[first].match < _MATCH and (1, 3) in pairings:
        are_words = all(column.numbers is None for column in list(columns.values())[:4])
        if are_words and pairings[1, 3].overlap.shared:
            cut_names = cut_names or "names of two words need quotes"

    readings: dict[Pair, Reading] = {}
    for pair, pairing in pairings.items():
        match, overlap = pairing.match, pairing.overlap
        reading = Reading(
            f"edges in {frame.title(*pair)}",
            {"columns": tuple(map(frame.option, pair))},
            is_usual=pair in (first, named),
        ).add(match, "they share names")
        are_kinds = all(headers.names_nodes(frame.name(column)) for column in pair)
        if pair == named:
            _add_names(reading, frame, pair, match > 1, is_contested=likely == first != pair)
        elif pair == first:
            reading.add(_FIRST, "they come first").add(3, "an option says so", options.format)
            reading.add(2, "their names are kinds of node", are_kinds)
            reading.add(-4, relation, relation_points >= _FIRST)
            reading.add(-5, "lone cells head blocks of rows", match < _MATCH and _has_blocks(frame))
            _add_punctuation(reading, frame, pair)
        else:
            are_words = pairing.are_words
            are_words &= bool(frame.header) or len(columns[first[0]].texts.values) > 1
            is_varied = match >= 2 or min(overlap.sizes) > 3 or overlap.rows < 12
            points = 2 * (match >= _MATCH) + 4 * (are_kinds and is_varied) or 1.5 * (
                are_words or are_kinds
            )
            reading.add(points, "they are the first that look like nodes", pair == likely)
            reading.add(relation_points, relation, pair == (first[0], first[1] + 1))
            is_copy = match > 1 and any(pairings[p].overlap == overlap for p in readings)
            reading.add(-3, "earlier columns hold the same edges", is_copy)
        if pair != named and (len(columns) > 2 or frame.header or pairing.is_mixed):
            reading.add(4, "their names belong together", pair == alike)
            _add_objections(reading, frame, pair, columns, match)
            if reading.score > 0 and match < _NO_MATCH:
                _add_shape(reading, frame, pair, pairing, is_named=are_kinds or pair == alike)
        readings[pair] = reading.add(-2 * DECISIVE, cut_names, cut_names)
    if not (named or alike or options.format):
        _contest_position(frame, columns, pairings, readings)
        _contest_chance(frame, pairings, readings)
    if all(reading.score < CLEAR_LEAD for reading in readings.values()):
        for pair, pairing in pairings.items():  # Find something to offer in the refusal.
            if not readings[pair].evidence and pairing.distinct not in pairing.overlap.sizes:
                readings[pair].add(1 - pairing.waste, "they may be two kinds of node")
    return list(readings.values())


def _pairings(
    frame: Frame, columns: dict[int, Column], named: Pair | None, first: Pair
) -> dict[Pair, Pairing]:
    """Each pair is compared in the sample, and the likely ones in all rows."""
    pairs = [pair for pair in combinations(columns, 2) if not named or {*pair} != {*named}]
    pairs, main = [named, *pairs] if named else pairs, named or first
    pairings = {(i, j): Pairing.of_sample(columns[i], columns[j]) for i, j in pairs}
    if len(frame.body) > len(pairings[main].ends.codes):
        pairings[main] = replace(pairings[main], ends=frame.ends(main))
        if pairings[main].match < _MATCH:
            varied = [
                c for c, col in columns.items() if len(col.texts.values) > 9 and not col.objection
            ]
            likely = {*combinations(varied[:3], 2), *islice(headers.counterparts(frame.header), 1)}
            for pair in likely.intersection(pairs) - {main}:
                pairings[pair] = replace(pairings[pair], ends=frame.body.columns(*pair))
    return pairings


def _mark_categories(
    frame: Frame, columns: dict[int, Column], pairings: dict[Pair, Pairing]
) -> None:
    """Object to types, layers and counts, which have fewer values than the columns of nodes."""
    first = frame.first_pair()
    plausible = [pair for pair in pairings if not any(columns[c].objection for c in pair)]
    best = max(plausible, key=lambda pair: pairings[pair].match, default=first)
    is_better = pairings[best].match >= max(2, pairings[first].match + 0.5)
    is_better = is_better and (pairings[first].waste > 0 or pairings[first].match < _NO_MATCH)
    nodes = min(pairings[best].overlap.sizes) if is_better else 0
    starts_with_words = bool(frame.header) and columns[first[0]].numbers is None
    for c, column in columns.items():
        size, rows = len(column.texts.values), len(column.texts.codes)
        is_type = nodes > 5 and 5 * size <= 3 * nodes and c not in best
        is_count = starts_with_words and column.numbers is not None and 4 * size < rows
        is_count = is_count and not column.are_ids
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


def _in_series(frame: Frame, pair: Pair) -> bool:
    """Of `V1, V2, V3` or of three authors, no two are named as the ends."""
    return any(pair[0] in group for group in headers.series(frame.header) if len(group) > 2)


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
    reading: Reading, frame: Frame, pair: Pair, columns: dict[int, Column], match: float
) -> None:
    left, right = (columns[column] for column in pair)
    if (column := next((c for c in pair if columns[c].objection), None)) is not None:
        is_firm = len(columns) > 2 and match < _MATCH and (left.is_no_node or right.is_no_node)
        points: float = -_FIRST if is_firm else -4
        if match >= 1:  # Keep it among the offers.
            points = max(points, 0.5 - reading.score)
        reading.add(points, f"{frame.title(column)} {columns[column].objection}")
    titles = [frame.name(column).casefold() for column in pair]
    are_flags = left.objection == right.objection == FLAGS
    reading.add(-DECISIVE, "the only nodes would be 0 and 1", are_flags)
    is_wide = not frame.header and len(columns) > max(6, len(frame.body))
    reading.add(-5, "the table has more columns than rows", is_wide)
    reading.add(-DECISIVE, "Id and Label head a table of nodes", titles == ["id", "label"])


def _add_shape(
    reading: Reading, frame: Frame, pair: Pair, pairing: Pairing, *, is_named: bool
) -> None:
    """Judge the graph of two columns that share no names.

    Nodes and an attribute make separate stars, two names for one thing make separate edges, and
    the keys of a panel, such as country and year, make every possible edge.
    """
    left, right, width = pairing.left, pairing.right, len(frame.sample)
    rows, sizes = pairing.overlap.rows, pairing.overlap.sizes
    if rows < 5 or min(sizes) < 2 < max(sizes):
        return
    are_stars, has_key = pairing.distinct in sizes, rows in sizes
    is_alias = sizes == (pairing.distinct,) * 2 or 10 * min(sizes) > 9 * rows
    title = frame.name(pair[0]).casefold()
    is_key = left.objection == ROW_NUMBERS or title in ("id", "name", "node")
    is_key = is_key or (width > 3 and headers.is_id(frame.name(pair[0])))
    is_key = sizes[0] == rows and width > 2 and ((is_key and not is_named) or bool(right.objection))
    is_described = bool(frame.header) or width > 3 or pairing.is_mixed
    is_list = is_alias or is_key or (has_key and left.is_no_node != right.is_no_node)
    # Such a graph explains little of a table that is wide, or whose rows it mostly merges. Stars
    # around the first column are not suspect, since surveys of personal networks have that shape.
    explains_little = width > 5 or (width > 2 and pairing.waste > 0.5)
    is_poor = explains_little and rows > 9 and not is_named
    if (is_described and is_list) or (is_poor and pairing.distinct == sizes[0]):
        reading.add(-_FIRST - 1, "each name has one partner, as in a table of nodes")
    elif is_poor and pairing.distinct == sizes[0] * sizes[1] and not _has_zeros(frame, pair):
        reading.add(-_FIRST - 1, "every possible pair would be an edge")
    elif are_stars and not is_named:
        reading.doubt = (
            f"Each name in {frame.title(pair[pairing.distinct != sizes[0]])} has one partner, so "
            "the network is only separate stars. If the table describes nodes, it holds no edges."
            + f" If other columns hold them, set {setting('columns')}."
            * (width > 2)
        )


def _has_zeros(frame: Frame, pair: Pair) -> bool:
    """Whether a column of weights may say which pairs are edges."""
    return "0" in frame.sample.get(headers.weight_column(frame.header, pair) or pair[1] + 1, ())


def _contest_position(
    frame: Frame,
    columns: dict[int, Column],
    pairings: dict[Pair, Pairing],
    readings: dict[Pair, Reading],
) -> None:
    """Position does not settle it if other columns waste far fewer rows as loops and repeats."""
    first = frame.first_pair()
    usual, reading = pairings[first], readings[first]
    is_known = all(headers.names_nodes(frame.name(column)) for column in first)
    others = [c for c in columns if c > first[1] and not columns[c].objection]
    if is_known or not others or reading.score <= 0:
        return
    for pair, rival in pairings.items():
        if pair[1] not in others or columns[pair[0]].objection:
            continue
        is_triple = pair == (first[0], first[1] + 1) and rival.are_words and usual.are_words
        is_triple = (
            is_triple and usual.overlap.sizes[1] < rival.overlap.sizes[1] < rival.overlap.rows
        )
        is_credible = (is_triple and not usual.match) or rival.match >= max(2, usual.match)
        if is_credible and usual.waste > max(0.1, 3 * rival.waste):
            gap = reading.score - readings[pair].score
            readings[pair].add(gap - 1, "they make fewer loops and repeats", gap > 1)
    if usual.match < _NO_MATCH and any(columns[c].numbers is None for c in others):
        reading.doubt = reading.doubt or (
            f"The edges were taken from {frame.title(*first)}, only because they come first. If "
            f"that is wrong, set {setting('columns')}."
        )


def _contest_chance(
    frame: Frame, pairings: dict[Pair, Pairing], readings: dict[Pair, Reading]
) -> None:
    """Two counts may share small numbers by luck, so they must not win on that alone."""
    first, best = frame.first_pair(), max(readings, key=lambda pair: readings[pair].score)
    pairing, gap = pairings[best], readings[best].score - readings[first].score
    is_named = all(headers.names_nodes(frame.name(column)) for column in best)
    are_small = all(c.numbers is not None and not c.are_ids for c in (pairing.left, pairing.right))
    is_odd = pairing.overlap.loops > 0 or best[1] > best[0] + 1
    if frame.header and are_small and is_odd and not is_named and readings[best].score > 0:
        readings[first].add(gap - 1, "other columns may share small numbers by chance", gap > 1)


def _has_blocks(frame: Frame) -> bool:
    """Whether the row that was taken for a title is the first of many, each above its own rows."""
    is_lone = frame.body.widths == 1
    is_heading = is_lone[:-1] & ~is_lone[1:]
    return len(frame.lead) == 1 and is_heading.sum() == is_lone.sum() > 2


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
