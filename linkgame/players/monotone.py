"""Check numerically that a local formula is monotone, as every bound assumes."""

import math
from collections.abc import Callable
from time import monotonic

import numpy as np

from linkgame.graph import Floats, Ints

_MOST_EVALUATIONS = 100_000_000
_ROUNDING = 1e-13


def weight_is_monotone(weight: Callable[[Ints], Floats], degrees: Ints, budget: int) -> bool:
    """Whether a CND weight never falls while these degrees lose up to `budget` edges."""
    if not degrees.size:
        return True
    lowest = max(2, int(degrees.min()) - budget)
    return _never_falls(weight(np.arange(degrees.max(), lowest - 1, -1)))


def ratio_is_monotone(
    score: Callable[[Ints, Ints, Ints], Floats],
    starts: Ints,
    budget: int,
    deadline: float = math.inf,
) -> bool:
    """Whether a WCN score is monotone within `budget` of each row (a, b, c) of `starts`."""
    if np.minimum(starts, budget + 1).prod(axis=1, dtype=float).sum() > _MOST_EVALUATIONS:
        return False
    for a, b, c in starts.tolist():
        with_fewer = None
        for common in range(max(1, c - budget), c + 1):
            first, second = (np.arange(d, max(common, d - budget) - 1, -1) for d in (a, b))
            scores = score(first[:, None], second, np.array(common))
            if monotonic() > deadline or not (_never_falls(scores) and _never_falls(scores.T)):
                return False
            if with_fewer is not None and not _at_least(
                scores, with_fewer[: len(first), : len(second)]
            ):
                return False
            with_fewer = scores
    return True


def _never_falls(scores: Floats) -> bool:
    usable = np.isfinite(scores).all() and (scores >= 0).all()
    return bool(usable) and _at_least(scores, np.maximum.accumulate(scores))


def _at_least(scores: Floats, others: Floats) -> bool:
    return bool((scores >= others * (1 - _ROUNDING)).all())
