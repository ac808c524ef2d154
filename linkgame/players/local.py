"""Families of predictors whose score is a formula in degrees and common neighbours."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, final

import numpy as np

from linkgame.graph import Floats, Graph, Ints, as_pairs
from linkgame.players.capabilities import Capabilities
from linkgame.players.predictor import Predictor, describes

_BATCH_NEIGHBORS = 2_000_000


def bounded_slices(costs: Ints | Floats, limit: float) -> Iterator[slice]:
    """Cut a list into runs whose costs sum to about `limit`, or to one item's cost if greater.

    >>> [(run.start, run.stop) for run in bounded_slices(np.array([1, 1, 9, 1]), 2)]
    [(0, 2), (2, 3), (3, 4)]
    """
    totals = np.cumsum(costs)
    start = 0
    while start < len(totals):
        spent = totals[start - 1] if start else 0
        stop = max(start + 1, int(np.searchsorted(totals, spent + limit, side="right")))
        yield slice(start, stop)
        start = stop


def sum_over_common(graph: Graph, pairs: Ints, node_values: Floats) -> Floats:
    sums = np.empty(len(pairs))
    for batch in bounded_slices(graph.degrees[pairs].sum(axis=1), _BATCH_NEIGHBORS):
        sums[batch] = graph.common_neighbors(pairs[batch]) @ node_values
    return sums


def _one_each(values: Floats, like: Ints) -> Floats:
    """A formula may return one number for the whole array."""
    return np.broadcast_to(np.asarray(values, dtype=float), like.shape)


class CommonNeighborDegree(Predictor):
    """CND: the sum, over a pair's common neighbours, of a weight that depends on their degree."""

    @abstractmethod
    def weight(self, degree: Floats) -> Floats:
        """The weight of a common neighbour, for an array of degrees that are all 2 or more."""

    @final
    def weights_at(self, degrees: Ints) -> Floats:
        """`weight` at any degrees: 0 below 2, where a node is nobody's common neighbour."""
        weights = np.zeros(degrees.shape)
        shared = degrees >= 2
        weights[shared] = _one_each(self.weight(degrees[shared].astype(float)), degrees[shared])
        return weights

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        return sum_over_common(graph, as_pairs(pairs), self.weights_at(graph.degrees))

    def declare_capabilities(self) -> Capabilities:
        return Capabilities(cnd_weight=self.weights_at)


class WeightedCommonNeighbor(Predictor):
    """WCN: the number of common neighbours over a denominator."""

    always_monotone: ClassVar[bool] = False
    """The score never rises with a degree and never falls with c. This saves a numerical check.

    It counts only for the `denominator` beside which it is written.
    """

    @abstractmethod
    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        """g(a, b, c) on arrays, symmetric in a and b, where 1 ≤ c ≤ min(a, b)."""

    @final
    def scores_at(self, degree_u: Ints, degree_v: Ints, common: Ints) -> Floats:
        """c / g(a, b, c) on arrays that broadcast: 0 where there is no common neighbour."""
        degree_u, degree_v, common = np.broadcast_arrays(degree_u, degree_v, common)
        scores = np.zeros(common.shape)
        shared = common > 0
        a, b, c = (values[shared].astype(float) for values in (degree_u, degree_v, common))
        scores[shared] = c / _one_each(self.denominator(a, b, c), common[shared])
        return scores

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        pairs = as_pairs(pairs)
        common = sum_over_common(graph, pairs, np.ones(len(graph))).astype(np.int64)
        return self.scores_at(graph.degrees[pairs[:, 0]], graph.degrees[pairs[:, 1]], common)

    def declare_capabilities(self) -> Capabilities:
        monotone = self.always_monotone and describes(self, "always_monotone", "denominator")
        return Capabilities(wcn_score=self.scores_at, monotone=monotone)


class EndpointDegrees(Predictor):
    """A score that depends only on the pair's two degrees. It is ranked by degree classes."""

    @abstractmethod
    def combine(self, degree_u: Floats, degree_v: Floats) -> Floats:
        """The score on arrays of degrees, 0 included, symmetric in the two."""

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        return self._scores_at(*graph.degrees[as_pairs(pairs)].T)

    def declare_capabilities(self) -> Capabilities:
        return Capabilities(degree_score=self._scores_at)

    def _scores_at(self, degree_u: Ints, degree_v: Ints) -> Floats:
        degree_u, degree_v = np.broadcast_arrays(degree_u, degree_v)
        a, b = degree_u.ravel().astype(float), degree_v.ravel().astype(float)
        return _one_each(self.combine(a, b), degree_u.ravel()).reshape(degree_u.shape).copy()
