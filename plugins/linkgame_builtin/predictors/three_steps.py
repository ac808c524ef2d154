"""Resource allocation along paths of length three, for two-mode networks."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np
from scipy import sparse

from linkgame import Capabilities, DeletionModel, Graph, InputError, Predictor
from linkgame_builtin.arrays import Bools, Floats, Ints

_BATCH_WALKS = 4_000_000
_MOST_LISTED_PATHS = 2_000_000


@dataclass(frozen=True)
class ThreeStepAllocation(Predictor):
    """Paths of length three, for two-mode networks: Σ (d(a) d(b))^−power over u – a – b – v.

    Two nodes on different sides have no common neighbour, so three steps are their shortest
    connection. With `power = 0.5` this is L3 of Kovács et al. (2019), and with 0 a plain count.

    >>> path = Graph([(0, 1), (1, 2), (2, 3)], 4)
    >>> ThreeStepAllocation().score(path, [(0, 3), (0, 2)]).round(4).tolist()
    [0.5, 0.0]
    """

    name = "ra3"
    power: float = 0.5

    def __post_init__(self) -> None:
        if not (isinstance(self.power, Real) and 0 <= self.power <= 10):
            raise InputError(f"ra3's power must be a number from 0 to 10, not {self.power!r}.")

    def weights(self, degrees: Ints) -> Floats:
        return np.maximum(degrees, 1.0) ** -float(self.power)

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        pairs = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
        adjacency, middle, scores = graph.adjacency, self._middle(graph), np.zeros(len(pairs))
        # Take two steps from the end where that costs less, once for all pairs that share it.
        reach = np.minimum(adjacency @ graph.degrees, len(graph))
        costs = reach / np.maximum(np.bincount(pairs.ravel(), minlength=len(graph)), 1)
        near, far = np.take_along_axis(pairs, np.argsort(costs[pairs], axis=1, kind="stable"), 1).T
        order = np.argsort(near, kind="stable")
        is_first = np.diff(near[order], prepend=-1) > 0
        work = np.cumsum(is_first * reach[near[order]] + graph.degrees[far[order]])
        for batch in np.split(order, np.flatnonzero(np.diff(work // _BATCH_WALKS)) + 1):
            starts, rows = np.unique(near[batch], return_inverse=True)
            owners, seconds = adjacency[far[batch]].nonzero()
            if len(owners):
                two_steps = (adjacency[starts] @ middle).sorted_indices()
                scores[batch] = np.bincount(owners, two_steps[rows[owners], seconds], len(batch))
        return scores

    def score_rows(self, graph: Graph, rows: Ints) -> Floats:
        adjacency = graph.adjacency
        block: Floats = (adjacency[rows] @ self._middle(graph) @ adjacency).toarray()
        return block

    def declare_capabilities(self) -> Capabilities:
        return Capabilities(deletion_model=self._deletion_model)

    def _middle(self, graph: Graph) -> sparse.csr_array:
        weights, middle = self.weights(graph.degrees), graph.adjacency
        middle.data = weights.repeat(graph.degrees) * weights[middle.indices]
        return middle

    def _deletion_model(self, graph: Graph, pairs: Ints, edges: Ints) -> DeletionModel:
        paths = ThreeStepAllocation(power=0).score(graph, pairs).sum()
        if paths > _MOST_LISTED_PATHS:
            return DeletionModel(self.score, graph, pairs, edges)
        return _PathModel(self, graph, pairs, edges)


class _PathModel(DeletionModel):
    """Lists the pairs' paths. Each unbroken one adds the weights of its two inner nodes."""

    def __init__(
        self, predictor: ThreeStepAllocation, graph: Graph, pairs: Ints, edges: Ints
    ) -> None:
        super().__init__(predictor.score, graph, pairs, edges)
        self._weights = predictor.weights
        # A path u – a – b – v is a neighbour a of u, and a common neighbour b of a and v.
        pairs = np.take_along_axis(pairs, np.argsort(graph.degrees[pairs], axis=1), axis=1)
        owners, firsts = graph.adjacency[pairs[:, 0]].nonzero()
        rows, seconds, later_edges = graph.triads(np.column_stack([firsts, pairs[owners, 1]]))
        first_edges = graph.edge_numbers(np.column_stack([pairs[owners, 0], firsts]))
        # An edge that is no candidate gets an extra last position, which no plan deletes.
        positions = np.full(len(graph.edges), len(edges))
        positions[graph.edge_numbers(edges)] = np.arange(len(edges))
        self._owners = owners[rows]
        self._steps = positions[np.column_stack([first_edges[rows], later_edges])].T
        self._inner, places = np.unique(np.append(firsts[rows], seconds), return_inverse=True)
        self._places = places.reshape(2, -1)

    def scores(self, plans: Bools) -> Floats:
        scores = np.empty((len(plans), len(self.pairs)))
        step = max(1, _BATCH_WALKS // max(len(self._owners), 1))
        for start in range(0, len(plans), step):
            batch = plans[start : start + step]
            kept = np.vstack([~batch.T, np.ones(len(batch), dtype=bool)])
            weights = self._weights(self.degrees(batch, self._inner))
            shares = weights[self._places[0]] * weights[self._places[1]]
            shares *= kept[self._steps[0]] & kept[self._steps[1]] & kept[self._steps[2]]
            scores[start : start + step] = (self._sum_by_pair @ shares).T
        return scores

    def changes(
        self, plan: Bools, weights: Floats, *, restore: bool = False, limit: int | None = None
    ) -> Floats:
        if restore:
            return super().changes(plan, weights, restore=True, limit=limit)
        kept = np.append(~plan, True)[self._steps].all(axis=0)
        degrees = self.degrees(plan[None], self._inner)[:, 0]
        now = self._weights(degrees)
        rises = self._weights(degrees - 1) / now - 1
        places, steps = self._places[:, kept], self._steps[:, kept]
        shares = weights[self._owners[kept]] * now[places[0]] * now[places[1]]
        rise_a, rise_b = shares * rises[places]
        at_nodes = np.bincount(
            self._inner[places].ravel(), np.append(rise_a, rise_b), len(self.graph)
        )
        # The paths through the edge itself break, so they lose their share and gain no rise.
        lost = np.concatenate([shares + rise_a, shares + rise_a + rise_b, shares + rise_b])
        changes = (
            at_nodes[self.edges].sum(axis=1) - np.bincount(steps.ravel(), lost, len(plan) + 1)[:-1]
        )
        return np.where(plan, np.nan, changes)

    def affects(self) -> Bools:
        return np.isin(self.edges[:, 0], self._inner) | np.isin(self.edges[:, 1], self._inner)

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        return 150, 0.5 + len(self.pairs) / 25 + len(self._owners) / 150 + len(self.edges) / 300

    @cached_property
    def _sum_by_pair(self) -> sparse.csr_array:
        paths = np.arange(len(self._owners))
        shape = (len(self.pairs), len(paths))
        return sparse.csr_array((np.ones(len(paths)), (self._owners, paths)), shape)
