"""An edge list on its side: two long rows, as in the `edge_index` of PyTorch Geometric."""

from collections.abc import Iterator

import numpy as np

from linkgame.errors import InputError
from linkgame.files.labels import as_whole_numbers
from linkgame.files.listing import Listing, Source, numbered, of_two_columns
from linkgame.files.tables.columns import Overlap
from linkgame.files.tables.headers import endpoint_columns
from linkgame.files.tables.numbers import is_number, is_whole
from linkgame.files.tables.readings import DECISIVE, Reading
from linkgame.files.tables.table import Table, Texts


def propose(table: Table) -> Iterator[Reading]:
    if not (ends := _ends(table)) or len(ends.codes) < 5:
        return
    overlap, names = Overlap.of(ends), as_whole_numbers(ends.values)
    u, v = ends.numbers(blank=0).T
    pairs = set(map(tuple, ends.codes.tolist()))
    reading = Reading("one edge in each column", {"format": "edgeindex"})
    if all(map(is_whole, names)) or not any(map(is_number, names)):
        reading.add(5, "the two long rows share names", 5 * overlap.shared >= min(overlap.sizes))
    is_ordered = (u < v).all() or (np.diff(u) >= 0).all() or pairs == {p[::-1] for p in pairs}
    is_simple = not overlap.loops and len(pairs) == overlap.rows
    is_typical = len(names) > 2 and ((is_simple and is_ordered) or len(names) > 12)
    reading.add(DECISIVE, "they look like a list of edges", is_typical and reading.score)
    yield reading.add(-4, "there are loops or repeats", not (is_simple or is_typical))


def read(table: Table, source: Source) -> Listing:
    if not (ends := _ends(table)):
        raise InputError("an edge index must have two rows of equal length, without blank cells.")
    return of_two_columns(as_whole_numbers(ends.values), ends.codes, None, source)


def _ends(table: Table) -> Texts | None:
    """The two rows, without the numbers that pandas gives to columns and the names of the rows."""
    if len(table.head) not in (2, 3):
        return None
    *above, sources, targets = table.head.values()
    starts = [sources[0], targets[0]]
    is_named = bool(above and not above[0][0]) or bool(endpoint_columns(starts))
    if len(sources) != len(targets) or not all(sources + targets) or len(sources) == is_named:
        return None
    if above and above[0][is_named:] != numbered(len(sources) - is_named, 0):
        return None
    values, codes = table.texts(
        (table.firsts[list(table.head)[-2:]] + np.arange(is_named, len(sources))[:, None]).ravel()
    )
    return Texts(values, codes.reshape(-1, 2))
