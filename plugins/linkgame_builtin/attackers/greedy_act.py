"""Greedy-ACT: delete the edge that lengthens the targets' commute times most, again and again."""

import numpy as np

from linkgame import Attacker, Graph, View
from linkgame_builtin.arrays import TIE, Floats, Ints, first_best
from linkgame_builtin.attackers.columns import batches, too_many_columns
from linkgame_builtin.attackers.commute_time import joined_targets, not_commute_time


class GreedyAct(Attacker):
    """Greedy on the exact gain in the targets' total commute time, never disconnecting.

    A deletion raises resistances but lowers the volume, so it stops when no edge gains.
    There are no parameters. The method is this project's.
    """

    name = "greedy-act"
    aims_at = "act"
    nested = True

    def cannot_aim(self, view: View) -> str | None:
        return not_commute_time(view) or too_many_columns(view.graph, len(view.targets))

    def attack(self, view: View, budget: int) -> Ints:
        picks: list[int] = []
        if budget and len(view.removable) and len(joined_targets(view)[0]):
            circuit = _Circuit(view)
            while len(picks) < budget and (best := circuit.best()) is not None:
                picks.append(best)
                circuit.delete(best)
        return view.removable[picks]


class _Circuit:
    """The graph as unit resistors, with a unit current driven through each target.

    Deleting an edge of resistance R adds drop² / (1 − R) to a target's resistance, where drop is
    the fall in its potential along the edge. The edge's *power* is the weighted sum of those
    squares, and 1 − R its *slack*: the share of its own current that takes a detour, 0 on a bridge.
    """

    def __init__(self, view: View) -> None:
        assert view.capabilities.commute_inverse
        self._graph, self._edges = view.graph, view.removable
        self._a, self._b = np.ascontiguousarray(view.removable.T)
        self._targets, self._weights = joined_targets(view)
        self._inverse = view.capabilities.commute_inverse(view.graph)
        self._deleted: list[int] = []
        self._volumes = view.graph.volumes[self._a]
        self._components = view.graph.components[self._a]
        # A detour has fewer than n edges, so only a bridge has less slack than 1 / n.
        self._bridge_slack = 0.5 / len(view.graph)
        self._potentials = np.empty((len(view.graph), len(self._targets)))
        for place, target in enumerate(self._targets):
            self._potentials[:, place] = self._inverse.potentials(target)
        self._power = np.empty(len(self._edges))
        for batch in batches(len(self._edges), len(self._targets)):
            self._power[batch] = self._drops(batch) ** 2 @ self._weights
        self._slack = 1 - self._inverse.known_resistances(self._edges)

    def best(self) -> int | None:
        """The first edge whose gain ties with the largest, or None if nothing helps."""
        u, v = self._targets.T
        places = np.arange(len(u))
        resistances = self._weights * (self._potentials[u, places] - self._potentials[v, places])
        graph = self._graph
        totals = np.bincount(graph.components[u], resistances, len(graph))[self._components]
        negligible = TIE * self._volumes * totals

        def gains(edges: Ints, slack: Floats) -> Floats:
            rise = self._power[edges] / np.maximum(slack, self._bridge_slack)
            gain = (self._volumes[edges] - 2) * rise - 2 * totals[edges]
            return np.where((slack > self._bridge_slack) & (gain > negligible[edges]), gain, 0)

        # Edges of unknown slack are given the least that they can have.
        shortlist = np.flatnonzero(totals > 0)
        slack = self._slack[shortlist]
        upper_bounds = gains(shortlist, np.where(np.isnan(slack), 1 / len(graph), slack))
        sure = upper_bounds[~np.isnan(slack)].max(initial=0)
        shortlist = shortlist[(upper_bounds > 0) & (upper_bounds >= sure * (1 - TIE))]
        if not len(shortlist):
            return None
        upper_bounds = gains(shortlist, self._least_slack(shortlist))
        while upper_bounds.max() > 0:
            top, first = int(np.argmax(upper_bounds)), first_best(upper_bounds)
            unknown = [place for place in (top, first) if np.isnan(self._slack[shortlist[place]])]
            if not unknown:
                return int(shortlist[first])
            edge = shortlist[unknown[:1]]
            a, b = self._edges[edge[0]]
            potentials = self._inverse.potentials(self._edges[edge[0]])
            self._slack[edge] = 1 - (potentials[a] - potentials[b])
            upper_bounds[unknown[:1]] = gains(edge, self._slack[edge])
        return None

    def delete(self, edge: int) -> None:
        """Update the potentials, the powers and the known slacks."""
        left, right = self._inverse.delete(self._edges[edge])
        shifts = right[self._targets[:, 1]] - right[self._targets[:, 0]]
        along = left[self._a] - left[self._b]
        blend = self._potentials @ (self._weights * shifts)
        self._power += along * (
            2 * (blend[self._a] - blend[self._b]) + along * (self._weights @ shifts**2)
        )
        for batch in batches(len(left), len(shifts)):
            self._potentials[batch] += left[batch, None] * shifts
        self._slack += along * (right[self._a] - right[self._b])
        self._slack[edge] = 0
        self._volumes[self._components == self._components[edge]] -= 2
        self._deleted.append(edge)

    def _drops(self, edges: slice | Ints) -> Floats:
        drops: Floats = self._potentials[self._a[edges]] - self._potentials[self._b[edges]]
        return drops

    def _least_slack(self, edges: Ints) -> Floats:
        """The slack where it is known, and elsewhere a lower bound from the detours."""
        slack = self._slack[edges]
        unknown = np.flatnonzero(np.isnan(slack))
        if len(unknown):
            graph = self._graph.without(self._edges[self._deleted])
            longest = 2 * _depth(graph, self._targets[:, 0]) + 1
        for batch in batches(len(unknown), len(self._targets)):
            numbers = edges[unknown[batch]]
            common = graph.common_neighbors(self._edges[numbers]).sum(axis=1)
            least = np.maximum(common / (common + 2), 1 / (longest + 1))
            # Only a bridge carries the whole of a target's current.
            bridges = abs(self._drops(numbers)).max(axis=1) > 1 - self._bridge_slack
            slack[unknown[batch]] = np.where(bridges, 0, least)
        return slack


def _depth(graph: Graph, roots: Ints) -> float:
    """The depth of breadth-first trees that span the components of these nodes."""
    from scipy.sparse.csgraph import dijkstra

    one_each = roots[np.unique(graph.components[roots], return_index=True)[1]]
    depths = dijkstra(graph.adjacency, indices=one_each, min_only=True)
    return float(depths[np.isfinite(depths)].max())
