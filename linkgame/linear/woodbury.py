"""The Woodbury identity, which is behind every update of an inverse in this project."""

import numpy as np

from linkgame.graph import Floats


def woodbury(gram: Floats, change: Floats, right: Floats) -> Floats:
    """C · right, for the kernel C with which (M + U Δ Uᵀ)⁻¹ = K − K U C Uᵀ K, where K = M⁻¹.

    `gram` is Uᵀ K U and `change` is Δ, so that C = (I + Δ Uᵀ K U)⁻¹ Δ. Leading axes are batches.

    >>> woodbury(np.array([[0.5]]), np.array([[2.0]]), np.eye(1)).tolist()  # 1 / (2 + 2) = ½ − ¼ C
    [[1.0]]
    """
    coefficients = np.eye(gram.shape[-1]) + change @ gram
    if gram.shape[-1] == 1:
        quotients: Floats = change / coefficients * right  # many times faster than a solve
        return quotients
    return np.linalg.solve(coefficients, change @ right)
