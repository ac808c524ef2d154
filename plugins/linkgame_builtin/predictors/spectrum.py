"""The largest eigenvalue of a graph, the same to the last bit on every run."""

import numpy as np
from scipy import sparse

from linkgame import Graph

_TOLERANCE = 1e-11
_LANCZOS_STEPS = 500
_INVERSE_STEPS = 100


def largest_eigenvalue(graph: Graph) -> float:
    """λmax of the adjacency matrix.

    >>> round(largest_eigenvalue(Graph([(0, 1), (0, 2), (0, 3), (0, 4)], 6)), 9)
    2.0
    """
    if not graph.degrees.any():
        return 0.0
    return _by_lanczos(graph.adjacency) or _by_inverse_iteration(graph.adjacency)


def _by_lanczos(adjacency: sparse.csr_array) -> float | None:
    """None if it stalls. ARPACK would restart from a random vector on symmetric graphs."""
    from scipy.linalg import eigh_tridiagonal

    n = adjacency.shape[0]
    # A positive start cannot miss the top eigenvector, which has no negative entry.
    previous, vector = np.zeros(n), np.full(n, n**-0.5)
    diagonal: list[float] = []
    norms = [0.0]
    for step in range(_LANCZOS_STEPS):
        image = adjacency @ vector - norms[-1] * previous
        diagonal.append(vector @ image)
        image -= diagonal[-1] * vector
        values, vectors = eigh_tridiagonal(
            diagonal, norms[1:], select="i", select_range=(step, step)
        )
        norms.append(float(np.linalg.norm(image)))
        if norms[-1] * abs(vectors[-1, 0]) <= _TOLERANCE * values[0]:
            return float(values[0])
        previous, vector = vector, image / norms[-1]
    return None


def _by_inverse_iteration(adjacency: sparse.csr_array) -> float:
    """Noda's iteration, for long thin graphs, whose top eigenvalues crowd together."""
    from scipy.sparse.linalg import splu

    vector = np.ones(adjacency.shape[0])
    identity = sparse.eye_array(len(vector), format="csr")
    for _ in range(_INVERSE_STEPS):
        image = adjacency @ vector
        below, above = (vector @ image) / (vector @ vector), (image / vector).max()
        if above - below <= _TOLERANCE * above:
            break
        shifted = (above * (1 + _TOLERANCE / 10) * identity - adjacency).tocsc()
        vector = splu(shifted, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve(vector)
        vector /= vector.max()
    return float(below)
