"""Evaluate plans within an evaluation budget, and remember the best one."""

from collections.abc import Callable

import numpy as np

from linkgame import DeletionModel
from linkgame_builtin.arrays import Bools, Floats, Ints

_ROUNDING = 1e-13
_BATCH_WORK = 5000


def best_of(values: Floats, costs: Ints) -> int:
    """The position of the greatest value and, among equal values, of the least cost."""
    tied = np.flatnonzero(~is_better(values.max(), values))
    return int(tied[np.argmin(costs[tied])])


def is_better(value: Floats | float, other: Floats | float) -> Bools:
    """Whether one value exceeds another by more than rounding."""
    better: Bools = np.greater(value - other, _ROUNDING * np.abs(other))
    return better


class Evaluator:
    """Gives each plan its objective value, and takes the cost from the `work` that is left.

    Work is in the units of `DeletionModel.cost`. If the model knows no cost, each plan costs
    `default_cost`. Of two plans of equal value, the one with the lower `tie_break_costs` wins.
    """

    def __init__(
        self,
        model: DeletionModel,
        objective: Callable[[Floats], Floats],
        tie_break_costs: Ints,
        work: float,
        default_cost: float,
    ) -> None:
        self.work = work
        self._model, self._objective = model, objective
        self._tie_break_costs, self._default_cost = tie_break_costs, default_cost
        self.best: Bools = np.zeros(len(tie_break_costs), dtype=bool)
        self.best_value = float(self.values(self.best[None])[0])

    def affordable(self, edges: float, share: float = 1) -> int:
        """How many plans a share of the work pays for, if each adds this many edges to the best."""
        return max(int(share * self.work / self._cost(int(self.best.sum()), edges)[1]), 0)

    def scores(self, plans: Bools) -> Floats:
        """The model's scores under each plan."""
        uses = plans.sum(axis=0, dtype=np.int32)
        shared = 2 * uses > len(plans)
        own = int(np.where(shared, len(plans) - uses, uses).sum())
        call, each = self._cost(int(shared.sum()), own / len(plans))
        # Batches must fit in the cache, but be long enough to repay the cost of a call.
        batches = min(len(plans), 1 + int(len(plans) * each / max(_BATCH_WORK, 10 * call)))
        self.work -= len(plans) * each + batches * call
        if batches == 1:
            return self._model.scores(plans)
        return np.vstack([self._model.scores(batch) for batch in np.array_split(plans, batches)])

    def single_falls(self) -> Floats:
        """How far each edge alone lowers each score, or 0 if it is too costly to ask."""
        edges = len(self.best)
        asked = min(edges, self.affordable(1, share=0.35))
        scores = self.scores(np.eye(asked + 1, edges, -1, dtype=bool))
        return np.pad(scores[0] - scores[1:], [(0, edges - asked), (0, 0)])

    def values(self, plans: Bools) -> Floats:
        """The values of plans that may be over the attack's budget."""
        return self._objective(self.scores(plans))

    def submit(self, plans: Bools, scores: Floats | None = None) -> Floats:
        """The values of plans within the attack's budget. The best of them is remembered."""
        values = self.values(plans) if scores is None else self._objective(scores)
        if not is_better(self.best_value, values.max()):
            leading = np.flatnonzero(~is_better(values.max(), values))
            finalists = np.vstack([self.best, plans[leading]])
            finals = np.append(self.best_value, values[leading])
            winner = best_of(finals, finalists @ self._tie_break_costs)
            self.best, self.best_value = finalists[winner], float(finals[winner])
        return values

    def _cost(self, shared: int, own: float) -> tuple[float, float]:
        return self._model.cost(shared, own) or (0, self._default_cost)
