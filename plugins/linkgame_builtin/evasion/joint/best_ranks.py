"""Value plans by each link's best rank under any of several predictors."""

from collections.abc import Sequence

import numpy as np

from linkgame import DeletionModel, View
from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.evasion.joint.rank_models import RankModel
from linkgame_builtin.evasion.objectives import Objective, soft_minimum

_EDGE_PRICE = 0.01
"""Among plans with equal best ranks, an edge must add this share to the other ranks."""
_BATCH_WORK = 10_000


class BestRanks:
    """Gives each plan its objective value, and takes the cost from the `work` that is left.

    A link's rank is the smallest under any model. `smoothing`, from 0 to 1, is how much its
    other ranks count as well.
    """

    def __init__(
        self, models: Sequence[RankModel], objective: Objective, smoothing: float, work: float
    ) -> None:
        self.work = work
        self._models, self._objective, self._smoothing = models, objective, smoothing
        self._tried, self._rejected = np.ones(len(models)), np.ones(len(models))

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        """The cost of a call and of each plan in it, if no plan is rejected early."""
        call, each = np.sum([model.cost(shared, own) for model in self._models], axis=0)
        return float(call), float(each)

    def evaluate(self, plans: Bools, cutoffs: Floats | float = -np.inf) -> tuple[Floats, Floats]:
        """The plans' values, and their links' ranks.

        Each further model can only lower a value. So a plan is rejected, with the value −inf,
        as soon as it falls to its cutoff. The models that reject most for their cost go first.
        """
        shared = 2 * plans.sum(axis=0, dtype=np.int32) > len(plans)
        sizes = int(shared.sum()), np.count_nonzero(plans != shared) / len(plans)
        calls, costs = np.transpose([model.cost(*sizes) for model in self._models])
        prices = 1 - self._smoothing * _EDGE_PRICE / (1 + _EDGE_PRICE)
        prices **= plans.sum(axis=1, keepdims=True)
        ranks = np.empty((len(self._models), len(plans), len(self._objective.weights)))
        best, values = np.empty_like(ranks[0]), np.empty(len(plans))
        alive, cutoffs = np.arange(len(plans)), np.broadcast_to(cutoffs, len(plans))
        for step, place in enumerate(
            np.argsort(self._tried / self._rejected * costs, kind="stable")
        ):
            work = len(alive) * costs[place]
            batches = min(len(alive), 1 + int(work / max(_BATCH_WORK, 10 * calls[place])))
            for batch in np.array_split(alive, batches):
                ranks[step, batch] = self._models[place].ranks(plans[batch])
            self.work -= work + batches * calls[place]
            best[alive] = soft_minimum(ranks[: step + 1, alive], 0, self._smoothing) * prices[alive]
            values[alive] = self._objective.value_of_ranks(best[alive], self._smoothing)
            rejected = values[alive] <= cutoffs[alive]
            self._tried[place] += len(alive)
            self._rejected[place] += rejected.sum()
            values[alive[rejected]] = -np.inf
            if not len(alive := alive[~rejected]):
                break
        return values, best


class BestRankModel(DeletionModel):
    """Presents several predictors as one, whose score for a link is minus its best rank.

    A plan that takes a node below the minimum degree is repaired first.
    """

    def __init__(self, view: View, edges: Ints, best_ranks: BestRanks) -> None:
        super().__init__(view.predictor.score, view.graph, view.targets, edges)
        self._best_ranks, self._nodes = best_ranks, np.unique(edges)
        self._least = np.minimum(view.min_degree, view.graph.degrees[self._nodes])

    def scores(self, plans: Bools) -> Floats:
        return -self._best_ranks.evaluate(self.repaired(plans))[1]

    def repaired(self, plans: Bools) -> Bools:
        """Give each node below the minimum degree its last candidate edges back."""
        plans = plans.copy()
        for place, row in np.argwhere(self.degrees(plans, self._nodes) < self._least[:, None]):
            node = self._nodes[place]
            deleted = np.flatnonzero(plans[row] & (self.edges == node).any(axis=1))
            plans[row, deleted[self.graph.degrees[node] - self._least[place] :]] = False
        return plans

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        return self._best_ranks.cost(shared, own)
