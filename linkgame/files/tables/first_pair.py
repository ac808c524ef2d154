"""The first two columns usually hold the edges, unless they look like something else."""

import re

from linkgame.files.options import setting
from linkgame.files.tables import headers, profiles
from linkgame.files.tables.candidates import LIKE_OTHERS, MATCH, NO_MATCH, Candidates
from linkgame.files.tables.frame import Frame, Pair
from linkgame.files.tables.numbers import is_date, is_number
from linkgame.files.tables.readings import DECISIVE, HINT, Reading
from linkgame.files.tables.triples import KNOWN_RELATION
from linkgame.files.wording import quoted

POINTS = 6
_BRACKETS = re.compile(r"[^\n]*:\n.*|(\([^)]*|\[[^\]]*)\n.*")  # `1: 2` or `(1, 2)`, cut in two


def add_evidence(reading: Reading, known: Candidates, relation: tuple[float, str]) -> None:
    frame, first, pairing = known.frame, known.first, known.pairs[known.first]
    reading.add(POINTS, "they come first")
    reading.add(2, "their names are kinds of node", pairing.are_kinds)
    reading.add(-4, relation[1], relation[0] >= KNOWN_RELATION)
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
        reading.limit(HINT, LIKE_OTHERS, known.similar_columns(first) > 2)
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
        describes = right.objection in profiles.FIRM or (width > 2 and (has_id or has_counts))
        # Stars or a full grid explain little of a wide table, unless it is a list of members.
        is_wide = bool(frame.header) and width > 5 and rows > 9 and left.suspicion != profiles.KEY
        is_tree = 2 * pairing.shared >= sizes[1] and not right.objection
        if sizes[0] == rows and (describes or is_wide) and not is_tree:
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
