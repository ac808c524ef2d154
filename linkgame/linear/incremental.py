"""Inverses that follow a graph while its edges are deleted one at a time, for greedy attacks.

Each `delete` returns two factors, such that K falls by left · rightᵀ. With them an attacker
updates whatever entries of K it keeps.
"""

from functools import lru_cache

import numpy as np

from linkgame.graph import Floats, Ints
from linkgame.linear.inverse import DenseInverse, SparseInverse
from linkgame.linear.solver import Solver
from linkgame.linear.system import System
from linkgame.linear.woodbury import woodbury


class KatzInverse:
    """K = (I − βA)⁻¹. Columns are solved on the current graph, so tiny entries stay accurate."""

    def __init__(self, system: System) -> None:
        self.coupling = system.coupling
        """β."""
        self._use(system, direct=None)

    def column(self, node: int) -> Floats:
        """A column of K. Do not write to it."""
        return self._column(node)

    def kernels(self, grams: Floats) -> Floats:
        """The Woodbury kernel of deleting an edge, given the 2 × 2 block of K at its ends."""
        return woodbury(grams, self.coupling * np.array([[0, 1], [1, 0]]), np.eye(2))

    def delete(self, edge: Ints) -> tuple[Floats, Floats]:
        """Delete an edge, and return the two n × 2 factors of the fall of K."""
        columns = np.column_stack([self.column(node) for node in edge])
        self._use(self._system.on_subgraph(self.graph.without(edge)), self._direct)
        return columns @ self.kernels(columns[edge]), columns

    def _use(self, system: System, direct: bool | None) -> None:
        solver = Solver(system.matrix, direct)
        self.graph, self._system, self._direct = system.graph, system, solver.direct
        self._column = lru_cache(maxsize=8)(solver.column)


class LaplacianInverse:
    """The graph as a network of unit resistors. No deletion may disconnect it."""

    def __init__(self, base: DenseInverse | SparseInverse) -> None:
        self._base = base
        self._updates: list[tuple[Floats, Floats]] = []

    def potentials(self, pair: Ints) -> Floats:
        """The potential of every node when a unit current flows between the pair's nodes."""
        potentials = self._base.potentials(pair)
        for left, right in self._updates:
            potentials -= (right[pair[0]] - right[pair[1]]) * left
        return potentials

    def known_resistances(self, pairs: Ints) -> Floats:
        """Effective resistances before any deletion, or NaN if each would take a solve."""
        return self._base.resistances(pairs) if self._base.is_dense else np.full(len(pairs), np.nan)

    def delete(self, edge: Ints) -> tuple[Floats, Floats]:
        """Delete an edge that is not a bridge, and return the two vectors of the fall of K."""
        potentials = self.potentials(edge)
        resistance = np.array([[potentials[edge[0]] - potentials[edge[1]]]])
        left = woodbury(resistance, -np.eye(1), potentials[None])[0]
        self._updates.append((left, potentials))
        return left, potentials
