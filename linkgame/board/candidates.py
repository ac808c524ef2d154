"""The pairs that a graph does not join: all of them, or those at each target's ends."""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np

from linkgame.board.negatives import Negatives
from linkgame.graph import Bools, Graph, Ints


class Partners:
    """For each node, the nodes that it could be linked to but is not, in rising order.

    In a two-mode network those are on the other side. With `upper`, only the larger nodes
    count, so that each pair appears once.

    >>> Partners(Graph([(0, 1), (1, 2), (0, 3)], 4), upper=False).counts.tolist()
    [1, 1, 2, 2]
    """

    def __init__(self, graph: Graph, *, upper: bool) -> None:
        self._graph, self._upper = graph, upper
        n, sides = len(graph), graph.sides
        # With the nodes sorted by side, each node may be linked to one stretch of them.
        self._order = np.arange(n) if sides is None else np.argsort(sides, kind="stable")
        self._places = np.argsort(self._order)
        self._firsts, self._stops = np.zeros(n, dtype=np.int64), np.full(n, n)
        if sides is not None:
            border = n - int(sides.sum())
            self._firsts, self._stops = np.where(sides, 0, border), np.where(sides, border, n)
        if upper and sides is not None:
            self._firsts += np.where(sides, np.cumsum(~sides), np.cumsum(sides))
        elif upper:
            self._firsts += np.arange(n) + 1

    @cached_property
    def counts(self) -> Ints:
        taken = np.bincount(self._taken[:, 0], minlength=len(self._graph))
        counts: Ints = self._stops - self._firsts - taken
        return counts

    @cached_property
    def starts(self) -> Ints:
        """Where each node's partners begin, if those of all nodes are put in one sequence."""
        starts: Ints = np.cumsum(self.counts) - self.counts
        return starts

    def at(self, positions: Ints) -> Ints:
        """The pairs at these positions of that sequence, each with its smaller node first."""
        cells = positions + np.searchsorted(self._free_before_taken, positions, side="right")
        u = np.searchsorted(self._first_cells, cells, side="right") - 1
        v = self._order[cells - self._first_cells[u] + self._firsts[u]]
        return np.column_stack([np.minimum(u, v), np.maximum(u, v)])

    def mask(self, rows: Ints) -> Bools:
        """For whole rows, which cells are partners."""
        mask: Bools = self._places >= self._firsts[rows, None]
        if self._graph.sides is not None:
            mask &= self._places < self._stops[rows, None]
        mask[self._graph.adjacency[rows].nonzero()] = False
        mask[np.arange(len(rows)), rows] = False
        return mask

    def includes(self, nodes: Ints, others: Ints) -> Bools:
        """Whether each of the `others` is a partner of the node at the same position."""
        places = self._places[others]
        found: Bools = (self._firsts[nodes] <= places) & (places < self._stops[nodes])
        is_edge = self._graph.edge_numbers(np.column_stack([nodes, others])) >= 0
        found &= ~is_edge & (nodes != others)
        return found

    def class_counts(self, nodes: Ints, classes: Ints) -> Iterator[Ints]:
        """For each of the `nodes`, how many partners it has in each class of nodes."""
        assert not self._upper
        size = int(classes.max()) + 1
        totals = cache(lambda a, b: np.bincount(classes[self._order[a:b]], minlength=size))
        for node in nodes.tolist():
            taken = self._graph.neighbors(node)
            if self._graph.sides is None:
                taken = np.append(taken, node)
            in_stretch = totals(self._firsts[node], self._stops[node])
            yield in_stretch - np.bincount(classes[taken], minlength=size)

    @cached_property
    def _taken(self) -> Ints:
        """The cells in the nodes' stretches that are no partners."""
        edges = self._graph.edges
        if self._upper:
            return edges
        loops = np.arange(len(self._graph) if self._graph.sides is None else 0).repeat(2)
        return np.vstack([edges, edges[:, ::-1], loops.reshape(-1, 2)])

    @cached_property
    def _first_cells(self) -> Ints:
        widths = self._stops - self._firsts
        cells: Ints = np.cumsum(widths) - widths
        return cells

    @cached_property
    def _free_before_taken(self) -> Ints:
        u, v = self._taken.T
        cells = np.sort(self._first_cells[u] + self._places[v] - self._firsts[u])
        free: Ints = cells - np.arange(len(cells))
        return free


class Candidates(Negatives):
    """All pairs but the edges of `excluded`. In a two-mode network, only those across the sides.

    >>> Candidates(Graph([(0, 1), (1, 2), (0, 3)], 4)).at(np.arange(3)).tolist()
    [[0, 2], [1, 3], [2, 3]]
    """

    def __init__(self, excluded: Graph) -> None:
        self.excluded = excluded

    def __len__(self) -> int:
        return possible_pairs(self.excluded) - int(self.excluded.degrees.sum()) // 2

    def at(self, positions: Ints) -> Ints:
        """The pairs at these positions of the candidates' sorted order."""
        return self._partners.at(positions)

    def mask(self, rows: Ints) -> Bools:
        """For whole rows, which cells (u, v) with u < v are candidates."""
        return self._partners.mask(rows)

    @cached_property
    def _partners(self) -> Partners:
        return Partners(self.excluded, upper=True)


class AtEndpoints(Negatives):
    """For each target, the pairs at its two ends that are not edges of `excluded`.

    The targets themselves must be edges of `excluded`, so that no pair is at both ends.

    >>> path = Graph([(0, 1), (1, 2), (2, 3)], 4)
    >>> AtEndpoints(path, np.array([[0, 1]])).all_pairs().tolist()
    [[0, 2], [0, 3], [1, 3]]
    """

    sizes: Ints

    def __init__(self, excluded: Graph, targets: Ints) -> None:
        self.excluded, self.targets = excluded, targets
        self.partners = Partners(excluded, upper=False)
        self.sizes = self.partners.counts[targets].sum(axis=1)

    def __len__(self) -> int:
        return int(self.sizes.sum())

    def at(self, positions: Ints) -> Ints:
        ends = self.targets.ravel()
        stops = np.cumsum(counts := self.partners.counts[ends])
        places = np.searchsorted(stops, positions, side="right")
        offsets = positions - (stops - counts)[places]
        return self.partners.at(self.partners.starts[ends[places]] + offsets)

    def of_targets(self, targets: Ints) -> "AtEndpoints":
        return AtEndpoints(self.excluded, self.targets[targets])


def possible_pairs(graph: Graph) -> int:
    """How many pairs could be edges."""
    n = len(graph)
    if graph.sides is None:
        return n * (n - 1) // 2
    second = int(graph.sides.sum())
    return second * (n - second)
