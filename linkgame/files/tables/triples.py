"""The evidence that a relation stands between the two nodes of each row."""

import re

from linkgame.files.tables import headers
from linkgame.files.tables.frame import Frame
from linkgame.files.tables.numbers import is_date, is_fraction, is_number
from linkgame.files.wording import quoted

KNOWN_RELATION = 6  # the points of a word such as `works_at`
_RELATION = re.compile(
    r"(?i)<?[-=]+[>|]?|→|p[pdrm]|[cr][rc]|g[li]|mp|[_/].*|.*[ _-](at|in|of|to|by|with|for|on|from)"
    r"|(is|has|was)[ _-].*|(?-i:[a-z]+(At|In|Of|To|By|With|For|On)|(is|has|was)[A-Z].*)"
    r"|(know|like|love|follow|own|cite|treat|cause|bind|activate|inhibit|regulate|interact|use)s"
)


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
    are_values = all(is_date(cell) or is_fraction(cell) for cell in objects)
    if are_values or not relations.isdisjoint(subjects | objects):
        return 0, reason
    if 2 * sum(bool(_RELATION.fullmatch(word[:200])) for word in relations) >= len(relations):
        return KNOWN_RELATION, reason
    # Unknown relations are few, and a subject repeats them with other objects.
    rows, is_kind = len(cells[0]), headers.node_kind(frame.name(middle)) is not None
    repeats, merged = (rows - len(set(zip(cells[0], other, strict=True))) for other in cells[1:])
    is_few = 2 * len(relations) <= min(len(subjects), len(objects)) and len(objects) < rows
    if 3 * len(subjects & objects) < len(objects):  # The objects may be amounts or remarks.
        is_few &= all(cells[2]) and not all(map(is_number, objects))
    is_relation = is_few and not is_kind and repeats > max(rows / 10, 3 * merged)
    return (KNOWN_RELATION - 1) * is_relation, reason
