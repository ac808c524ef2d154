"""What a reader is given, and what it gives back."""

from dataclasses import dataclass, field
from itertools import compress
from typing import Literal

import numpy as np

from linkgame.files.options import ReadOptions
from linkgame.graph import Bools, Floats, Ints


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
    In a two-mode network, `sides` is True for each name of the second side.
    """

    names: list[str]
    ends: Ints
    weights: Floats | None = None
    kind: Literal["edges", "arcs", "matrix", "two-mode"] = "edges"
    sides: Bools | None = None


def numbered(count: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + count)))


def two_mode(
    sides: tuple[list[str], list[str]],
    ends: Ints,
    weights: Floats | None,
    notices: list[str],
    prefixes: tuple[str, str] = ("row:", "col:"),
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
    return two_mode((left, right), places, weights, source.notices, ("left:", "right:"))
