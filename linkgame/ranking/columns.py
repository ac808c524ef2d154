"""Estimate a ranking from whole columns of scores, at a stratified sample of the nodes.

One linear solve scores a node against every other node, so a column costs as much as one pair.
The nodes are sorted by how high their pairs tend to score, and cut into strata of similar nodes.
Each stratum gives two nodes. Strata are smaller near the top, where the best ranks are decided.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from linkgame.board.candidates import Candidates, Partners
from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.players.capabilities import ColumnPlan
from linkgame.players.local import bounded_slices
from linkgame.players.predictor import Predictor
from linkgame.ranking.bins import tie_range
from linkgame.ranking.scores import BLOCK_CELLS, row_scores, score

_PER_STRATUM = 2
_TOP_SHARE = 0.4  # This share of the sample is spread evenly over the logarithm of the position.
_TOP_NODES = 10  # That spread is flat over about this many nodes at the top.


@dataclass(frozen=True, eq=False)
class ColumnCounts:
    """For some scores, how many candidates lie above each or tie with it, scaled up to all."""

    sample: "ColumnSample"
    above: Ints
    tied: Ints
    by_column: Floats
    """What each column (a row here) adds to `above` + `tied` / 2, for each group of scores."""


class ColumnSample:
    """The candidates at some nodes. If the plan has no whole columns, those between them."""

    def __init__(
        self, graph: Graph, candidates: Candidates, plan: ColumnPlan, rng: np.random.Generator
    ) -> None:
        self.total, self.whole = len(candidates), plan.whole
        self._partners = Partners(candidates.excluded, upper=False)
        strata = list(_strata(graph, plan))
        drawn = [rng.choice(each, min(len(each), _PER_STRATUM), replace=False) for each in strata]
        self.nodes: Ints = np.concatenate(drawn)
        self.strata: Ints = np.repeat(np.arange(len(strata)), list(map(len, drawn)))
        self.sizes: Ints = np.array(list(map(len, strata)))
        """The number of nodes in each stratum."""
        self._weights: Floats = (self.sizes / np.bincount(self.strata))[self.strata]
        self._graph_size = len(graph)

    def __len__(self) -> int:
        """How many different candidates are scored."""
        between = int(self._between.sum()) // 2
        return int(self._partners.counts[self.nodes].sum()) - between if self.whole else between

    @cached_property
    def pairs_by_column(self) -> Floats:
        """How many candidates each column stands for. They add up to `total`."""
        pairs: Floats = self._scale * self._unscaled_pairs
        return pairs

    @property
    def resolution(self) -> float:
        """The most candidates that one scored pair stands for."""
        return float(self._weights.max() / 2 if self.whole else self._pair_weights.max())

    @property
    def node_share(self) -> float:
        """The share of the candidates that an average column would hold in a complete count."""
        return 1 / self._graph_size

    def count(
        self, predictor: Predictor, graph: Graph, scores: Floats, groups: Ints | None = None
    ) -> ColumnCounts:
        """`groups` numbers the scores, if their counts are also wanted column by column."""
        limits = np.array(tie_range(scores))
        at_least, by_column = np.zeros(limits.shape), []
        columns = self._whole_columns if self.whole else self._partial_columns
        for counts in columns(predictor, graph, limits):
            at_least += self._scale * counts
            if groups is not None:
                by_column.append(np.bincount(groups, self._scale * counts.mean(axis=0)))
        tied_or_above, above = np.rint(at_least).astype(np.int64)
        return ColumnCounts(self, above, tied_or_above - above, np.array(by_column))

    def _whole_columns(
        self, predictor: Predictor, graph: Graph, limits: Floats
    ) -> Iterator[Floats]:
        for block in bounded_slices(np.full(len(self.nodes), len(graph)), BLOCK_CELLS):
            nodes = self.nodes[block]
            scores = row_scores(predictor, graph, nodes, self._partners.mask(nodes))
            columns = np.split(scores, np.cumsum(self._partners.counts[nodes])[:-1])
            for column, weight in zip(columns, self._weights[block], strict=True):
                yield weight * (len(column) - np.searchsorted(np.sort(column), limits))

    def _partial_columns(
        self, predictor: Predictor, graph: Graph, limits: Floats
    ) -> Iterator[Floats]:
        places = np.argwhere(np.triu(self._between))
        scores = np.zeros(self._between.shape)
        scores[tuple(places.T)] = score(predictor, graph, np.sort(self.nodes[places], axis=1))
        for column, weights in zip(scores + scores.T, self._pair_weights, strict=True):
            order = np.argsort(column)
            from_top = np.append(np.cumsum(weights[order[::-1]])[::-1], 0)
            yield from_top[np.searchsorted(column[order], limits)]

    @cached_property
    def _between(self) -> Bools:
        """Which pairs of sampled nodes are candidates."""
        u, v = np.meshgrid(self.nodes, self.nodes)
        return self._partners.includes(u.ravel(), v.ravel()).reshape(u.shape)

    @cached_property
    def _pair_weights(self) -> Floats:
        """For each candidate between sampled nodes, 1 / the chance that both were drawn."""
        sizes = self.sizes[self.strata]
        within = self._weights * (sizes - 1) / (_PER_STRATUM - 1)
        is_within = self.strata == self.strata[:, None]
        weights = np.where(is_within, within, np.outer(self._weights, self._weights))
        return np.where(self._between, weights, 0)

    @cached_property
    def _unscaled_pairs(self) -> Floats:
        counts = self._partners.counts[self.nodes]
        return self._weights * counts if self.whole else self._pair_weights.sum(axis=1)

    @cached_property
    def _scale(self) -> float:
        """About a half, because each pair lies in two columns."""
        return self.total / float(self._unscaled_pairs.sum())


def _strata(graph: Graph, plan: ColumnPlan) -> Iterator[Ints]:
    n = len(graph)
    # Scores jump between the largest component and the rest, and between the two sides.
    groups = 2 * (graph.volumes < graph.volumes.max()) + (0 if graph.sides is None else graph.sides)
    order = np.lexsort((-plan.importance(), groups // 2))
    near_top = 1 / (np.arange(n) + _TOP_NODES)
    shares = (1 - _TOP_SHARE) / n + _TOP_SHARE * near_top / near_top.sum()
    chances = np.minimum(plan.columns * shares, 1)
    for group in np.unique(groups):
        members = groups[order] == group
        totals = np.cumsum(chances[members])
        count = ceil(totals[-1] / _PER_STRATUM)
        ends = np.searchsorted(totals, totals[-1] * np.arange(1, count) / count, side="right")
        yield from filter(len, np.split(order[members], ends))
