"""A set of pairs too large to list."""

from functools import cached_property

import numpy as np

from linkgame.graph import Bools, Graph, Ints


class Candidates:
    """All pairs of nodes but the edges of `excluded`.

    >>> Candidates(Graph([(0, 1), (1, 2), (0, 3)], 4)).at(np.arange(3)).tolist()
    [[0, 2], [1, 3], [2, 3]]
    """

    def __init__(self, excluded: Graph) -> None:
        self.excluded = excluded

    def __len__(self) -> int:
        n = len(self.excluded)
        return n * (n - 1) // 2 - int(self.excluded.degrees.sum()) // 2

    def at(self, positions: Ints) -> Ints:
        """The pairs at these positions of the candidates' sorted order."""
        cells = positions + np.searchsorted(self._members_before_gaps, positions, side="right")
        u = np.searchsorted(self._row_starts, cells, side="right") - 1
        return np.column_stack([u, cells - self._row_starts[u] + u + 1])

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        """Uniform, with replacement. No candidates give an empty sample."""
        return self.at(rng.integers(len(self), size=size if len(self) else 0))

    def mask(self, rows: Ints) -> Bools:
        """For whole rows, which cells (u, v) with u < v are candidates."""
        mask = np.arange(len(self.excluded)) > rows[:, None]
        mask[self.excluded.adjacency[rows].nonzero()] = False
        return mask

    @cached_property
    def _row_starts(self) -> Ints:
        """Where each row begins, if the cells above the diagonal are numbered in order."""
        n = len(self.excluded)
        u = np.arange(n)
        return u * (2 * n - u - 1) // 2

    @cached_property
    def _members_before_gaps(self) -> Ints:
        u, v = self.excluded.edges.T
        members: Ints = self._row_starts[u] + v - u - 1 - np.arange(len(u))
        return members
