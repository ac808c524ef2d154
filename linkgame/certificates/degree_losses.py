"""Share the degree that an attack removes among the nodes: k deletions have 2k ends."""

from dataclasses import dataclass

import numpy as np

from linkgame.graph import Floats, Ints

_CLASS_RATIO = 1.25
_BISECTIONS = 16


@dataclass(frozen=True, eq=False)
class DegreeLosses:
    """The numbers of edges that one node can lose, in classes from `least` to `most`."""

    budget: int
    least: Ints
    most: Ints
    caps: Ints
    """For each node, the most edges that it can lose."""

    @classmethod
    def of(cls, removable: Ints, nodes: int, budget: int) -> "DegreeLosses":
        caps = np.minimum(np.bincount(removable.ravel(), minlength=nodes), budget)
        most = [1]
        while most[-1] < caps.max():
            most.append(max(most[-1] + 1, int(most[-1] * _CLASS_RATIO)))
        return cls(budget, np.array([0, *most[:-1]]) + 1, np.array(most), caps)

    def largest_sum(self, values: Floats) -> float:
        """A ceiling on Σ values[class of the node's loss, node] over the nodes that lose edges.

        This is a multiple-choice knapsack. Every price for an end gives a valid ceiling
        (Lagrangian duality), and bisection finds a good one.
        """
        ends, costs = 2 * self.budget, self.least[:, None]
        values = np.where(costs <= self.caps, values, 0)
        rates = (values / costs).max(axis=0)
        low = np.partition(rates, -ends - 1)[-ends - 1] if len(rates) > ends else 0
        high, values = rates.max(), values[:, rates > low]  # the others gain nothing at `low`
        ceiling, nodes = ends * high, np.arange(values.shape[1])
        for _ in range(_BISECTIONS if len(nodes) else 0):
            price = (low + high) / 2
            profits = values - price * costs
            best = profits.argmax(axis=0)
            profit = profits[best, nodes]
            ceiling = min(ceiling, ends * price + profit[profit > 0].sum())
            low, high = (price, high) if self.least[best[profit > 0]].sum() > ends else (low, price)
        return float(ceiling)
