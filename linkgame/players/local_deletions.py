"""Deletion models for the local families, which only count degrees and unbroken triads."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.players.deletions import DeletionModel, Score, ones_at


class _TriadModel(DeletionModel, ABC):
    """A triad is a pair, one of its common neighbours and the two edges between them."""

    _watched: Ints
    """The nodes whose degrees the formula reads."""

    def __init__(self, score: Score, graph: Graph, pairs: Ints, edges: Ints, local: bool) -> None:
        super().__init__(score, graph, pairs, edges)
        self._owners, self._centers, sides = graph.triads(pairs if local else pairs[:0])
        # An edge that is no candidate gets an extra last position, which no plan deletes.
        positions = np.full(len(graph.edges), len(edges))
        positions[graph.edge_numbers(edges)] = np.arange(len(edges))
        self._sides = positions[sides]

    def changes(
        self, plan: Bools, weights: Floats, *, restore: bool = False, limit: int | None = None
    ) -> Floats:
        gone = np.append(plan, False)[self._sides]
        degrees = self.graph.degrees - np.bincount(self.edges[plan].ravel(), None, len(self.graph))
        with np.errstate(all="ignore"):
            at_nodes, at_sides = self._effects(degrees, gone, weights, 1 if restore else -1)
            # An edge breaks or mends a triad only while the triad's other edge is there.
            at_sides = np.where(gone[:, ::-1], 0, at_sides)
            at_edges = np.bincount(self._sides.ravel(), at_sides.ravel(), len(plan) + 1)[:-1]
            changes = at_edges + at_nodes[self.edges[:, 0]] + at_nodes[self.edges[:, 1]]
        return np.where(plan == restore, changes, np.nan)

    def affects(self) -> Bools:
        return np.isin(self.edges[:, 0], self._watched) | np.isin(self.edges[:, 1], self._watched)

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        return 150, 0.5 + len(self.pairs) / 25 + len(self._sides) / 250 + len(self.edges) / 300

    @abstractmethod
    def _effects(
        self, degrees: Ints, gone: Bools, weights: Floats, step: int
    ) -> tuple[Floats, Floats]:
        """The change when a node's degree moves by `step`, and the further change at each side
        of a triad when that move breaks or mends the triad."""

    def _unbroken(self, plans: Bools) -> Bools:
        """A row for each triad, and a column for each plan."""
        gone = np.vstack([plans.T, np.zeros(len(plans), dtype=bool)])
        broken: Bools = gone[self._sides[:, 0]] | gone[self._sides[:, 1]]
        return ~broken

    @cached_property
    def _sum_by_pair(self) -> sparse.csr_array:
        triads = len(self._owners)
        return ones_at(self._owners, np.arange(triads), (len(self.pairs), triads))


class NeighborModel(_TriadModel):
    """For a CND metric: each unbroken triad adds the weight of its common neighbour."""

    def __init__(
        self, score: Score, graph: Graph, pairs: Ints, edges: Ints, weight: Callable[[Ints], Floats]
    ) -> None:
        super().__init__(score, graph, pairs, edges, local=True)
        self._weight = weight
        self._watched, self._center_places = np.unique(self._centers, return_inverse=True)

    def scores(self, plans: Bools) -> Floats:
        weights = self._weight(self.degrees(plans, self._watched))[self._center_places]
        scores: Floats = self._sum_by_pair @ (weights * self._unbroken(plans))
        return scores.T

    def _effects(
        self, degrees: Ints, gone: Bools, weights: Floats, step: int
    ) -> tuple[Floats, Floats]:
        now, then = (self._weight(degrees[self._watched] + move) for move in (0, step))
        weights = weights[self._owners]
        carried = np.bincount(self._center_places, weights * ~(gone[:, 0] | gone[:, 1]), len(now))
        at_nodes = np.zeros(len(degrees))
        at_nodes[self._watched] = np.where(carried > 0, carried * (then - now), 0)
        return at_nodes, (step * weights * then[self._center_places])[:, None]


class EndpointModel(_TriadModel):
    """For a formula in the two degrees and, if it is `local`, the number of common neighbours."""

    def __init__(
        self,
        score: Score,
        graph: Graph,
        pairs: Ints,
        edges: Ints,
        formula: Callable[..., Floats],
        local: bool,
    ) -> None:
        super().__init__(score, graph, pairs, edges, local)
        self._formula: Callable[..., Floats] = (
            formula if local else lambda a, b, common: formula(a, b)
        )
        self._watched = pairs.T

    def scores(self, plans: Bools) -> Floats:
        common = self._sum_by_pair @ self._unbroken(plans)
        return self._formula(*self.degrees(plans, self._watched), common).T

    def _effects(
        self, degrees: Ints, gone: Bools, weights: Floats, step: int
    ) -> tuple[Floats, Floats]:
        common = np.bincount(self._owners[~(gone[:, 0] | gone[:, 1])], minlength=len(self.pairs))
        # Row 0 is for an edge at the pair's first end, and row 1 for one at its second.
        own = degrees[self._watched]
        moved, other = np.maximum(own + step, 0), own[::-1]
        possible = np.minimum(moved, other)
        now = self._formula(own[0], own[1], common)
        kept = self._formula(moved, other, np.minimum(common, possible))
        flipped = self._formula(moved, other, np.clip(common + step, 0, possible))
        at_nodes = np.bincount(
            self._watched.ravel(), (weights * (kept - now)).ravel(), len(degrees)
        )
        return at_nodes.astype(float), (weights * (flipped - kept)).T[self._owners]
