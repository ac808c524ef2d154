"""What a reader is given, and what it gives back."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Literal

import numpy as np

from linkgame.errors import InputError
from linkgame.files.options import ReadOptions, setting
from linkgame.graph import Bools, Floats, Ints

MATRIX_PREFIXES = ("row:", "col:")
COLUMN_PREFIXES = ("left:", "right:")
"""These keep the two sides of a two-mode network apart if they share names."""

_SIDE_MARKS = {"0": 0, "0.0": 0, "false": 0, "1": 1, "1.0": 1, "true": 1}


@dataclass
class Source:
    """A file's unpacked content. Text is UTF-8 with "\\n" for line ends. Readers add notices."""

    data: bytes
    suffix: str
    options: ReadOptions
    notices: list[str] = field(default_factory=list)
    encoding: str | None = None


@dataclass
class Listing:
    """The edges as a file lists them: with loops, repeats, directions and weights.

    `ends` has two positions in `names` for each edge. Equal names are one node. A weight that is
    absent is 1, and one that cannot be read is NaN. A matrix is expected to list each edge twice.
    In a two-mode network, `sides` is True for each name of the second side. `features` is a
    matrix with a row for each name, and `rows` gives each name's row in the user's own arrays.
    """

    names: list[str]
    ends: Ints
    weights: Floats | None = None
    kind: Literal["edges", "arcs", "matrix", "two-mode"] = "edges"
    sides: Bools | None = None
    features: Any = None
    rows: Ints | None = None


def numbered(count: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + count)))


def two_mode(
    sides: tuple[list[str], list[str]],
    ends: Ints,
    weights: Floats | None,
    notices: list[str],
    prefixes: tuple[str, str] = MATRIX_PREFIXES,
) -> Listing:
    """Keep two kinds of node apart. Each column of `ends` holds positions in its own side."""
    left, right = sides
    if not set(left).isdisjoint(right):
        left, right = [prefixes[0] + n for n in left], [prefixes[1] + n for n in right]
        notices.append(
            f"The {len(left):,} and {len(right):,} nodes of the two sides share names, so they "
            f"are called {min(left)!r}, {min(right)!r} and so on."
        )
    is_right = np.arange(len(left) + len(right)) >= len(left)
    return Listing(left + right, ends + np.array([0, len(left)]), weights, "two-mode", is_right)


def of_two_columns(names: list[str], ends: Ints, weights: Floats | None, source: Source) -> Listing:
    """Edges between `names`. With the option `two_mode`, each column of `ends` is one side."""
    if not source.options.two_mode:
        return Listing(names, ends, weights)
    is_left, is_right = is_used = np.zeros((2, len(names)), dtype=bool)
    is_used[[0, 1], ends] = True
    is_left |= ~is_right
    left, right = (list(compress(names, side.tolist())) for side in is_used)
    places = (np.cumsum(is_used, axis=1) - 1)[[0, 1], ends]
    return two_mode((left, right), places, weights, source.notices, COLUMN_PREFIXES)


def marked_sides(marks: Iterable[object]) -> Bools | None:
    """The sides that a node attribute such as `bipartite` gives, if it is 0 or 1 for each node."""
    sides = [_SIDE_MARKS.get(str(mark).lower()) for mark in marks]
    return np.array(sides, dtype=bool) if set(sides) == {0, 1} else None


def with_checked_sides(listing: Listing, source: Source) -> Listing:
    """Apply the option `two_mode` to any format, and check that each edge joins the two sides."""
    wanted, sides = source.options.two_mode, listing.sides
    if wanted and sides is None:
        if listing.kind == "matrix":
            return two_mode((listing.names,) * 2, listing.ends, listing.weights, source.notices)
        sides = np.isin(np.arange(len(listing.names)), listing.ends[:, 1])
    if sides is None:
        return listing
    if wanted is not False:
        inside = listing.ends[sides[listing.ends[:, 0]] == sides[listing.ends[:, 1]]]
        if not len(inside):
            return replace(listing, kind="two-mode", sides=sides)
        fault = "the edge from {!r} to {!r} does not join the two sides".format(
            *(listing.names[end] for end in inside[0])
        )
        if wanted:
            raise InputError(
                f"{fault}. Mark each node with bipartite = 0 or 1, list every edge from the same "
                f"side, or leave {setting('two_mode')} out."
            )
        source.notices.append(f"Read as one kind of node, since {fault} that the nodes declare.")
    kind = "edges" if listing.kind == "two-mode" else listing.kind
    return replace(listing, kind=kind, sides=None)
