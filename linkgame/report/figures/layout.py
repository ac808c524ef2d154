"""Positions for the nodes of a small graph, and for their names."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

Points = NDArray[np.float64]

_STEPS = 120
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CLEARANCE = 0.045


def place_nodes(lengths: Points, size: tuple[float, float]) -> Points:
    """Place the nodes in a box by stress majorization, which preserves graph distances.

    `lengths` holds each edge's length, and 0 where there is none.
    """
    distances = shortest_path(lengths, directed=False)
    apart = np.isinf(distances)
    distances[apart] = max(1, 0.75 * distances[~apart].max())
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)

    centered = distances**2 - (distances**2).mean(axis=0)
    scales, directions = np.linalg.eigh((centered.mean(axis=1, keepdims=True) - centered) / 2)
    start = directions[:, -2:] * np.sqrt(np.abs(scales[-2:]))
    # The jitter separates nodes that have the same neighbours.
    points = (start + np.random.default_rng(0).normal(0, 0.05, start.shape)) @ [1j, 1]
    for _ in range(_STEPS):
        offsets = points[:, None] - points
        points = solver @ (weights * distances * offsets / (np.abs(offsets) + 1e-9)).sum(axis=1)

    placed = np.column_stack([points.real, points.imag])
    placed -= (placed.max(axis=0) + placed.min(axis=0)) / 2
    extent = np.ptp(placed, axis=0)
    fitting: Points = placed / np.maximum(extent, 0.5 * extent.max()) * size
    return fitting


def place_names(
    anchors: Points, sizes: Sequence[tuple[float, float]], edge: float
) -> dict[int, Points]:
    """Find the centre of each name that fits by its anchor, within ±edge. Earlier names win."""
    centers, halves = anchors, np.full_like(anchors, _CLEARANCE * 0.6)
    placed = {}
    for index, (anchor, size) in enumerate(zip(anchors, sizes, strict=True)):
        half = np.array(size) / 2
        for center in anchor + _SIDES * (half + _CLEARANCE):
            free = (np.abs(centers - center) >= halves + half).any(axis=1).all()
            if free and abs(center[0]) + half[0] <= edge:
                centers, halves = np.vstack([centers, center]), np.vstack([halves, half])
                placed[index] = center
                break
    return placed
