"""Bounds for CND and WCN metrics, under which only broken triads lower a score."""

import numpy as np

from linkgame.board.setup import Board
from linkgame.certificates.degree_losses import DegreeLosses
from linkgame.certificates.levels import Levels
from linkgame.certificates.lifts import CndLifts, WcnLifts
from linkgame.certificates.non_edges import NonEdges
from linkgame.certificates.paths import PathCosts
from linkgame.graph import Bools, Floats, Ints, distinct
from linkgame.players.capabilities import Capabilities

_LOSS_RESOLUTION = 1e-3
_LEVELS_PER_TRIAD = 2


class LocalBounds:
    def __init__(self, board: Board, non_edges: NonEdges, can: Capabilities) -> None:
        graph = board.observed
        self._board, self._can = board, can
        owners, self._centers, sides = graph.triads(board.targets)
        self._sides = np.where(np.isin(sides, graph.edge_numbers(board.removable)), sides, -1)
        of_links = self._sides[board.links[owners]]
        self._triad_edges = graph.edges[distinct(of_links[of_links >= 0])]
        self._starts = np.searchsorted(owners, np.arange(len(board.targets) + 1))
        self._lifts: CndLifts | WcnLifts
        if can.cnd_weight:
            self._lifts = CndLifts(graph, non_edges, can.cnd_weight)
        else:
            assert can.wcn_score
            self._lifts = WcnLifts(graph, non_edges, can.wcn_score, can.monotone)

    def applies(self, budget: int) -> bool:
        """Whether the metric is monotone wherever the proof needs it to be."""
        monotone = self._can.is_monotone(self._board.observed, self._board.targets, budget)
        return monotone and self._lifts.applies(budget)

    def most_at_least(self, thresholds: Floats, budget: int, spare: int) -> Floats:
        losses = DegreeLosses.of(
            self._board.removable, self._triad_edges, len(self._board.observed), budget, spare
        )
        return self._lifts.most_at_least(thresholds, losses)

    def levels(self, budget: int) -> list[Levels]:
        """For each target, level j is its least score with up to j triads broken."""
        return [self._levels(target, budget) for target in range(len(self._board.targets))]

    def loss_classes(self, shares: Floats) -> Ints:
        return (shares / _LOSS_RESOLUTION).astype(np.int64)

    def _levels(self, target: int, budget: int) -> Levels:
        graph, span = self._board.observed, slice(*self._starts[target : target + 2])
        sides = self._sides[span]
        if self._can.cnd_weight:
            weights = self._can.cnd_weight(graph.degrees[self._centers[span]])
            costs = PathCosts.weighted(sides, weights, budget)
            return Levels(_with_scores_between(costs), costs)
        least = self._least_ratios(target, sides >= 0, budget)
        return Levels(least, PathCosts(sides, least))

    def _least_ratios(self, target: int, removable: Bools, budget: int) -> Floats:
        """Each broken triad costs one of the ends an edge. Try every split between the two."""
        assert self._can.wcn_score
        common, most = len(removable), min(budget, int(removable.any(axis=1).sum()))
        a, b = self._board.observed.degrees[self._board.targets[target]]
        splits = np.indices(np.minimum(removable.sum(axis=0), most) + 1).reshape(2, -1)
        at_u, at_v = splits[:, splits.sum(axis=0) <= most]
        broken = at_u + at_v
        least = np.full(most + 1, np.inf)
        np.minimum.at(least, broken, self._can.wcn_score(a - at_u, b - at_v, common - broken))
        return np.minimum.accumulate(least)


def _with_scores_between(costs: PathCosts) -> Floats:
    """An attack that breaks light triads leaves a score between two of the least scores."""
    least = costs.least
    if costs.sums is not None:
        between = costs.sums
    else:
        triads = np.arange(len(least) * _LEVELS_PER_TRIAD) / _LEVELS_PER_TRIAD
        between = np.interp(triads, np.arange(len(least)), least)
    return distinct(np.append(least, between[(between > least[-1]) & (between < least[0])]))[::-1]
