"""The highest score that an attack can give each pair by itself.

The bounds in `lifts` share the budget among all non-edges, but need each of them to count once.
These hold for any negatives, also for lists with repeats or edges, and for a list for each link.
"""

from dataclasses import dataclass

import numpy as np

from linkgame.graph import Floats, Graph, Ints
from linkgame.players.capabilities import Capabilities
from linkgame.players.local import sum_over_common
from linkgame.players.predictor import Predictor, capabilities

_UNBOUNDED = 1e300


def score_ceiling(predictor: Predictor, budget: int) -> Predictor:
    """A predictor whose scores on the observed graph no attack of this budget can exceed.

    The given one must be the Katz index, under which no score rises, or a monotone local metric.
    """
    can = capabilities(predictor)
    return _LocalCeiling(can, budget) if can.is_local and budget else predictor


@dataclass(frozen=True, eq=False)
class _LocalCeiling(Predictor):
    """Every node whose degree matters loses the whole budget."""

    metric: Capabilities
    budget: int

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        can = self.declare_capabilities()
        if can.cnd_weight:
            return sum_over_common(graph, pairs, can.cnd_weight(graph.degrees))
        common = sum_over_common(graph, pairs, np.ones(len(graph))).astype(np.int64)
        return self._ratio(graph.degrees[pairs[:, 0]], graph.degrees[pairs[:, 1]], common)

    def declare_capabilities(self) -> Capabilities:
        if self.metric.cnd_weight:
            return Capabilities(cnd_weight=self._weight)
        return Capabilities(wcn_score=self._ratio)

    def _weight(self, degrees: Ints) -> Floats:
        assert self.metric.cnd_weight
        return self.metric.cnd_weight(np.clip(degrees - self.budget, np.minimum(degrees, 2), None))

    def _ratio(self, degree_u: Ints, degree_v: Ints, common: Ints) -> Floats:
        """A pair may gain by losing common neighbours too, since its degrees can then fall more."""
        assert self.metric.wcn_score
        if not self.metric.monotone:
            return np.where(common > 0, _UNBOUNDED, 0)
        highest, places = np.zeros(len(common)), np.arange(len(common))
        for kept in range(1, int(common.max(initial=0)) + 1):
            places = places[common[places] >= kept]
            a, b = (np.maximum(ends[places] - self.budget, kept) for ends in (degree_u, degree_v))
            scores = self.metric.wcn_score(a, b, np.full(len(places), kept))
            highest[places] = np.maximum(highest[places], scores)
        return highest
