"""The most non-edges that can score at least a threshold after an attack on a local metric.

An attack *lifts* a non-edge if it raises its score from below the threshold to at least that.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame.certificates.degree_losses import DegreeLosses
from linkgame.certificates.non_edges import NonEdges
from linkgame.graph import Floats, Graph, Ints, distinct
from linkgame.players.local import bounded_slices
from linkgame.players.monotone import ratio_is_monotone, weight_is_monotone

_HISTOGRAM_BINS = 2000
_GAP_CLASSES = 20
_BATCH_NEIGHBORS = 2_000_000
_CND_WORK = 30_000_000
_WCN_CELLS = 5_000_000
_MOST_THRESHOLDS = 600


class CndLifts:
    def __init__(self, graph: Graph, non_edges: NonEdges, weight: Callable[[Ints], Floats]) -> None:
        self._graph, self._non_edges, self._weight = graph, non_edges, weight

    def applies(self, budget: int) -> bool:
        with np.errstate(all="ignore"):
            return weight_is_monotone(self._weight, self._graph.degrees, budget)

    def most_at_least(self, thresholds: Floats, losses: DegreeLosses) -> Floats:
        """`thresholds` are above 0 and rising."""
        degrees = self._graph.degrees
        kept = np.maximum(degrees - np.minimum(losses.most[:, None], losses.caps), 2)
        rises = np.maximum(self._weight(kept) - self._weight(degrees), 0) * (degrees > 2)
        if not rises.any():
            return self._non_edges.at_least(thresholds).astype(float)
        neighbors = np.maximum(degrees - losses.least[:, None], 0)
        wedges = neighbors * (neighbors - 1) / 2
        now, most = self._by_total_rise(thresholds, losses.largest_sum(rises * wedges))
        if self._non_edges.neighboring.pairs is not None:
            work = self._centers[1].nnz + rises.size * _GAP_CLASSES // 4
            for place in _spread(now, _CND_WORK // work):
                by_node = self._by_node(thresholds[place], rises, wedges, losses)
                most[place] = min(most[place], by_node)
        return most

    def _by_total_rise(self, thresholds: Floats, total: float) -> tuple[Ints, Floats]:
        """The counts now, and if all that the scores can gain goes to the nearest non-edges."""
        steps = np.geomspace(thresholds[-1] * 1e-5, thresholds[-1], _HISTOGRAM_BINS)
        tops = distinct(np.concatenate([thresholds, steps]))
        at_least = self._non_edges.at_least(tops)
        sizes = -np.diff(at_least, prepend=self._non_edges.neighboring.count)
        places = np.searchsorted(tops, thresholds)
        most = np.full(len(places), np.inf)
        for number in _spread(at_least[places], _MOST_THRESHOLDS):
            place = places[number]
            gaps, counts = tops[place] - tops[place::-1], sizes[place::-1]
            costs = np.cumsum(gaps * counts)
            whole = np.searchsorted(costs, total, side="right")
            most[number] = at_least[place] + counts[:whole].sum()
            if whole < len(costs):
                most[number] += (total - costs[whole - 1]) / gaps[whole]
        return at_least[places], most

    def _by_node(
        self, threshold: float, rises: Floats, wedges: Floats, losses: DegreeLosses
    ) -> float:
        """A pair that is g below the threshold counts min(1, rise / g) at each common neighbour."""
        scores, centers = self._centers
        nodes = len(self._graph)
        below = int(np.searchsorted(scores, threshold - rises[rises > 0].min()))
        gaps = threshold - scores[:below]
        classes = np.minimum(np.log2(threshold / gaps), _GAP_CLASSES - 1).astype(np.int64)
        common = np.diff(centers.indptr[: below + 1])
        cells = np.repeat(classes * nodes, common) + centers.indices[: centers.indptr[below]]
        counts, rates = (
            np.bincount(cells, weights, _GAP_CLASSES * nodes).reshape(-1, 1, nodes)
            for weights in (None, np.repeat(1 / gaps, common))
        )
        lifted = np.minimum(np.minimum(counts, rates * rises).sum(axis=0), wedges)
        return len(scores) - below + losses.largest_sum(lifted)

    @cached_property
    def _centers(self) -> tuple[Floats, sparse.csr_array]:
        """The rising scores of the listed non-edges, and the common neighbours of each."""
        graph, pairs = self._graph, self._non_edges.neighboring.pairs
        assert pairs is not None
        batches = bounded_slices(graph.degrees[pairs].sum(axis=1), _BATCH_NEIGHBORS)
        blocks = [graph.common_neighbors(pairs[batch]).astype(bool) for batch in batches]
        centers = sparse.vstack([sparse.csr_array((0, len(graph)), dtype=bool), *blocks], "csr")
        scores = centers @ self._weight(graph.degrees)
        order = np.argsort(scores, kind="stable")
        return scores[order], centers[order]


class WcnLifts:
    def __init__(
        self,
        graph: Graph,
        non_edges: NonEdges,
        score: Callable[[Ints, Ints, Ints], Floats],
        monotone: bool,
    ) -> None:
        """`monotone` says that the score is so at all degrees up to the largest."""
        self._graph, self._non_edges = graph, non_edges
        self._score, self._declared_monotone = score, monotone

    def applies(self, budget: int) -> bool:
        return True

    @cached_property
    def _monotone(self) -> bool:
        if self._declared_monotone:
            return True
        largest, common = self._graph.degrees.max(), self._non_edges.neighboring.common.max()
        with np.errstate(all="ignore"):
            return ratio_is_monotone(self._score, np.array([[largest, largest, common]]), largest)

    def most_at_least(self, thresholds: Floats, losses: DegreeLosses) -> Floats:
        """`thresholds` are above 0 and rising."""
        graph, neighboring = self._graph, self._non_edges.neighboring
        now = self._non_edges.at_least(thresholds)
        if not losses.caps.any():
            return now.astype(float)
        two_steps = np.minimum(graph.adjacency @ (graph.degrees - 1), len(graph) - 1)
        most: Floats = np.minimum(now + losses.largest_sum(two_steps[None]), neighboring.count)
        if neighboring.pairs is not None and neighboring.count and self._monotone:
            places = _spread(now, _WCN_CELLS // (len(graph) * len(losses.most)))
            lifted = self._by_node(
                neighboring.pairs, neighboring.common, thresholds[places], losses
            )
            by_node = now[places] + [losses.largest_sum(counts) for counts in lifted]
            most[places] = np.minimum(most[places], by_node)
        return most

    def _by_node(
        self, pairs: Ints, common: Ints, thresholds: Floats, losses: DegreeLosses
    ) -> Floats:
        """By threshold, loss and node: its pairs that are lifted if the other end loses no more."""
        degrees, nodes = self._graph.degrees, len(self._graph)
        # Pairs that are alike in all that matters share one evaluation.
        kinds, kind = np.unique(
            np.column_stack([degrees, losses.caps]), axis=0, return_inverse=True
        )
        kind = kind.ravel()  # NumPy 2.0.0 returns a column
        shape = (len(kinds), len(kinds), int(common.max()) + 1)
        own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
        keys = np.ravel_multi_index((kind[own], kind[other], np.tile(common, 2)), shape)
        profiles, profile = np.unique(keys, return_inverse=True)
        first, second, shared = np.unravel_index(profiles, shape)
        (a, cap_a), (b, cap_b) = kinds[first].T, kinds[second].T

        def below(scores: Floats) -> Ints:
            """For each threshold and node, how many of the node's pairs score less."""
            cells = np.searchsorted(thresholds, scores, side="right")[profile] * nodes + own
            counts = np.bincount(cells, minlength=(len(thresholds) + 1) * nodes)
            return counts.reshape(-1, nodes)[:-1].cumsum(axis=0)

        below_now = below(self._score(a, b, shared))
        saturated = self._saturated(int(a.max()), shape[2] - 1)
        lifted: Floats = np.empty((len(thresholds), len(losses.most), nodes))
        for number, (least, most) in enumerate(zip(losses.least, losses.most, strict=True)):
            # A non-edge's ends share no edge, so together they lose at most the budget.
            left_a = np.maximum(a - np.minimum(most, cap_a), 1)
            left_b = np.maximum(b - np.minimum(min(most, losses.budget - least), cap_b), 1)
            highest = saturated[np.maximum(left_a, left_b), shared]
            fit = shared <= np.minimum(left_a, left_b)
            highest[fit] = self._score(left_a[fit], left_b[fit], shared[fit])
            lifted[:, number] = (below_now - below(highest)) * (least < degrees)
        np.maximum(lifted, 0, out=lifted)
        return lifted

    def _saturated(self, degree: int, common: int) -> Floats:
        """At [d, c]: the highest score with up to c common neighbours and a degree of d or more."""
        shared = np.arange(common + 1)
        larger = np.maximum(np.arange(degree + 1)[:, None], shared)
        return np.maximum.accumulate(self._score(shared, larger, shared), axis=1)


def _spread(counts: Ints, affordable: int) -> Ints:
    """Some places among the falling counts of rising thresholds, closer where counts are small.

    A threshold that is left out takes the bound of the one before it.
    """
    size = np.clip(affordable, 2, _MOST_THRESHOLDS)
    if len(counts) <= size:
        return np.arange(len(counts))
    roots = np.sqrt(counts)
    for cells in size * np.array([16, 8, 4, 2, 1]):
        places = np.flatnonzero(np.diff(roots * cells // (roots[0] + 1), prepend=-1))
        if len(places) <= size:
            break
    return places
