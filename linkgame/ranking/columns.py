"""Estimate a ranking from whole columns of scores, at a stratified sample of the nodes.

One linear solve scores a node against every other node, so a column costs as much as one pair.
The nodes are sorted by how high their pairs tend to score, and cut into strata of similar nodes.
Each stratum gives two nodes. Strata are smaller near the top, where the best ranks are decided.

An attack changes a few nodes greatly, and a sample would usually miss them. So the targets' ends
are always included, and the pairs across components, which score 0, are counted exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import TypeAlias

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
_ENDS_SHARE = 0.25  # The most of the sample that goes to the targets' ends.
_TOP_NODES = 10  # That spread is flat over about this many nodes at the top.

_Columns: TypeAlias = Iterator[tuple[float, Floats]]
"""For each column, the connected pairs that it stands for, and how many reach each limit."""


@dataclass(frozen=True, eq=False)
class ColumnCounts:
    """For some scores, how many candidates lie above each or tie with it, scaled up to all."""

    sample: "ColumnSample"
    above: Ints
    tied: Ints
    losses: Floats
    """For each group of scores, the sum of `above` + `tied` / 2."""
    residuals: Floats
    """A row for each column: what it adds to `losses`, less what an average column would add."""
    changed_share: float
    """The lost share of the degree, averaged over all nodes. Those drawn for certain count as 0."""


class ColumnSample:
    """The candidates at some nodes. If the plan has no whole columns, those between them."""

    def __init__(
        self,
        graph: Graph,
        candidates: Candidates,
        plan: ColumnPlan,
        rng: np.random.Generator,
        targets: Ints | None = None,
    ) -> None:
        self.total, self.whole = len(candidates), plan.whole
        self._degrees, self._excluded = graph.degrees, candidates.excluded
        self._partners = Partners(candidates.excluded, upper=False)
        ends = np.unique(graph.edges[:0] if targets is None else targets)
        ends = ends[np.argsort(graph.degrees[ends], kind="stable")]  # Low degrees change most.
        ends = ends[: int(_ENDS_SHARE * plan.columns)]
        strata = [*ends[:, None], *_strata(graph, plan, ends)]
        drawn = [rng.choice(each, min(len(each), _PER_STRATUM), replace=False) for each in strata]
        self.nodes: Ints = np.concatenate(drawn)
        self.strata: Ints = np.repeat(np.arange(len(strata)), list(map(len, drawn)))
        self.sizes: Ints = np.array(list(map(len, strata)))
        """The number of nodes in each stratum."""
        self._weights: Floats = (self.sizes / np.bincount(self.strata))[self.strata]

    def __len__(self) -> int:
        """How many different candidates are scored."""
        between = int(self._between.sum()) // 2
        return int(self._partners.counts[self.nodes].sum()) - between if self.whole else between

    @property
    def resolution(self) -> float:
        """The most candidates that one scored pair stands for."""
        return float(self._weights.max() / 2 if self.whole else self._pair_weights.max())

    def count(
        self, predictor: Predictor, graph: Graph, scores: Floats, groups: Ints | None = None
    ) -> ColumnCounts:
        """`groups` numbers the scores, if intervals are wanted. By default there is one group."""
        groups = np.zeros(len(scores), dtype=np.int64) if groups is None else groups
        limits = np.array(tie_range(scores))
        at_least, sizes, by_column = np.zeros(limits.shape), [], []
        columns = self._whole_columns if self.whole else self._partial_columns
        for size, counts in columns(predictor, graph, limits):
            at_least += counts
            sizes.append(size)
            by_column.append(np.bincount(groups, counts.mean(axis=0)))

        # The columns give shares of the connected pairs, whose exact number is known.
        seen = sum(sizes) or 1
        connected = self._connected_pairs(graph) if any(sizes) else 0
        at_least = at_least * (connected / seen) + (self.total - connected) * (limits <= 0)
        residuals = np.array(by_column) - np.outer(sizes, np.sum(by_column, axis=0) / seen)
        tied_or_above, above = np.rint(at_least).astype(np.int64)
        lost = (self._degrees - graph.degrees) / np.maximum(self._degrees, 1)
        lost[self.nodes[self._weights == 1]] = 0
        return ColumnCounts(
            self,
            above,
            tied_or_above - above,
            losses=np.bincount(groups, (above + tied_or_above) / 2).astype(float),
            residuals=residuals * (connected / seen),
            changed_share=float(abs(lost).mean()),
        )

    def _connected_pairs(self, graph: Graph) -> int:
        """How many candidates have both ends in one component."""
        components, sizes = graph.components, np.bincount(graph.components)
        pairs = sizes @ (sizes - 1) // 2
        if graph.sides is not None:
            second = np.bincount(components[graph.sides], minlength=len(sizes))
            pairs = second @ (sizes - second)
        u, v = components[self._excluded.edges].T
        return int(pairs - np.count_nonzero(u == v))

    def _whole_columns(self, predictor: Predictor, graph: Graph, limits: Floats) -> _Columns:
        for block in bounded_slices(np.full(len(self.nodes), len(graph)), BLOCK_CELLS):
            nodes = self.nodes[block]
            mask = self._partners.mask(nodes) & (graph.components[nodes, None] == graph.components)
            scores = row_scores(predictor, graph, nodes, mask)
            columns = np.split(scores, np.cumsum(mask.sum(axis=1))[:-1])
            for column, weight in zip(columns, self._weights[block], strict=True):
                below = np.searchsorted(np.sort(column), limits)
                yield weight * len(column), weight * (len(column) - below)

    def _partial_columns(self, predictor: Predictor, graph: Graph, limits: Floats) -> _Columns:
        places, components = np.argwhere(np.triu(self._between)), graph.components[self.nodes]
        scores = np.zeros(self._between.shape)
        scores[tuple(places.T)] = score(predictor, graph, np.sort(self.nodes[places], axis=1))
        all_weights = self._pair_weights * (components[:, None] == components)
        for column, weights in zip(scores + scores.T, all_weights, strict=True):
            order = np.argsort(column)
            from_top = np.append(np.cumsum(weights[order[::-1]])[::-1], 0)
            yield from_top[0], from_top[np.searchsorted(column[order], limits)]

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


def _strata(graph: Graph, plan: ColumnPlan, taken: Ints) -> Iterator[Ints]:
    """The strata of all nodes but those already `taken`."""
    # Scores jump between the largest component and the rest, and between the two sides.
    groups = 2 * (graph.volumes < graph.volumes.max()) + (0 if graph.sides is None else graph.sides)
    order = np.lexsort((-plan.importance(), groups // 2))
    order = order[~np.isin(order, taken)]
    near_top = 1 / (np.arange(len(order)) + _TOP_NODES)
    shares = (1 - _TOP_SHARE) / max(len(order), 1) + _TOP_SHARE * near_top / near_top.sum()
    chances = np.minimum((plan.columns - len(taken)) * shares, 1)
    for group in np.unique(groups[order]):
        members = groups[order] == group
        totals = np.cumsum(chances[members])
        count = ceil(totals[-1] / _PER_STRATUM)
        ends = np.searchsorted(totals, totals[-1] * np.arange(1, count) / count, side="right")
        yield from filter(len, np.split(order[members], ends))
