"""The inverse after some edges are deleted, by one Woodbury update on the nodes they touch."""

from functools import cached_property

import numpy as np

from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.linear.core import DenseCore
from linkgame.linear.inverse import (
    DenseInverse,
    Inverse,
    SparseInverse,
    busier_first,
    invert,
)
from linkgame.linear.solver import Solver
from linkgame.linear.woodbury import woodbury

_DENSE_AMPLIFICATION = 1e4  # How far an update may magnify the rounding errors of its base.
_SPARSE_AMPLIFICATION = 1e3
_BATCH_ENTRIES = 1_000_000
_MOST_ENTRIES = 20_000_000
_QUICKLY_INVERTED = 1000
_QUICK_SOLVES = 1000  # So many solves on a dense core cost about as much as a new one.
_NODES_PER_SOLVE = 500  # An inversion costs about as much as (n / 500)² sparse solves.


def lost_edges(original: Graph, graph: Graph) -> Ints | None:
    """The edges that `graph` lacks, in both directions, or None if it is not a subgraph."""
    if len(graph) != len(original):
        return None
    difference = original.adjacency - graph.adjacency
    if (difference.data < 0).any():
        return None
    rows = np.repeat(np.arange(len(graph)), np.diff(difference.indptr))
    return np.column_stack([rows, difference.indices])


class UpdatedInverse(Inverse):
    """K − K_T C K_Tᵀ, where T are the touched nodes and C is a small kernel.

    It solves the subgraph's own system instead if that is cheaper or the update is inaccurate.
    """

    def __init__(self, base: DenseInverse | SparseInverse, graph: Graph, lost: Ints) -> None:
        self.system = base.system.on_subgraph(graph)
        self._base = base
        self.is_dense = base.is_dense
        self._limit = _DENSE_AMPLIFICATION if self.is_dense else _SPARSE_AMPLIFICATION
        self._touched = np.flatnonzero(graph.degrees != base.system.graph.degrees)
        self._lost = np.searchsorted(self._touched, lost)
        self._columns: dict[int, Floats] = {}

    def rows(self, nodes: Ints, at: Ints | None = None) -> Floats:
        if self._whole_update is None:
            return self._fresh.rows(nodes, at)
        touched_rows, mixed, least_share = self._whole_update
        before = self._base.rows(nodes)
        rows = touched_rows[:, nodes].T @ mixed
        np.subtract(before, rows, out=rows)
        before *= least_share
        if (cancelled := rows < before).any():
            components = self.system.graph.components
            apart = components[nodes, None] != components
            rows[apart] = 0
            row, column = np.nonzero(cancelled & ~apart)
            rows[row, column] = self._recompute(np.column_stack([nodes[row], column]))
        return rows if at is None else rows[:, at]

    def entries(self, pairs: Ints) -> Floats:
        update = self._falls(pairs, of_difference=False)
        if update is None:
            return self._fresh.entries(pairs)
        falls, least_share = update
        before = self._base.entries(pairs)
        entries = before - falls
        cancelled: Bools = entries < before * least_share
        if cancelled.any():
            u, v = self.system.graph.components[pairs].T
            entries[u != v] = 0
            entries[cancelled & (u == v)] = self._recompute(pairs[cancelled & (u == v)])
        return entries

    def resistances(self, pairs: Ints) -> Floats:
        update = self._falls(pairs, of_difference=True)
        if update is None:
            return self._fresh.resistances(pairs)
        return self._base.resistances(pairs) - update[0]

    @cached_property
    def diagonal(self) -> Floats:
        if self._whole_update is None:
            return self._fresh.diagonal
        falls: Floats = np.einsum("ij,ij->j", *self._whole_update[:2])
        return self._base.diagonal - falls

    @cached_property
    def _fresh(self) -> DenseInverse | SparseInverse:
        # Updates fail on long thin graphs, which are just those that elimination shrinks best.
        small = len(self.system.graph) <= _QUICKLY_INVERTED
        return invert(self.system) if small else SparseInverse(self.system)

    def _worth_updating(self, nodes: int) -> bool:
        """Whether an update is the cheaper way to an answer about this many nodes."""
        touched = len(self._touched)
        if isinstance(self._base, DenseInverse):
            return 3 * touched <= len(self.system.graph)
        if touched * (touched + nodes) > _MOST_ENTRIES:
            return False
        return touched <= (_QUICK_SOLVES if isinstance(self._base.core, DenseCore) else nodes / 2)

    def _kernel(self, among_touched: Floats) -> tuple[Floats, float]:
        """The Woodbury kernel C for the change of the system, and its *least share*.

        An entry that falls below that share of its old value has lost too many digits. The worse
        C is conditioned, the larger the share; from 1 on, the update is of no use.
        """
        change = np.diag((self.system.diagonal - self._base.system.diagonal)[self._touched])
        change[self._lost[:, 0], self._lost[:, 1]] = self.system.coupling
        kernel = woodbury(among_touched, change, np.eye(len(change)))
        return kernel, max(1, abs(kernel).max() * among_touched.max()) / self._limit

    @cached_property
    def _whole_update(self) -> tuple[Floats, Floats, float] | None:
        """K_Tᵀ, C K_Tᵀ and the least share."""
        if not self._worth_updating(len(self.system.graph)):
            return None
        touched_rows = self._base.rows(self._touched)
        kernel, least_share = self._kernel(touched_rows[:, self._touched])
        return (touched_rows, kernel @ touched_rows, least_share) if least_share < 1 else None

    def _falls(self, pairs: Ints, of_difference: bool) -> tuple[Floats, float] | None:
        """How far each pair's entry, or its resistance, falls, and the least share."""
        nodes, ends = np.unique(pairs, return_inverse=True)
        if not self._worth_updating(len(nodes)):
            return None
        size = len(self._touched)
        rows = self._base.rows(self._touched, np.concatenate([self._touched, nodes]))
        kernel, least_share = self._kernel(rows[:, :size])
        if least_share >= 1:
            return None
        reach = np.ascontiguousarray(rows[:, size:].T)
        mixed = reach @ kernel
        falls = []
        for batch in np.array_split(ends.reshape(-1, 2), 1 + len(pairs) * size // _BATCH_ENTRIES):
            u, v = batch.T
            if of_difference:
                falls.append(np.einsum("ij,ij->i", mixed[u] - mixed[v], reach[u] - reach[v]))
            else:
                falls.append(np.einsum("ij,ij->i", mixed[u], reach[v]))
        return np.concatenate(falls), least_share

    def _recompute(self, pairs: Ints) -> Floats:
        """Entries whose digits the update cancelled, from the subgraph's own system."""
        pairs = busier_first(pairs)
        firsts = np.flatnonzero(np.bincount(pairs[:, 0]))
        if not self.is_dense or len(firsts) > (len(self.system.graph) / _NODES_PER_SOLVE) ** 2:
            return self._fresh.entries(pairs)
        entries = np.empty(len(pairs))
        for node in firsts:
            own = pairs[:, 0] == node
            entries[own] = self._column(int(node))[pairs[own, 1]]
        return entries

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.system.matrix)

    def _column(self, node: int) -> Floats:
        """A column of the inverse. It is kept, because every block of rows needs the same few."""
        if node not in self._columns:
            self._columns[node] = self._solver.column(node)
        return self._columns[node]
