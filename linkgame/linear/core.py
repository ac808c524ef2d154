"""Two ways to solve the core that elimination leaves.

A source is a right-hand side. Several are given as the rows of a sparse matrix.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse

from linkgame.graph import Floats, Ints
from linkgame.linear.dense import dense_inverse
from linkgame.linear.elimination import step_cost
from linkgame.linear.solver import Solver
from linkgame.linear.system import MMatrix

_BLOCK_ENTRIES = 1_000_000
_SAMPLE_WORK = 4e8  # The pairs that a sampled ranking can afford, times the cost of a step.
_FEWEST_PAIRS = 300
_MOST_PAIRS = 5000


class Core(ABC):
    """K is the inverse of the core's matrix."""

    def __init__(self, matrix: MMatrix) -> None:
        self._matrix = matrix

    @abstractmethod
    def solve(self, sources: sparse.csr_array) -> Floats:
        """K x for each source x."""

    def products(self, left: sparse.csr_array, which: Ints, right: sparse.csr_array) -> Floats:
        """xᵀ K y for each row y of `right`, where x is the row `which`, rising, of `left`."""
        products = np.empty(len(which))
        step = 1 + _BLOCK_ENTRIES // max(len(self._matrix), 1)
        for start in range(0, left.shape[0], step):
            solutions = self.solve(left[start : start + step])
            first, last = np.searchsorted(which, [start, start + step])
            y = right[first:last].tocoo()
            terms = y.data * solutions[which[first + y.row] - start, y.col]
            products[first:last] = np.bincount(y.row, terms, last - first)
        return products

    def energies(self, sources: sparse.csr_array) -> Floats:
        """xᵀ K x for each source x."""
        return self.products(sources, np.arange(sources.shape[0]), sources)


class DenseCore(Core):
    """A core small enough to invert whole."""

    affordable_pairs = 100_000

    def solve(self, sources: sparse.csr_array) -> Floats:
        solutions: Floats = sources @ self._inverse
        return solutions

    @cached_property
    def _inverse(self) -> Floats:
        return dense_inverse(self._matrix)


class IteratedCore(Core):
    """A core that takes a sparse solve for each source."""

    @property
    def affordable_pairs(self) -> int:
        return int(np.clip(_SAMPLE_WORK / step_cost(self._matrix), _FEWEST_PAIRS, _MOST_PAIRS))

    def solve(self, sources: sparse.csr_array) -> Floats:
        return np.array([self._solver.solve(source) for source in sources.toarray()])

    def energies(self, sources: sparse.csr_array) -> Floats:
        return np.array([self._solver.energy(source.toarray()) for source in sources])

    def gram(self, sources: sparse.csr_array) -> Floats:
        """xᵀ K y for all sources x and y. It holds a solution for each."""
        return self._solver.gram(sources)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._matrix)
