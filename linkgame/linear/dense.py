"""The whole inverse of an M-matrix, with every entry accurate relative to its own size."""

import numpy as np

from linkgame.graph import Floats
from linkgame.linear.system import MMatrix

DENSE_NODES = 6000
"""The most nodes for which a whole inverse is held."""

_STRIP = 128


def is_dense(nodes: int) -> bool:
    """Whether a matrix of this size has its whole inverse held."""
    return nodes <= DENSE_NODES


def dense_inverse(matrix: MMatrix) -> Floats:
    from scipy.linalg.lapack import dpotri

    if not len(matrix):
        return np.zeros((0, 0))
    inverse: Floats = dpotri(_cholesky(matrix).T, lower=True, overwrite_c=True)[0].T
    # LAPACK fills one triangle. Mirroring it in strips needs no second matrix.
    for start in range(0, len(inverse), _STRIP):
        stop = start + _STRIP
        inverse[start:, start:stop] += np.tril(inverse[start:stop, start:].T, -1)
    return inverse


def _cholesky(matrix: MMatrix) -> Floats:
    """The upper Cholesky factor, with pivots computed from row sums.

    LAPACK subtracts on the diagonal. On long graphs that loses enough digits to break true ties.
    """
    factor: Floats = (-matrix.links).toarray()
    excess = matrix.excess.copy()
    for start in range(0, len(factor), _STRIP):
        strip = slice(start, start + _STRIP)
        factor[strip, start:] -= factor[:start, strip].T @ factor[:start, start:]
        for node, row in enumerate(factor[strip], start):
            later = row[node + 1 :]
            later -= factor[start:node, node] @ factor[start:node, node + 1 :]
            pivot = excess[node] - later.sum()
            excess[node + 1 :] -= later * (excess[node] / pivot)
            row[:node], row[node] = 0, np.sqrt(pivot)
            later /= row[node]
    return factor
