"""Sparse solves: conjugate gradients, or an LU factorisation where they converge slowly."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.graph import Bools, Floats
from linkgame.linear.system import MMatrix

SMALLEST = 1e-250
"""Smaller entries of an inverse are too near underflow to be accurate."""

_TOLERANCE = 1e-13
_ENERGY_TOLERANCE = 1e-7  # The error of an energy is the square of the residual's.
_HEADROOM = 2.0**460  # Scales a source so that the square of a tiny residual cannot underflow.
_QUICK_STEPS = 100
_STRIP = 32
_MOST_STEPS = 5000
_CHEAP_FLOPS = 2e11


def _factorises_cheaply(matrix: sparse.csr_array) -> bool:
    """Whether the matrix has a small bandwidth, as a grid has, so that its factors stay sparse."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    banded = matrix[order][:, order]
    widths = np.arange(len(order)) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])
    return bool(np.square(widths, dtype=float).sum() <= _CHEAP_FLOPS)


def _is_small(residual: Floats, solution: Floats, share: Floats | float) -> Bools:
    return abs(residual) <= share * (abs(solution) + SMALLEST * _HEADROOM)


class Solver:
    """Solves for one source (right-hand side) at a time, so that solutions are independent.

    `direct` says whether to factorise. By default a trial solve decides.
    """

    def __init__(self, matrix: MMatrix, direct: bool | None = None) -> None:
        self._matrix = matrix
        # Sorting the nodes by degree helps the processor's cache and its branch prediction.
        self._order = np.argsort(np.diff(matrix.links.indptr), kind="stable")
        self._places = np.empty(len(matrix), dtype=matrix.links.indices.dtype)
        self._places[self._order] = np.arange(len(matrix))
        # Scaling to a unit diagonal is Jacobi preconditioning, paid for once.
        self._scale = matrix.diagonal[self._order] ** -0.5
        rows = matrix.links[self._order]
        columns = self._places[rows.indices]
        scales = np.repeat(-self._scale, np.diff(rows.indptr)) * self._scale[columns]
        self._off_diagonal = sparse.csr_array(
            (rows.data * scales, columns, rows.indptr), rows.shape
        )
        self._rounding = 2 * _TOLERANCE + np.finfo(float).eps * np.diff(rows.indptr)
        if direct is None:
            direct = self._converges_slowly() and _factorises_cheaply(matrix.assembled())
        self.direct = direct

    def column(self, node: int) -> Floats:
        """A column of the inverse."""
        source = np.zeros(len(self._scale))
        source[node] = 1
        return self.solve(source)

    def solve(self, source: Floats) -> Floats:
        """K · source. With no negative source, each entry is accurate relative to its own size."""
        entrywise = bool(source.min() >= 0)
        return self._solve(source * _HEADROOM, _TOLERANCE, entrywise) / _HEADROOM

    def energy(self, source: Floats) -> float:
        """sourceᵀ · K · source, at half the cost of `solve`."""
        found = self._solve(source, _ENERGY_TOLERANCE, entrywise=False)
        image = self._matrix.diagonal * found - self._matrix.links @ found
        return float(found @ (2 * source - image))

    def gram(self, sources: sparse.csr_array) -> Floats:
        """xᵀ K y for all rows x and y of `sources`, at half the cost of a `solve` for each.

        With rough solutions x̃ and ỹ, the error of xᵀ ỹ + x̃ᵀ y − x̃ᵀ M ỹ is of the second order.
        """
        found = np.empty(sources.shape)
        for row, source in zip(found, sources, strict=True):
            row[:] = self._solve(source.toarray(), _ENERGY_TOLERANCE, entrywise=False)
        gram = np.empty((len(found), len(found)))
        for start in range(0, len(found), _STRIP):
            strip = slice(start, start + _STRIP)
            rough = np.ascontiguousarray(found[strip].T)
            image = self._matrix.diagonal[:, None] * rough - self._matrix.links @ rough
            gram[:, strip] = sources @ rough + found @ (sources[strip].toarray().T - image)
        return gram

    def _converges_slowly(self) -> bool:
        from scipy.sparse.csgraph import connected_components

        components = connected_components(self._matrix.links, connection="strong")[1]
        source = np.zeros(len(components))
        source[np.unique(components, return_index=True)[1]] = _HEADROOM
        return self._iterate(source, _TOLERANCE, True, _QUICK_STEPS) is None

    @cached_property
    def _factors(self) -> Any:
        """The LU factors. Without pivoting, even tiny entries of an M-matrix come out accurate."""
        from scipy.sparse.linalg import splu

        matrix = self._matrix.assembled().tocsc()
        return splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def _solve(self, source: Floats, tolerance: float, entrywise: bool) -> Floats:
        found = None if self.direct else self._iterate(source, tolerance, entrywise, _MOST_STEPS)
        return self._factors.solve(source) if found is None else found

    def _iterate(
        self, source: Floats, tolerance: float, entrywise: bool, steps: int
    ) -> Floats | None:
        """Conjugate gradients, or None if they stall. SciPy's cannot stop entry by entry."""
        # NumPy has a BLAS of its own, and two pools of threads taking turns are 30 times as slow.
        from scipy.linalg.blas import daxpy, ddot

        source = source[self._order] * self._scale
        solution, residual, direction = np.zeros(len(source)), source.copy(), source.copy()
        square = ddot(residual, residual)
        goal = tolerance**2 * square
        for _ in range(steps):
            if square <= goal and entrywise and _is_small(residual, solution, tolerance).all():
                # The running residual can drift from the true one by more than a tiny entry.
                residual = source - solution - self._off_diagonal @ solution
                residual[_is_small(residual, solution, self._rounding)] = 0
                direction, square = residual.copy(), ddot(residual, residual)
            if square <= (0 if entrywise else goal):
                return (solution * self._scale)[self._places]
            image = daxpy(direction, self._off_diagonal @ direction)
            length = square / ddot(direction, image)
            solution = daxpy(direction, solution, a=length)
            residual = daxpy(image, residual, a=-length)
            square, previous = ddot(residual, residual), square
            direction *= square / previous
            direction += residual
        return None
