"""The inverse of a graph's system: a dense matrix on a small graph, sparse solves on a large."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame.graph import Floats, Ints
from linkgame.linear.core import DenseCore, IteratedCore
from linkgame.linear.dense import dense_inverse, is_dense
from linkgame.linear.elimination import Elimination
from linkgame.linear.system import System

_BLOCK_ENTRIES = 1_000_000
_BLOCK_PAIRS = 10_000
_REMEMBERED_REQUESTS = 8

KEPT_ENTRIES = 20_000_000
"""The most entries of solved rows that a sparse inverse holds at a time."""


class Inverse(ABC):
    """K, the inverse of a system. Results do not depend on the order of the calls."""

    system: System
    is_dense = False
    """Whether any entry can be read without a solve."""

    @abstractmethod
    def rows(self, nodes: Ints, at: Ints | None = None) -> Floats:
        """A new array of these rows of K, whole or only `at` some columns."""

    @abstractmethod
    def entries(self, pairs: Ints) -> Floats:
        """K_uv for each pair."""

    @abstractmethod
    def resistances(self, pairs: Ints) -> Floats:
        """K_uu + K_vv − 2 K_uv for each pair."""

    @property
    @abstractmethod
    def diagonal(self) -> Floats:
        """K_uu for every node."""


class DenseInverse(Inverse):
    """The whole inverse, computed when it is first needed."""

    is_dense = True

    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def _whole(self) -> Floats:
        return dense_inverse(self.system.matrix)

    def rows(self, nodes: Ints, at: Ints | None = None) -> Floats:
        return self._whole[nodes] if at is None else self._whole[nodes[:, None], at]

    def entries(self, pairs: Ints) -> Floats:
        return self._whole[pairs[:, 0], pairs[:, 1]]

    def resistances(self, pairs: Ints) -> Floats:
        ends: Floats = self.diagonal[pairs].sum(axis=1)
        return ends - 2 * self.entries(pairs)

    def potentials(self, pair: Ints) -> Floats:
        """The difference of the pair's two rows."""
        difference: Floats = self._whole[pair[0]] - self._whole[pair[1]]
        return difference

    @cached_property
    def diagonal(self) -> Floats:
        return self._whole.diagonal().copy()


class SparseInverse(Inverse):
    """One elimination, then solves on its core. The latest rows and pairs are remembered."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._size = len(system.graph)
        self._answers: dict[tuple[str, bytes], Floats] = {}
        self._rows: dict[int, Floats] = {}

    @cached_property
    def core(self) -> DenseCore | IteratedCore:
        matrix = self._elimination.core
        return DenseCore(matrix) if is_dense(len(matrix)) else IteratedCore(matrix)

    def rows(self, nodes: Ints, at: Ints | None = None) -> Floats:
        rows = np.empty((len(nodes), self._size if at is None else len(at)))
        step = 1 + _BLOCK_ENTRIES // self._size
        for start in range(0, len(nodes), step):
            block = self._whole_rows(nodes[start : start + step])
            rows[start : start + step] = block if at is None else block[:, at]
        return rows

    def entries(self, pairs: Ints) -> Floats:
        return self._remembered(self._solve_entries, pairs)

    def resistances(self, pairs: Ints) -> Floats:
        return self._remembered(self._solve_resistances, pairs)

    def potentials(self, pair: Ints) -> Floats:
        """The difference of the pair's two rows."""
        return self._solve(self._sources(pair[:1]) - self._sources(pair[1:]))[:, 0]

    @cached_property
    def diagonal(self) -> Floats:
        return self._solve_entries(np.arange(self._size).repeat(2).reshape(-1, 2))

    @cached_property
    def _elimination(self) -> Elimination:
        return Elimination(self.system.matrix)

    def _sources(self, nodes: Ints) -> sparse.csr_array:
        """A column for each node, with a 1 at that node."""
        places = nodes, np.arange(len(nodes))
        return sparse.csr_array((np.ones(len(nodes)), places), (self._size, len(nodes)))

    def _solve(self, sources: sparse.csr_array) -> Floats:
        met, on_core = self._elimination.reduce(sources.toarray())
        return self._elimination.expand(met, self.core.solve(sparse.csr_array(on_core.T)).T)

    def _whole_rows(self, nodes: Ints) -> Floats:
        if isinstance(self.core, DenseCore):  # Its solves are too quick to be worth keeping.
            return self._solve(self._sources(nodes)).T
        kept, wanted = self._rows, nodes.tolist()
        if new := [node for node in dict.fromkeys(wanted) if node not in kept]:
            solved = self._solve(self._sources(np.array(new))).T
            kept.update(zip(new, map(np.copy, solved), strict=True))
        for node in wanted:
            kept[node] = kept.pop(node)  # The rows used most recently are dropped last.
        rows = np.array([kept[node] for node in wanted])
        while len(kept) * self._size > KEPT_ENTRIES:
            del kept[next(iter(kept))]
        return rows

    def _solve_entries(self, pairs: Ints) -> Floats:
        u, v = self.system.graph.components[pairs].T
        entries = np.zeros(len(pairs))
        pairs = busier_first(pairs)
        joined = np.flatnonzero(u == v)
        for block in _blocks(joined[np.argsort(pairs[joined, 0], kind="stable")]):
            firsts, which = np.unique(pairs[block, 0], return_inverse=True)
            met_u, core_u = self._elimination.reduce(self._sources(firsts))
            met_v, core_v = self._elimination.reduce(self._sources(pairs[block, 1]))
            entries[block] = self._elimination.outside_core([x[:, which] for x in met_u], met_v)
            entries[block] += self.core.products(core_u.T.tocsr(), which, core_v.T.tocsr())
        return entries

    def _solve_resistances(self, pairs: Ints) -> Floats:
        nodes, ends = np.unique(pairs, return_inverse=True)
        if len(pairs) > 2 * len(nodes) and isinstance(self.core, IteratedCore):
            # Many pairs among few nodes, as in a group: a solve for each node is cheaper.
            u, v = self.system.graph.components[pairs].T
            if len(nodes) * self._size <= KEPT_ENTRIES and (u == v).all():
                return self._resistances_among(self.core, nodes, ends.reshape(-1, 2))
            entries = self._solve_entries(np.concatenate([nodes.repeat(2).reshape(-1, 2), pairs]))
            sums: Floats = entries[ends.reshape(-1, 2)].sum(axis=1)
            return sums - 2 * entries[len(nodes) :]
        resistances = np.empty(len(pairs))
        for block in _blocks(np.arange(len(pairs))):
            u, v = pairs[block].T
            met, on_core = self._elimination.reduce(self._sources(u) - self._sources(v))
            resistances[block] = self._elimination.outside_core(met, met)
            resistances[block] += self.core.energies(on_core.T.tocsr())
        return resistances

    def _resistances_among(self, core: IteratedCore, nodes: Ints, ends: Ints) -> Floats:
        """The resistances of pairs of positions in `nodes`, each pair within one component."""
        # A current that leaves at another node converges faster than one that leaves at the ground.
        graph = self.system.graph
        by_degree = nodes[np.argsort(-graph.degrees[nodes], kind="stable")]
        components, firsts = np.unique(graph.components[by_degree], return_index=True)
        sinks = by_degree[firsts][np.searchsorted(components, graph.components[nodes])]
        met, on_core = self._elimination.reduce(self._sources(nodes) - self._sources(sinks))
        gram: Floats = core.gram(on_core.T.tocsr()) + self._elimination.gram_outside_core(met)
        sums: Floats = gram.diagonal()[ends].sum(axis=1)
        return sums - 2 * gram[ends[:, 0], ends[:, 1]]

    def _remembered(self, solve: Callable[[Ints], Floats], pairs: Ints) -> Floats:
        key = solve.__name__, pairs.astype(np.int64).tobytes()
        answer = self._answers.pop(key, None)
        if answer is None:
            answer = solve(pairs)
        self._answers = dict([*self._answers.items(), (key, answer)][-_REMEMBERED_REQUESTS:])
        return answer.copy()


def _blocks(numbers: Ints) -> list[Ints]:
    return [numbers[start : start + _BLOCK_PAIRS] for start in range(0, len(numbers), _BLOCK_PAIRS)]


def invert(system: System) -> DenseInverse | SparseInverse:
    """The inverse that suits the graph's size. It does no work until it is asked."""
    return DenseInverse(system) if is_dense(len(system.graph)) else SparseInverse(system)


def busier_first(pairs: Ints) -> Ints:
    """Turn each pair to start with its more frequent node, so that few columns cover them all."""
    counts = np.bincount(pairs.ravel())[pairs]
    return np.where(counts[:, :1] >= counts[:, 1:], pairs, pairs[:, ::-1])
