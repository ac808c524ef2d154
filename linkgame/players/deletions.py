"""The questions that an attacker asks a predictor, answered with `score` alone."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from linkgame.graph import Bools, Floats, Graph, Ints, read_only

Score: TypeAlias = Callable[[Graph, Ints], Floats]

_FARTHEST_HOP = 6  # Beyond this distance the order of edges hardly matters.


class DeletionModel:
    """How the scores of some `pairs` respond when some of the candidate `edges` are deleted.

    A *plan* is an array of booleans, one for each candidate edge. Set an entry to delete that
    edge, and clear it to undo the deletion. The pairs must not be edges of the graph.

    This class calls `score` once for each plan, so it is correct for any predictor. A subclass
    gives the same answers faster.

    >>> def common(graph, pairs):
    ...     return graph.common_neighbors(pairs).sum(axis=1)
    >>> square = Graph([(0, 1), (1, 2), (2, 3), (0, 3)], 4)
    >>> model = DeletionModel(common, square, np.array([[0, 2]]), square.edges)
    >>> plan = np.array([True, False, False, False])
    >>> model.scores(plan[None]).tolist(), model.changes(plan, np.ones(1)).tolist()
    ([[1.0]], [nan, -1.0, 0.0, -1.0])
    """

    def __init__(self, score: Score, graph: Graph, pairs: Ints, edges: Ints) -> None:
        self.graph, self.pairs, self.edges = graph, read_only(pairs.copy()), edges
        self._score = score

    def scores(self, plans: Bools) -> Floats:
        """The scores after each plan: a row for each plan, and a column for each pair."""
        scores = np.empty((len(plans), len(self.pairs)))
        for row, plan in zip(scores, plans, strict=True):
            row[:] = self._score(self.graph.without(self.edges[plan]), self.pairs)
        return scores

    def changes(
        self, plan: Bools, weights: Floats, *, restore: bool = False, limit: int | None = None
    ) -> Floats:
        """For each edge, how the weighted sum of the scores changes if it is added to the plan.

        With `restore`, the same for taking it out of the plan. The value is NaN for an edge that
        is already on that side. If edges are costly to try, only the `limit` most promising are
        tried, and the others are NaN too.
        """
        movable = np.flatnonzero(plan == restore)
        if limit is not None and limit < len(movable):
            graph = self.graph.without(self.edges[plan])
            movable = movable[_nearest_first(graph, self.pairs, self.edges[movable])[:limit]]
        changes = np.full(len(plan), np.nan)
        changes[movable] = self._changes_by_trial(plan, weights, movable)
        return changes

    def affects(self) -> Bools:
        """For each edge, False if deleting it can change no pair's score under any plan."""
        return np.ones(len(self.edges), dtype=bool)

    def nearest_first(self) -> Ints:
        """The positions of the edges, sorted by their hops from the nearest end of a pair.

        Among equals, triad edges come first, and then the edges at nodes of low degree.
        """
        return _nearest_first(self.graph, self.pairs, self.edges)

    def approximation(self) -> "DeletionModel":
        """A faster model whose `scores` only guide a search. They are exact for the empty plan."""
        return self

    def cost(self, shared: float, own: float) -> tuple[float, float] | None:
        """The rough cost in microseconds of one call of `scores`, and of each plan in it.

        Most plans of the call have `shared` edges in common, and each differs in `own` more.
        None means unknown. Compute it from sizes and never from a clock, so that searches repeat.
        """
        return None

    def affordable_nodes(self, budget: int) -> float:
        """The most nodes that the candidate edges of a search with this budget should touch."""
        return math.inf

    def degrees(self, plans: Bools, nodes: Ints) -> Ints:
        """The degrees of these nodes, in an array of any shape, with a last axis for the plans."""
        touched, incidence = self._incidence
        places = np.minimum(touched.searchsorted(nodes), len(touched) - 1)
        losses = (incidence @ plans.T)[np.where(touched[places] == nodes, places, -1)]
        degrees: Ints = self.graph.degrees[nodes][..., None] - losses
        return degrees

    def kept_neighbors(self, plans: Bools, node: int) -> Bools:
        """For each plan, which of `graph.neighbors(node)` are still the node's neighbours."""
        neighbors = self.graph.neighbors(node)
        edges, ends = np.divmod(np.flatnonzero(self.edges.ravel() == node), 2)
        kept = np.ones((len(plans), len(neighbors)), dtype=bool)
        kept[:, neighbors.searchsorted(self.edges[edges, 1 - ends])] = ~plans[:, edges]
        return kept

    @cached_property
    def _incidence(self) -> tuple[Ints, sparse.csr_array]:
        """The nodes of the edges and their incidence matrix, each with an empty last entry."""
        touched, ends = np.unique(np.append(self.edges, len(self.graph)), return_inverse=True)
        edges = np.arange(len(self.edges)).repeat(2)
        return touched, ones_at(ends[:-1], edges, (len(touched), len(self.edges)))

    def _changes_by_trial(self, plan: Bools, weights: Floats, edges: Ints) -> Floats:
        before = DeletionModel.scores(self, plan[None])[0]
        numbers = np.arange(len(plan))
        afters = (DeletionModel.scores(self, (plan ^ (numbers == edge))[None])[0] for edge in edges)
        return np.array([weights @ (after - before) for after in afters])


def ones_at(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows), dtype=np.int32), (rows, columns)), shape)


def _nearest_first(graph: Graph, pairs: Ints, edges: Ints) -> Ints:
    adjacency = graph.adjacency
    hops = np.full(len(graph), np.inf)
    hops[pairs] = 0
    for step in range(1, _FARTHEST_HOP + 1):
        hops[(adjacency @ (hops < step) > 0) & (hops > step)] = step
    in_triad = np.isin(graph.edge_numbers(edges), graph.triads(pairs)[2])
    nearest = hops[edges].min(axis=1)
    degrees = np.where(hops[edges] == nearest[:, None], graph.degrees[edges], len(graph))
    return np.lexsort((degrees.min(axis=1), ~in_triad, nearest))
