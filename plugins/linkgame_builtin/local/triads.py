"""The part of a graph that decides the targets' local scores."""

from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame import View
from linkgame_builtin.arrays import Bools, Ints


class Triads:
    """A triad for each target and each of its common neighbours, sorted by target.

    Deleting either of its two edges breaks a triad. One edge can lie in many. Edges are
    numbered by their row in `edges`, and nodes by their position in `nodes`.
    """

    edges: Ints
    """The triad edges and any `others`, in the graph's own node numbers and order."""
    removable: Bools
    """Which edges the rules allow the attacker to delete."""
    ends: Ints
    """Each edge's two nodes."""
    pairs: Ints
    """Each target's two nodes."""
    nodes: Ints
    """Each node's number in the graph."""
    degrees: Ints
    """Each node's degree in the whole graph."""
    target: Ints
    """Each triad's target."""
    neighbor: Ints
    """Each triad's common neighbour."""
    sides: Ints
    """Each triad's edges to its target's first and second node."""

    def __init__(self, view: View, others: Ints | None = None) -> None:
        graph = view.graph
        owners, centers, sides = graph.triads(view.targets)
        self.target = owners.astype(np.int64)
        listed = sides if others is None else np.append(sides, graph.edge_numbers(others))
        numbers = np.unique(listed)
        self.sides = numbers.searchsorted(sides)
        self.edges = graph.edges[numbers]

        self.removable = np.ones(len(numbers), dtype=bool)
        if len(view.removable) < len(graph.edges):
            self.removable = np.isin(numbers, graph.edge_numbers(view.removable))

        self.nodes = nodes = np.union1d(view.targets, self.edges)
        self.degrees = graph.degrees[nodes]
        self.ends = nodes.searchsorted(self.edges)
        self.pairs = nodes.searchsorted(view.targets)
        self.neighbor = nodes.searchsorted(centers)

    def __len__(self) -> int:
        return len(self.target)

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """A row for each edge, holding 1 at each triad that the rules let it break."""
        triads, sides = np.nonzero(self.removable[self.sides])
        entries = np.ones(len(triads)), (self.sides[triads, sides], triads)
        return sparse.csr_array(entries, shape=(len(self.edges), len(self)))

    def mask(self, edges: Ints) -> Bools:
        """For each edge, whether it is among these."""
        chosen = np.zeros(len(self.edges), dtype=bool)
        chosen[edges] = True
        return chosen

    def losses(self, deleted: Bools) -> Ints:
        """How many of the deleted edges touch each node."""
        return np.bincount(self.ends[deleted].ravel(), minlength=len(self.degrees))

    def broken(self, deleted: Bools) -> Bools:
        """Which triads the deleted edges break."""
        return deleted[self.sides[:, 0]] | deleted[self.sides[:, 1]]
