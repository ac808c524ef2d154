"""Breaking triads of fixed value is maximum coverage: its greedy method, and a bound."""

import numpy as np

from linkgame_builtin.arrays import TIE, Floats, Ints, first_best
from linkgame_builtin.local.triads import Triads

_SHORTLIST = 500
_THRESHOLDS = 8


def greedy_cover(triads: Triads, values: Floats, budget: int, order: Ints | None = None) -> Ints:
    """Delete the edge whose unbroken triads are worth most, until none is worth anything.

    Ties go to the edge that comes first in `order`, or in the graph.
    """
    order = np.arange(len(triads.edges)) if order is None else order
    incidence = triads.incidence[order]
    left = values.astype(float)
    chosen: list[int] = []
    while len(chosen) < budget and (gains := incidence @ left).max(initial=0) > 0:
        # Coverage is submodular, so a shortlist is valid until its best gain is below the cutoff.
        cutoff = np.sort(gains[gains > 0])[-_SHORTLIST:][0]
        listed = np.flatnonzero(gains >= cutoff * (1 - TIE))
        rows = incidence[listed]
        while len(chosen) < budget and (gains := rows @ left).max() >= cutoff:
            best = first_best(gains)
            chosen.append(listed[best])
            left[rows.indices[rows.indptr[best] : rows.indptr[best + 1]]] = 0
    return order[np.array(chosen, dtype=np.int64)]


def least_left(triads: Triads, values: Floats, budget: int, greedy: Ints) -> float:
    """A floor under the value that any `budget` edges leave unbroken. Values are not negative.

    Count any part of each triad's value. What is left is at least the sum of the parts, less
    the `budget` largest sums over one edge. That holds for all parts, and `greedy` only guides
    their choice: the triads of each greedy step are scaled down to a threshold in all.
    Threshold 0 gives the usual submodular bound, which counts a triad at both of its edges.
    """
    steps = np.full(len(triads.edges), len(greedy))
    steps[greedy] = np.arange(len(greedy))
    broken_at = steps[triads.sides].min(axis=1)
    gains = np.bincount(broken_at, values, len(greedy) + 1)[:-1]
    sample = np.sort(gains)[:: len(gains) // _THRESHOLDS + 1]
    floor = values[~triads.removable[triads.sides].any(axis=1)].sum()
    for threshold in (0, *sample, np.inf):
        shares = np.ones(len(greedy) + 1)
        np.divide(threshold, gains, out=shares[:-1], where=gains > threshold)
        parts = values * shares[broken_at]
        floor = max(floor, parts.sum() - np.sort(triads.incidence @ parts)[::-1][:budget].sum())
    return float(floor)
