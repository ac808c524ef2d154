"""Bounds for the Katz index. Deletions only remove walks, so no score rises."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import ClassVar

import numpy as np

from linkgame.board.setup import Board
from linkgame.certificates.levels import Levels, require
from linkgame.certificates.non_edges import NonEdges
from linkgame.certificates.paths import PathCosts
from linkgame.certificates.solver import Program
from linkgame.graph import Floats, Graph, Ints
from linkgame.linear.incremental import KatzInverse
from linkgame.linear.solver import SMALLEST

_MOST_SHARES = 60_000_000
"""The parts of all targets, times the edges, for which shares are computed."""
_LISTED = 200
_LEAST_FREE = 0.02
_CAPS = (0, 0.25, 0.5)
_LEVELS_PER_HALVING = 16
_HALVINGS = 40
_LOSS_CLASSES = 24
_ROUNDING = 1e-9
_NEGLIGIBLE = SMALLEST * 1e30
_CACHED_ENTRIES = 10_000_000


class KatzBounds:
    def __init__(self, board: Board, non_edges: NonEdges, inverse: KatzInverse) -> None:
        self._board, self._non_edges, self._beta = board, non_edges, inverse.coupling
        graph = board.observed
        self._column = lru_cache(max(2, _CACHED_ENTRIES // len(graph)))(inverse.column)
        self._numbers = graph.edge_numbers(board.removable)
        order = np.argsort(graph.degrees[board.targets], axis=1, kind="stable")
        self._pairs = np.take_along_axis(board.targets, order, axis=1)
        # Splitting matters most where few deletions can take nearly all walks away.
        degrees = graph.degrees[self._pairs[:, 0]]
        cheapest = np.argsort(degrees, kind="stable")
        self._is_split = np.zeros(len(degrees), dtype=bool)
        size = len(graph) + len(graph.edges)
        self._is_split[cheapest] = np.cumsum(degrees[cheapest]) * size <= _MOST_SHARES

    def applies(self, budget: int) -> bool:
        return True

    def most_at_least(self, thresholds: Floats, budget: int) -> Floats:
        return self._non_edges.at_least(thresholds).astype(float)

    def levels(self, budget: int) -> list[Levels]:
        return [self._levels(target, budget) for target in range(len(self._pairs))]

    def loss_classes(self, shares: Floats) -> Ints:
        return (np.sqrt(shares) * _LOSS_CLASSES).astype(np.int64)

    def _levels(self, target: int, budget: int) -> Levels:
        u, v = self._pairs[target]
        score = self._column(v)[u]
        totals, shares = self._cuts(u, v, self._is_split[target])
        least = (totals * (1 - _sum_of_largest(shares, budget))).max(initial=0)
        paths = None
        if self._is_split[target] and len(totals):
            paths = self._disjoint_walks(u, v, budget)
            least = max(least, paths.least[-1])
        least = min(least, score) if least > _NEGLIGIBLE else 0
        scores = np.array([least])
        if least < score and len(totals):
            top = np.ceil(np.log2(score) * _LEVELS_PER_HALVING)
            grid = 2 ** ((top - np.arange(_HALVINGS * _LEVELS_PER_HALVING)) / _LEVELS_PER_HALVING)
            scores = np.array([score, *grid[(grid < score) & (grid > least)], least])
        return Levels(scores, WalkCosts.of(totals, shares, self._numbers, budget, paths))

    def _cuts(self, u: int, v: int, is_split: bool) -> tuple[Floats, Floats]:
        """Sums of walks that the score includes, and the most of each that one edge carries."""
        totals, carried = self._through_edges(np.array([u]), v)
        if is_split and totals[0] > _NEGLIGIBLE:
            weights, by_edge = self._by_first_edge(u, v)
            caps = np.unique(np.quantile(weights, _CAPS, method="nearest"))
            capped = np.minimum(weights, caps[:, None])
            totals = np.append(totals, capped.sum(axis=1))
            carried = np.vstack([carried, capped @ by_edge])
        # Leaving a sum out only lowers the bound, and these are too near underflow to trust.
        trusted = totals > _NEGLIGIBLE
        return totals[trusted], carried[trusted] / totals[trusted, None] * (1 + _ROUNDING)

    def _through_edges(self, starts: Ints, end: int) -> tuple[Floats, Floats]:
        """The walks from each start to the end, and at most how many of them use each edge."""
        p, q = self._board.removable.T
        to_end = self._column(end)
        from_p, from_q = self._beta * to_end[p], self._beta * to_end[q]
        carried = np.empty((len(starts), len(p)))
        for row, column in zip(carried, map(self._column, starts), strict=True):
            row[:] = column[p] * from_q + column[q] * from_p
        return to_end[starts], carried

    def _by_first_edge(self, u: int, v: int) -> tuple[Floats, Floats]:
        starts = self._board.observed.neighbors(u)
        starts = starts[self._column(v)[starts] > SMALLEST]
        totals, carried = self._through_edges(starts, v)
        p, q = self._board.removable.T
        at_u = np.flatnonzero((p == u) | (q == u))
        shares = carried / totals[:, None]
        shares[:, at_u] += starts[:, None] == (p + q - u)[at_u]
        return self._beta * totals, np.minimum(shares, 1)

    def _disjoint_walks(self, u: int, v: int, budget: int) -> PathCosts:
        graph = self._board.observed
        walks = _edge_disjoint_walks(graph, u, v)
        lengths = np.array([len(walk) - 1 for walk in walks])
        numbers = graph.edge_numbers([edge for walk in walks for edge in pairwise(walk)])
        paths = np.full((len(walks), lengths.max()), -1)
        paths[np.arange(lengths.max()) < lengths[:, None]] = numbers
        paths[~np.isin(paths, self._numbers)] = -1
        return PathCosts.weighted(paths, self._beta**lengths, budget)


@dataclass(frozen=True, eq=False)
class WalkCosts:
    """For each row, the score is at least total · (1 − free − the shares of the deleted edges)."""

    most_entries: ClassVar[int] = 8_000

    totals: Floats
    free: Floats
    listed: Ints
    shares: Floats
    """A column for each listed edge."""
    paths: PathCosts | None

    @classmethod
    def of(
        cls, totals: Floats, shares: Floats, edges: Ints, budget: int, paths: PathCosts | None
    ) -> "WalkCosts":
        """Keep the rows short: grant each deletion a small share, and list what exceeds it."""
        granted: Floats = np.full(len(totals), _LEAST_FREE / max(budget, 1))
        if len(edges) > _LISTED:
            granted = np.maximum(granted, np.partition(shares, -_LISTED, axis=1)[:, -_LISTED])
        excess = np.maximum(shares - granted[:, None], 0)
        listed = excess.any(axis=0)
        return cls(totals, budget * granted, edges[listed], excess[:, listed], paths)

    @property
    def edges(self) -> Ints:
        return np.union1d(self.listed, self.paths.edges) if self.paths else self.listed

    def simplest(self, below: Floats) -> tuple[Floats, Floats]:
        amounts = np.zeros(len(self.edges))
        amounts[np.searchsorted(self.edges, self.listed)] = self.shares[0]
        return amounts, self._needs(below)[0]

    def without_needless(self, uses: Ints) -> "WalkCosts":
        return self

    def constrain(self, program: Program, below: Floats, steps: Ints, deleted: Ints) -> None:
        if self.paths:
            own = deleted[np.searchsorted(self.edges, self.paths.edges)]
            self.paths.constrain(program, below, steps, own)
        listed = deleted[np.searchsorted(self.edges, self.listed)]
        variables = np.broadcast_to(listed, self.shares.shape)
        require(program, steps, self._needs(below), variables, self.shares)

    def _needs(self, below: Floats) -> Floats:
        return 1 - self.free[:, None] - below / self.totals[:, None]


def _edge_disjoint_walks(graph: Graph, u: int, v: int) -> list[list[int]]:
    """As many walks from u to v as can share no edge. Dinic's method finds short ones first."""
    from scipy.sparse.csgraph import maximum_flow

    flow = maximum_flow(graph.adjacency.astype(np.int32), u, v).flow
    onward: dict[int, list[int]] = {}
    for node, following in np.column_stack((flow > 0).nonzero()).tolist():
        onward.setdefault(node, []).append(following)
    # Walks of two edges weigh most, so they are taken out first.
    centers = [node for node in onward[u] if v in onward[node]]
    walks = [[u, center, v] for center in centers]
    for center in centers:
        onward[u].remove(center)
        onward[center].remove(v)
    while onward[u]:
        walk = [u]
        while walk[-1] != v:
            walk.append(onward[walk[-1]].pop())
        walks.append(walk)
    return walks


def _sum_of_largest(rows: Floats, count: int) -> Floats:
    if 0 < count < rows.shape[1]:
        rows = np.partition(rows, -count, axis=1)[:, -count:]
    sums: Floats = rows[:, :count].sum(axis=1)
    return sums
