"""Rooted PageRank."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from linkgame import Graph, InputError, LinearKernel
from linkgame_builtin.arrays import Floats


@dataclass(frozen=True)
class RootedPageRank(LinearKernel):
    """Rooted PageRank: π_u(v) + π_v(u), where π_u is the PageRank of a walk that restarts at u.

    The walk goes on with probability `alpha`. On an undirected graph π_u(v) is
    (1 − α) d(v) K_uv with K = (D − αA)⁻¹, so one symmetric inverse gives both directions.
    Source: Liben-Nowell and Kleinberg (2007).

    >>> path = Graph([(0, 1), (1, 2)], 4)
    >>> RootedPageRank(alpha=0.5).score(path, [(0, 2), (0, 3)]).round(4).tolist()
    [0.1667, 0.0]
    """

    name = "pagerank"
    alpha: float = 0.85

    def __post_init__(self) -> None:
        if not (isinstance(self.alpha, Real) and 0 < self.alpha < 1):
            raise InputError(f"pagerank's alpha must lie between 0 and 1, not {self.alpha!r}.")

    def coupling(self, graph: Graph) -> float:
        return self.alpha

    def diagonal(self, degree: Floats) -> Floats:
        return np.maximum(degree, 1)

    def scale(self, degree_u: Floats, degree_v: Floats) -> Floats:
        return (1 - self.alpha) * (degree_u + degree_v)
