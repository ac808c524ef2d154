"""Local-ACT: lower the degrees of the targets' endpoints, which decide most of a resistance."""

from collections.abc import Iterator

import numpy as np

from linkgame import Attacker, Graph, View
from linkgame_builtin.arrays import Floats, Ints, first_best
from linkgame_builtin.attackers.commute_time import joined_targets, not_commute_time
from linkgame_builtin.knapsack import Knapsack

_NO_EDGES: Ints = np.zeros(0, dtype=np.int64)


class LocalAct(Attacker):
    """Maximise the degree approximation of the targets' resistances, never disconnecting.

    A target's resistance is about 1 / d(u) + 1 / d(v), so the program is to maximise
    Σ W_i / (D_i − z_i) over the number z_i of edges that each endpoint loses. It is solved for
    every budget up to k, and the plan with the longest true commute time is played. Where
    the optimum's deletions would together disconnect the graph, one endpoint is allowed fewer
    and the program is solved again. There are no parameters.
    Source: Local-ACT in Section 4.4.2 of Zhou et al. (2019).
    """

    name = "local-act"
    aims_at = "act"

    def cannot_aim(self, view: View) -> str | None:
        return not_commute_time(view)

    def attack(self, view: View, budget: int) -> Ints:
        plans = list(Program(view).plans(budget))
        return view.graph.edges[plans[first_best(_commute_times(view, plans))]]


class Program:
    """The multiple-choice knapsack over endpoints. An edge is a row of `graph.edges`."""

    def __init__(self, view: View) -> None:
        self._graph = graph = view.graph
        targets, weights = joined_targets(view)
        self._nodes, ends = np.unique(targets, return_inverse=True)
        self._weights = np.bincount(ends.ravel(), weights.repeat(2))
        self._removable = np.zeros(len(graph.edges), dtype=bool)
        self._removable[graph.edge_numbers(view.removable)] = True
        self._spare = [self._spare_edges(graph, node) for node in self._nodes]

    def plans(self, most: int) -> Iterator[Ints]:
        """The edges to delete for each budget from 0 to `most`, or until none is left."""
        caps = np.array([len(spare) for spare in self._spare])
        most = min(most, int(caps.sum()))
        relaxed = self._knapsack(caps, most)
        for budget in range(most + 1):
            losses, lowered = relaxed.units(budget), caps.copy()
            plan = self._first_edges(losses)
            if not self._keeps_whole(plan):
                plan = self._edges_in_turn(losses)
            while (short := self._shortfall(plan, losses)).any():
                # One endpoint's deletions made bridges of another's edges: cap that one lower.
                lowered[short > 0] = (losses - short)[short > 0]
                losses = self._knapsack(lowered, budget).units(budget)
                plan = self._edges_in_turn(losses)
            yield plan

    def _knapsack(self, caps: Ints, budget: int) -> Knapsack:
        degrees = self._graph.degrees[self._nodes]
        gains = [
            weight / (degree - np.arange(cap + 1)) - weight / degree
            for weight, degree, cap in zip(self._weights, degrees, caps, strict=True)
        ]
        return Knapsack(gains, budget)

    def _spare_edges(self, graph: Graph, node: int) -> Ints:
        """The most edges that the node can lose, those to the highest degrees first.

        It must keep one edge into each part that the graph would fall into without it.
        """
        neighbors = graph.neighbors(node)
        neighbors = neighbors[np.argsort(-self._graph.degrees[neighbors], kind="stable")]
        pairs = np.column_stack([np.full(len(neighbors), node), neighbors])
        edges = self._graph.edge_numbers(pairs)
        parts = graph.without(pairs).components[neighbors]
        removable = self._removable[edges]
        last = len(parts) - 1 - np.unique(parts[::-1], return_index=True)[1]
        removable[last] &= np.isin(parts[last], parts[~removable])
        return edges[removable]

    def _first_edges(self, losses: Ints) -> Ints:
        """Each endpoint's first choices, as if no other endpoint lost an edge."""
        chosen = [spare[:lost] for spare, lost in zip(self._spare, losses, strict=True)]
        return np.unique(np.concatenate([_NO_EDGES, *chosen]))

    def _edges_in_turn(self, losses: Ints) -> Ints:
        """Endpoints choose one by one, those with the largest gain first."""
        degrees = self._graph.degrees[self._nodes]
        gains = self._weights / (degrees - losses) - self._weights / degrees
        plan = _NO_EDGES
        for place in np.argsort(-gains, kind="stable"):
            if wanted := self._shortfall(plan, losses)[place]:
                graph = self._graph.without(self._graph.edges[plan])
                plan = np.append(plan, self._spare_edges(graph, self._nodes[place])[:wanted])
        return plan

    def _shortfall(self, plan: Ints, losses: Ints) -> Ints:
        ends = np.sort(self._graph.edges[plan].ravel())
        lost = np.searchsorted(ends, self._nodes, "right") - np.searchsorted(ends, self._nodes)
        return np.maximum(losses - lost, 0)

    def _keeps_whole(self, plan: Ints) -> bool:
        after = self._graph.without(self._graph.edges[plan])
        return bool(after.components.max() == self._graph.components.max())


def _commute_times(view: View, plans: list[Ints]) -> Floats:
    """The targets' true total after each plan."""
    used, (targets, weights) = np.unique(np.concatenate(plans)), joined_targets(view)
    model = view.deletion_model(view.graph.edges[used], targets)
    totals: Floats = 1 / model.scores(np.array([np.isin(used, plan) for plan in plans])) @ weights
    return totals
