"""Which two columns hold the ends of the edges: each pair is a reading, with its evidence."""

import re
from collections.abc import Iterator

from linkgame.files.options import ReadOptions, setting
from linkgame.files.tables import headers, profiles
from linkgame.files.tables.candidates import MATCH, NO_MATCH, Candidates
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import is_date, is_number, number
from linkgame.files.tables.readings import DECISIVE, HINT, Reading
from linkgame.files.wording import quoted

_BRACKETS = re.compile(r"[^\n]*:\n.*|(\([^)]*|\[[^\]]*)\n.*")  # `1: 2` or `(1, 2)`, cut in two
_RELATION = re.compile(
    r"(?i)<?[-=]+[>|]?|→|p[pdrm]|[cr][rc]|g[li]|mp|[_/].*|.*[ _-](at|in|of|to|by|with|for|on|from)"
    r"|(is|has|was)[ _-].*|(?-i:[a-z]+(At|In|Of|To|By|With|For|On)|(is|has|was)[A-Z].*)"
    r"|(know|like|love|follow|own|cite|treat|cause|bind|activate|inhibit|regulate|interact|use)s"
)
_VALUES = {profiles.DATES, profiles.FRACTIONS, profiles.ANSWERS}
_FIRM = {profiles.ATTRIBUTE, *_VALUES}
_LIKE_OTHERS = "other columns hold the same numbers"
_MANY_ROWS = 100
_DOUBTFUL = 1.5  # too few points to win, but enough to stop another weak reading
_FIRST = 6  # the points of the first two columns


def propose(frame: Frame, options: ReadOptions) -> Iterator[Reading]:
    named, first = frame.named_pair, frame.first_pair
    needed = {*first, *(named or ())}
    if not needed <= frame.sample.keys():  # `edgelist` reports the blank cells.
        yield _reading(frame, named or first).add(DECISIVE, "they come first")
        return
    skipped = {*range(first[0]), frame.weight_position(options, named or ())} - needed
    known = Candidates(frame, skipped)
    relation, cut_names = relation_evidence(frame), _cut_names(known)
    for pair, pairing in known.pairs.items():
        if named and {*pair} == {*named}:
            reading = _by_header(known, named, pairing.match)
        else:
            reading = _by_position(known, relation) if pair == first else _by_content(known, pair)
            reading.add(3, "an option says so", options.format and pair == first)
            reading.add(*relation, pair == (first[0], first[1] + 1))
            reading.add(4, "their names belong together", pair == known.alike)
            _add_objection(reading, known, pair)
        yield reading.limit(min(reading.score / DECISIVE, HINT), cut_names, cut_names)


def _reading(frame: Frame, pair: Pair, match: float = 0) -> Reading:
    reading = Reading(f"edges in {frame.title(*pair)}", {"columns": tuple(map(frame.option, pair))})
    reading.is_usual = pair in (frame.first_pair, frame.named_pair)
    return reading.add(match, "they share names")


def relation_evidence(frame: Frame) -> tuple[float, str]:
    """Whether the rows are triples, with a relation between the two nodes: `Ana works_at Orbix`."""
    start, middle = frame.first_pair
    cells = [frame.sample.get(column, []) for column in (start, middle, middle + 1)]
    subjects, relations, objects = (set(column) - {""} for column in cells)
    reason = f"{frame.title(middle)} holds relations such as {quoted(min(relations, default=''))}"
    if not (objects and relations) or any(map(is_number, relations)):
        return 0, reason
    if all(map(is_number, objects)) != all(map(is_number, subjects)):
        return 0, reason
    are_values = all(is_date(cell) or number(cell) % 1 > 0 for cell in objects)
    if are_values or not relations.isdisjoint(subjects | objects):
        return 0, reason
    if 2 * sum(bool(_RELATION.fullmatch(word[:200])) for word in relations) >= len(relations):
        return _FIRST, reason
    # Unknown relations are few, and a subject repeats them with other objects.
    rows, is_kind = len(cells[0]), headers.node_kind(frame.name(middle)) is not None
    repeats, merged = (rows - len(set(zip(cells[0], other, strict=True))) for other in cells[1:])
    is_few = 2 * len(relations) <= min(len(subjects), len(objects)) and len(objects) < rows
    if 3 * len(subjects & objects) < len(objects):  # The objects may be amounts or remarks.
        is_few &= all(cells[2]) and not all(map(is_number, objects))
    return (_FIRST - 1) * (is_few and not is_kind and repeats > max(rows / 10, 3 * merged)), reason


def _by_header(known: Candidates, pair: Pair, match: float) -> Reading:
    """`from` may be a date, `n1` a size, and a `source` after the `target` a database."""
    frame, first = known.frame, known.first
    cells = (cell for column in pair for cell in frame.sample[column] if cell)
    are_dates = all(is_date(cell) or re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)
    is_provenance = pair[0] > pair[1] == first[1] and match <= 1
    is_open = {*pair} != {*first} and not known.pairs[first].objection
    points = DECISIVE if headers.endpoint_columns(frame.header, plain_only=True) else 15
    reading = _reading(frame, pair, match).add(points, "the header names them")
    is_second = known.matched == known.alike and (known.alike or pair) < pair
    are_sizes = is_second and bool(re.fullmatch(r"[nNxX][ _.]?\d", frame.name(pair[0])))
    is_doubted = are_sizes or (is_open and (are_dates or is_provenance))
    return reading.limit(5, "they may not hold nodes", is_doubted)


def _by_content(known: Candidates, pair: Pair) -> Reading:
    """Later columns win only if they hold the same nodes, or the header calls both nodes."""
    pairing, is_rival = known.pairs[pair], pair == known.rival
    match = pairing.match if is_rival or pairing.holds_ids else min(pairing.match / 3, HINT)
    reading = _reading(known.frame, pair, match)
    if is_rival and known.is_contested and (known.matched or pairing.are_kinds):
        is_sure = pairing.holds_ids or pairing.are_kinds or pair == known.alike
        reading.add(3 if is_sure else 2 * (match >= MATCH), "they look most like nodes")
    elif match < 0.5 and (is_rival or not pairing.is_one_to_one):  # These are only offered.
        is_open = {pairing.left.objection, pairing.right.objection} <= {"", profiles.ATTRIBUTE}
        points = (1 - pairing.waste + len({*pair} & {*known.likely})) / 4 + 0.7 * is_rival
        reading.add(points - match, "they may be two kinds of node", is_open)
    are_values = pairing.objection in _VALUES and pair != known.alike
    reading.limit(_DOUBTFUL, "they hold values, not names", are_values)
    if reading.score > HINT and not pairing.are_kinds:
        reading.limit(_DOUBTFUL, _LIKE_OTHERS, _similar_columns(known, pair) > 1)
        # Among many columns, some two share a few values.
        is_late = bool(known.frame.header) and pair[1] > known.first[1] + 2 and pair != known.alike
        is_plain = pairing.holds_ids and pairing.shared > 9 and match >= 4
        reading.limit(_DOUBTFUL, "that may be chance", is_late and not is_plain)
        reading.limit(
            _DOUBTFUL, "few rows would be connected", is_rival and _is_scattered(known, pair)
        )
    return reading.add(-4, "they follow from earlier columns", pair in known.copies)


def _similar_columns(known: Candidates, pair: Pair) -> int:
    """How many other columns hold the same numbers as these two, as in a table of counts."""
    pairing = known.pairs[pair]
    avoids_loops = pairing.loops_by_chance >= 3 and not pairing.has_chance_loops
    if pairing.holds_ids or avoids_loops or not (pairing.share and known.frame.header):
        return 0
    similar = (
        other
        for other, overlap in known.pairs.items()
        if {*other} & {*pair} and 2 * overlap.share > pairing.share
    )
    return len(set().union(*similar)) - 2


def _is_scattered(known: Candidates, pair: Pair) -> bool:
    """Positions and amounts repeat now and then, but make far more nodes than edges."""
    if known.columns[pair[0]].numbers is None or len(known.frame.body) < _MANY_ROWS:
        return False
    whole = profiles.Overlap(known.frame.columns(*pair))  # A sample of any graph is scattered.
    return sum(whole.sizes) - whole.shared > 1.3 * whole.distinct


def _by_position(known: Candidates, relation: tuple[float, str]) -> Reading:
    """The first two columns are the usual ones, unless they look like something else."""
    frame, first, pairing = known.frame, known.first, known.pairs[known.first]
    reading = _reading(frame, first, pairing.match).add(_FIRST, "they come first")
    reading.add(2, "their names are kinds of node", pairing.are_kinds)
    reading.add(-4, relation[1], relation[0] >= _FIRST)
    left, right = ([cell[:200] for cell in frame.sample[c][:30]] for c in first)
    if all(_BRACKETS.fullmatch(f"{u}\n{v}") for u, v in zip(left, right, strict=True)):
        reading.add(-DECISIVE, f"they would join {quoted(left[0])} to {quoted(right[0])}")
    are_flags = pairing.left.objection == pairing.right.objection == profiles.FLAGS
    reading.add(-DECISIVE, "the only nodes would be 0 and 1", are_flags and not pairing.are_kinds)
    is_named = pairing.are_kinds or first == known.alike
    if first[0] and not (is_named or pairing.holds_ids) and pairing.match < NO_MATCH:
        has_names = not all(is_number(c) or is_date(c) for c in frame.sample.get(first[0] - 1, ()))
        reading.limit(HINT, "the rows have names, as in a table of nodes", has_names)
    if pairing.has_chance_loops and not is_named:
        reading.limit(HINT, _LIKE_OTHERS, _similar_columns(known, first) > 2)
    is_twice = len(known.columns) > 2 and pairing.loops == pairing.rows > 3
    reading.limit(HINT, "they are the same column twice", is_twice)
    titles = [frame.name(column).casefold() for column in first]
    reading.add(-DECISIVE, "Id and Label head a table of nodes", titles == ["id", "label"])
    words = [c for c, column in known.columns.items() if column.numbers is None]
    is_wide = not (frame.header or words) and len(known.columns) > max(6, len(frame.body))
    reading.limit(HINT, "the table has more columns than rows", is_wide and pairing.match < MATCH)
    if pairing.match < MATCH and len(frame.lead) == 1:
        is_lone = frame.body.widths == 1
        has_blocks = (is_lone[:-1] & ~is_lone[1:]).sum() == is_lone.sum() > 2
        reading.add(-5, "lone cells head blocks of rows", has_blocks)
    if pairing.match < NO_MATCH and first != known.alike:
        if not pairing.are_kinds and any(c > first[1] for c in words):
            reading.doubt = (
                f"The edges were taken from {frame.title(*first)}, only because they come first. "
                f"If that is wrong, set {setting('columns')}."
            )
        _add_shape(reading, known)
    return reading


def _add_objection(reading: Reading, known: Candidates, pair: Pair) -> None:
    pairing, is_narrow = known.pairs[pair], len(known.columns) == 2
    objections = {pairing.left.objection, pairing.right.objection}
    if objections <= _FIRM and objections & _VALUES and min(pairing.sizes) > 4:
        is_chance = pairing.match < NO_MATCH or objections == {profiles.DATES}
        reading.limit(0.5, "both hold values, not names", is_chance)
    if is_narrow and not (known.frame.header or pairing.is_mixed):
        return
    for c in sorted(pair, key=lambda c: known.columns[c].objection not in _FIRM):
        if reason := known.columns[c].objection or known.columns[c].suspicion * known.is_contested:
            # Ten digits may also be an id, unless other columns look like edges.
            is_firm = reason in _FIRM or (reason == profiles.TIMES and known.matched is not None)
            is_firm &= not is_narrow and pairing.match < MATCH
            if known.columns[c].numbers is None and pairing.distinct > max(pairing.sizes):
                # Words such as types or regions may be a second kind of node.
                is_other = pairing.left.objection != pairing.right.objection
                is_firm &= reason in _VALUES or not is_other
            least = min(reading.score, HINT) / 2  # It stays among the offers.
            most = max(reading.score - (_FIRST + 1 if is_firm else 4), least)
            reading.limit(most, f"{known.frame.title(c)} {reason}")
            return


def _add_shape(reading: Reading, known: Candidates) -> None:
    """Judge the graph of the first two columns, which share no names.

    Nodes and an attribute make separate stars, two names for one thing make separate edges, and
    the keys of a panel, such as country and year, make every possible edge.
    """
    frame, pair, width = known.frame, known.first, len(known.columns)
    pairing = known.pairs[pair]
    rows, sizes, left, right = pairing.rows, pairing.sizes, pairing.left, pairing.right
    if rows < 4 or min(sizes) < 2 < max(sizes):
        return
    if pairing.is_one_to_one and (pairing.distinct > 4 or rows > 9 * pairing.distinct**2):
        is_renamed = left.kind == right.kind and left.forms != right.forms
        is_alias = is_renamed or None in (left.kind, right.kind)
        is_described = frame.header or width > 3 or pairing.is_mixed
        reading.limit(0.5, "each name has its own partner", is_alias and is_described)
    if right.kind is None and not pairing.are_kinds:
        later = [column for c, column in known.columns.items() if c > pair[0]]
        id_words = {"id", "node"} if right.holds_ids else {"id", "node", "name"}
        has_id = left.kind is None and id_words & {*headers.words(left.name)[-1:]}
        has_counts = frame.header and not any(column.holds_ids for column in later)
        describes = right.objection in _FIRM or (width > 2 and (has_id or has_counts))
        # Stars or a full grid explain little of a wide table, unless it is a list of members.
        is_wide = bool(frame.header) and width > 5 and rows > 9 and left.suspicion != profiles.KEY
        is_tree = 2 * pairing.shared >= sizes[1] and not right.objection
        is_list = (describes and sizes[0] == rows) or (is_wide and sizes[0] == rows)
        if is_list and not is_tree:
            reading.limit(0.5, "each name has one partner, as in a table of nodes")
        is_grid = pairing.distinct == sizes[0] * sizes[1] and not _has_zeros(frame, pair)
        reading.limit(0.5, "every possible pair would be an edge", is_wide and is_grid)
    if pairing.distinct in sizes and not pairing.are_kinds:
        reading.doubt = (
            f"Each name in {frame.title(pair[pairing.distinct != sizes[0]])} has one partner, so "
            "the network is only separate stars. If the table describes nodes, it holds no edges."
            f" If other columns hold them, set {setting('columns')}."
        )


def _has_zeros(frame: Frame, pair: Pair) -> bool:
    """Whether a column of weights may say which pairs are edges."""
    return "0" in frame.sample.get(headers.weight_column(frame.header, pair) or pair[1] + 1, ())


def _cut_names(known: Candidates) -> str:
    """Rows of unequal length may hide a name that was cut in two, or a list of neighbours."""
    frame, pairs = known.frame, known.pairs
    body, width = frame.body, len(frame.header)
    if body.delimiter == " " and not width and {(0, 2), (1, 3)} <= pairs.keys():
        are_words = all(pairs[p].left.numbers is pairs[p].right.numbers for p in [(0, 2), (1, 3)])
        if are_words and pairs[1, 3].shared and pairs[known.first].match < MATCH:
            return "names of two words need quotes"
    if body.widths.max() <= max(width, 2):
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
