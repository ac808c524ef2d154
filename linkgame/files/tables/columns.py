"""Which two columns hold the ends of the edges: each pair is a reading, with its evidence."""

import re
from collections.abc import Iterator

from linkgame.files.options import ReadOptions
from linkgame.files.tables import first_pair, headers, profiles
from linkgame.files.tables.candidates import LIKE_OTHERS, MATCH, NO_MATCH, Candidates
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import is_date, is_number
from linkgame.files.tables.readings import DECISIVE, HINT, Reading
from linkgame.files.tables.triples import relation_evidence

_MANY_ROWS = 100
_DOUBTFUL = 1.5  # too few points to win, but enough to stop another weak reading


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
            if pair == first:
                reading = _reading(frame, first, pairing.match)
                first_pair.add_evidence(reading, known, relation)
            else:
                reading = _by_content(known, pair)
            reading.add(3, "an option says so", options.format and pair == first)
            reading.add(*relation, pair == (first[0], first[1] + 1))
            reading.add(4, "their names belong together", pair == known.alike)
            _add_objection(reading, known, pair)
        yield reading.limit(min(reading.score / DECISIVE, HINT), cut_names, cut_names)


def _reading(frame: Frame, pair: Pair, match: float = 0) -> Reading:
    reading = Reading(f"edges in {frame.title(*pair)}", {"columns": tuple(map(frame.option, pair))})
    reading.is_usual = pair in (frame.first_pair, frame.named_pair)
    return reading.add(match, "they share names")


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
    are_sizes = is_second and headers.may_be_a_size(frame.name(pair[0]))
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
    are_values = pairing.objection in profiles.VALUES and pair != known.alike
    reading.limit(_DOUBTFUL, "they hold values, not names", are_values)
    if reading.score > HINT and not pairing.are_kinds:
        reading.limit(_DOUBTFUL, LIKE_OTHERS, known.similar_columns(pair) > 1)
        # Among many columns, some two share a few values.
        is_late = bool(known.frame.header) and pair[1] > known.first[1] + 2 and pair != known.alike
        is_plain = pairing.holds_ids and pairing.shared > 9 and match >= 4
        is_numbered = known.joins_row_numbers(pair) and pair != known.alike
        is_chance = (is_late and not is_plain) or is_numbered
        reading.limit(_DOUBTFUL, "that may be chance", is_chance)
        reading.limit(
            _DOUBTFUL, "few rows would be connected", is_rival and _is_scattered(known, pair)
        )
    return reading.add(-4, "they follow from earlier columns", pair in known.copies)


def _is_scattered(known: Candidates, pair: Pair) -> bool:
    """Positions and amounts repeat now and then, but make far more nodes than edges."""
    if known.columns[pair[0]].numbers is None or len(known.frame.body) < _MANY_ROWS:
        return False
    whole = profiles.Overlap(known.frame.columns(*pair))  # A sample of any graph is scattered.
    return sum(whole.sizes) - whole.shared > 1.3 * whole.distinct


def _add_objection(reading: Reading, known: Candidates, pair: Pair) -> None:
    pairing, is_narrow = known.pairs[pair], len(known.columns) == 2
    objections = {pairing.left.objection, pairing.right.objection}
    if objections <= profiles.FIRM and objections & profiles.VALUES and min(pairing.sizes) > 4:
        is_chance = pairing.match < NO_MATCH or objections == {profiles.DATES}
        reading.limit(0.5, "both hold values, not names", is_chance)
    if is_narrow and not (known.frame.header or pairing.is_mixed):
        return
    for c in sorted(pair, key=lambda c: known.columns[c].objection not in profiles.FIRM):
        if reason := known.columns[c].objection or known.columns[c].suspicion * known.is_contested:
            # Ten digits may also be an id, unless other columns look like edges.
            is_firm = reason in profiles.FIRM or (
                reason == profiles.TIMES and known.matched is not None
            )
            is_firm &= not is_narrow and pairing.match < MATCH
            if known.columns[c].numbers is None and pairing.distinct > max(pairing.sizes):
                # Words such as types or regions may be a second kind of node.
                is_other = pairing.left.objection != pairing.right.objection
                is_firm &= reason in profiles.VALUES or not is_other
            least = min(reading.score, HINT) / 2  # It stays among the offers.
            most = max(reading.score - (first_pair.POINTS + 1 if is_firm else 4), least)
            reading.limit(most, f"{known.frame.title(c)} {reason}")
            return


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
