"""The optimal attack on a CND metric for a group."""

import numpy as np

from linkgame import Attacker, Move, View
from linkgame_builtin.knapsack import Knapsack
from linkgame_builtin.local.terms import terms_of


class GreedyCnd(Attacker):
    """The optimal attack on a CND metric when a group hides all of its pairs.

    A neighbour of S members adds C(S, 2) times its weight, whichever members they are, so a
    knapsack over neighbours is exact. There are no parameters. Source: Section 3.4.2 of Zhou
    et al. (2019), whose greedy method is not optimal for Adamic-Adar.
    """

    name = "greedy-cnd"
    aims_at = "any CND metric, all pairs of a group, equal weights"

    def cannot_aim(self, view: View) -> str | None:
        if not view.capabilities.cnd_weight:
            return f"it needs a CND metric, and {view.predictor.name} is not one"
        members = len(np.unique(view.targets))
        if len(view.targets) != members * (members - 1) // 2:
            return "it needs the targets to be all pairs of a group"
        if (view.weights != view.weights[:1]).any():
            return "it needs the targets to have equal weights"
        return None

    def attack(self, view: View, budget: int) -> Move:
        budget = min(budget, len(view.removable))
        terms = terms_of(view)
        triads = terms.triads
        # No two members are adjacent, so each edge belongs to one neighbour's term.
        owner = np.zeros(len(triads.edges), dtype=np.int64)
        owner[triads.sides] = terms.owner[:, None]
        rows, costs = [], []
        for term, members in enumerate(np.bincount(owner)):
            rows.append(np.flatnonzero((owner == term) & triads.removable))
            cuts = np.arange(len(rows[-1]) + 1)
            broken = terms.sizes[term] - (members - cuts) * (members - cuts - 1) // 2
            costs.append(terms.values(np.array([term]), cuts[:, None], broken))
        units = Knapsack([-cost for cost in costs], budget).units(budget)

        steps = [
            # An edge can only follow the earlier ones of its row.
            (float(f"{gain:.9e}"), edge)
            for row, cost, count in zip(rows, costs, units, strict=True)
            for gain, edge in zip(
                np.minimum.accumulate(-np.diff(cost[: count + 1])), row[:count], strict=True
            )
        ]
        steps.sort(key=lambda step: -step[0])
        chosen = np.array([edge for _, edge in steps], dtype=np.int64)
        if not view.capabilities.is_monotone(view.graph, view.targets, budget):
            return Move(triads.edges[chosen])
        return Move(triads.edges[chosen], terms.similarity(triads.mask(chosen)), optimal=True)
