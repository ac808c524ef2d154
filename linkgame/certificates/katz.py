"""Bounds for the Katz index. Deletions only remove walks, so no score rises."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from linkgame.board.setup import Board
from linkgame.certificates.levels import Levels
from linkgame.certificates.non_edges import NonEdges
from linkgame.certificates.paths import PathCosts
from linkgame.certificates.prices import largest
from linkgame.certificates.walks import UnionBound, WalkCosts
from linkgame.graph import Floats, Graph, Ints
from linkgame.linear.incremental import KatzInverse
from linkgame.linear.solver import SMALLEST

_MOST_SHARES = 40_000_000
"""The first edges of all targets that are split by them, times the size of the graph."""
_LEVELS_PER_HALVING = 16
_HALVINGS = 40
_ROUNDING = 1e-9
_NEGLIGIBLE = SMALLEST * 1e30
"""Smaller sums of walks are too near underflow to trust. Leaving them out only lowers a bound."""
_CACHED_ENTRIES = 10_000_000


@dataclass(frozen=True)
class _Detail:
    """How large a program is built, and up to what size the solver branches on it."""

    listed_edges: int
    cap_quantiles: tuple[float, ...]
    loss_classes: int
    most_entries: int


_FINE = _Detail(200, (0, 0.25, 0.5), 24, 4_000)
_COARSE = _Detail(100, (0.25,), 18, 16_000)
"""For links that share their ends. Their linear relaxation is weak, so branching pays."""


class KatzBounds:
    def __init__(
        self, board: Board, non_edges: NonEdges, invert: Callable[[Graph], KatzInverse]
    ) -> None:
        graph = self._graph = board.observed
        self._non_edges, inverse = non_edges, invert(graph)
        self._inverse_without = lru_cache(1)(
            lambda edges: invert(graph.without(graph.edges[[*edges]]))
        )
        self._beta = inverse.coupling
        self._column = lru_cache(max(2, _CACHED_ENTRIES // len(graph)))(inverse.column)
        self._removable, self._numbers = board.removable, graph.edge_numbers(board.removable)
        # The first end of each pair has the smaller degree.
        order = np.argsort(graph.degrees[board.targets], axis=1, kind="stable")
        self._pairs = np.take_along_axis(board.targets, order, axis=1)
        # The finer bounds matter most where few deletions can take nearly all walks away.
        degrees = graph.degrees[self._pairs[:, 0]]
        cheapest = np.argsort(degrees, kind="stable")
        self._is_split = np.zeros(len(degrees), dtype=bool)
        size = len(graph) + len(graph.edges)
        self._is_split[cheapest] = np.cumsum(degrees[cheapest]) * size <= _MOST_SHARES
        ends = board.targets[board.links]
        self._detail = _COARSE if len(np.unique(ends)) <= len(ends) else _FINE

    def applies(self, budget: int) -> bool:
        return True

    def most_at_least(self, thresholds: Floats, budget: int, spare: int) -> Floats:
        return self._non_edges.at_least(thresholds).astype(float)

    def levels(self, budget: int) -> list[Levels]:
        return [self._levels(target, budget) for target in range(len(self._pairs))]

    def loss_classes(self, shares: Floats) -> Ints:
        return (np.sqrt(shares) * self._detail.loss_classes).astype(np.int64)

    def _levels(self, target: int, budget: int) -> Levels:
        u, v = self._pairs[target]
        score = self._column(v)[u]
        if score <= _NEGLIGIBLE:
            return Levels(np.zeros(1), WalkCosts([]))
        sums = [(score, self._shares(self._column(u), self._column(v), u))]
        least, paths, after = 0.0, None, None
        if self._is_split[target]:
            sums += self._capped_by_first_edge(u, v)
            paths, after = self._disjoint_walks(u, v, budget), partial(self._after, u, v, budget)
            least = paths.least[-1]
        least = max(least, *(total * (1 - _sum_of_largest(own, budget)) for total, own in sums))
        bounds = [self._shortened(total, own, budget) for total, own in sums]
        scores = _falling(score, least if least > _NEGLIGIBLE else 0)
        return Levels(scores, WalkCosts(bounds, paths, after, self._detail.most_entries))

    def _shares(self, to_start: Floats, to_end: Floats, start: int) -> Floats:
        """For each removable edge, at least the share of the walks between two nodes that use it.

        The first two arguments are those nodes' columns of (I − βA)⁻¹.
        """
        p, q = self._removable.T
        scaled = to_start * (self._beta / to_end[start])
        shares: Floats = np.minimum(scaled[p] * to_end[q] + scaled[q] * to_end[p], 1)
        return shares * (1 + _ROUNDING)

    def _capped_by_first_edge(self, u: int, v: int) -> list[tuple[float, Floats]]:
        """Sums of walks in which those with one first edge weigh no more than a cap."""
        to_v, starts = self._column(v), self._graph.neighbors(u)
        starts = starts[to_v[starts] > SMALLEST]
        weights = self._beta * to_v[starts]
        caps = np.unique(np.quantile(weights, self._detail.cap_quantiles, method="nearest"))
        capped = np.minimum(weights, caps[caps > _NEGLIGIBLE, None])
        at_u = np.flatnonzero((self._removable == u).any(axis=1))
        other_ends = self._removable[at_u].sum(axis=1) - u
        carried = np.zeros((len(capped), len(self._numbers)))
        for start, weight in zip(starts, capped.T, strict=True):
            shares = self._shares(self._column(start), to_v, start)
            shares[at_u[other_ends == start]] = 1 + _ROUNDING
            carried += np.outer(weight, shares)
        totals = capped.sum(axis=1)
        return list(zip(totals, carried / totals[:, None], strict=True))

    def _after(self, u: int, v: int, budget: int, attack: Ints) -> list[UnionBound]:
        """The bound on the walks that use none of the attack's edges."""
        if not len(attack):
            return []
        inverse = self._inverse_without(tuple(attack))
        if (total := inverse.column(v)[u]) <= _NEGLIGIBLE:
            return []
        shares = self._shares(inverse.column(u), inverse.column(v), u)
        shares[np.isin(self._numbers, attack)] = 0
        return [self._shortened(total, shares, budget)]

    def _shortened(self, total: float, shares: Floats, budget: int) -> UnionBound:
        return UnionBound.shortened(total, self._numbers, shares, budget, self._detail.listed_edges)

    def _disjoint_walks(self, u: int, v: int, budget: int) -> PathCosts:
        walks = _edge_disjoint_walks(self._graph, u, v)
        lengths = np.array([len(walk) - 1 for walk in walks])
        numbers = self._graph.edge_numbers([edge for walk in walks for edge in pairwise(walk)])
        paths = np.full((len(walks), lengths.max()), -1)
        paths[np.arange(lengths.max()) < lengths[:, None]] = numbers
        paths[~np.isin(paths, self._numbers)] = -1
        weights = self._beta**lengths
        return PathCosts.weighted(paths, weights * (weights > _NEGLIGIBLE), budget)


def _falling(score: float, least: float) -> Floats:
    """Levels from a score down to the least. All targets share those between, which saves work."""
    if least >= score:
        return np.array([score])
    top = np.ceil(np.log2(score) * _LEVELS_PER_HALVING)
    grid = 2 ** ((top - np.arange(_HALVINGS * _LEVELS_PER_HALVING)) / _LEVELS_PER_HALVING)
    return np.array([score, *grid[(grid < score) & (grid > least)], least])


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


def _sum_of_largest(shares: Floats, count: int) -> float:
    return float(shares[largest(shares, count)].sum())
