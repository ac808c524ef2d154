"""Share the degree that an attack removes among the nodes: k deletions have 2k ends."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from linkgame.graph import Floats, Ints

_CLASS_RATIO = 1.25
_BISECTIONS = 10


@dataclass(frozen=True, eq=False)
class DegreeLosses:
    """The numbers of edges that one node can lose, in classes from `least` to `most`.

    The attack deletes at most `budget` edges, of which at most `spare` are not triad edges.
    """

    budget: int
    spare: int
    least: Ints
    most: Ints
    caps: Ints
    """For each node, the most edges that it can lose."""
    triad_caps: Ints
    """For each node, the most triad edges that it can lose."""

    @classmethod
    def of(cls, removable: Ints, triad_edges: Ints, nodes: int, budget: int, spare: int) -> Self:
        caps, triad_caps = (
            np.minimum(np.bincount(edges.ravel(), minlength=nodes), budget)
            for edges in (removable, triad_edges)
        )
        caps = np.minimum(caps, triad_caps + spare)
        most = [1]
        while most[-1] < caps.max():
            most.append(max(most[-1] + 1, int(most[-1] * _CLASS_RATIO)))
        return cls(budget, spare, np.array([0, *most[:-1]]) + 1, np.array(most), caps, triad_caps)

    def largest_sum(self, values: Floats) -> float:
        """A ceiling on Σ values[class of the node's loss, node] over the nodes that lose edges."""
        least = self.least[:, None]
        values = np.where(least <= self.caps, values, 0)
        if self.spare >= self.budget:
            return _knapsack(values, np.broadcast_to(least, values.shape), 2 * self.budget)
        # What a node gains by losing more than all its triad edges is paid with spare deletions.
        within = least <= self.triad_caps
        last_class = np.searchsorted(self.most, self.triad_caps)
        at_cap = values[last_class, np.arange(len(self.caps))] * (self.triad_caps > 0)
        beyond = np.where(within, 0, values - at_cap)
        by_triads = _knapsack(
            values * within, np.broadcast_to(least, values.shape), 2 * self.budget
        )
        return by_triads + _knapsack(beyond, np.maximum(least - self.triad_caps, 1), 2 * self.spare)


def _knapsack(values: Floats, costs: Ints, capacity: int) -> float:
    """A ceiling on the sum of at most one value from each column, within the capacity.

    Every price for the capacity gives a valid ceiling (Lagrangian duality), and bisection finds a
    good one.
    """
    if not capacity:
        return 0
    rates = np.maximum((values / costs).max(axis=0), 0)
    low = np.partition(rates, -capacity - 1)[-capacity - 1] if len(rates) > capacity else 0
    high, useful = rates.max(), rates > low  # the others gain nothing at `low` or above
    values, costs, columns = values[:, useful], costs[:, useful], np.arange(useful.sum())
    ceiling = capacity * high
    for _ in range(_BISECTIONS if len(columns) else 0):
        price = (low + high) / 2
        profits = values - price * costs
        best = profits.argmax(axis=0)
        profit = np.maximum(profits[best, columns], 0)
        ceiling = min(ceiling, capacity * price + profit.sum())
        low, high = (
            (price, high) if costs[best, columns] @ (profit > 0) > capacity else (low, price)
        )
    return float(ceiling)
