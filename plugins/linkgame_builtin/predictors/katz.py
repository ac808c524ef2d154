"""The Katz index."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Self

import numpy as np

from linkgame import Graph, InputError, LinearKernel
from linkgame_builtin.arrays import TIE
from linkgame_builtin.predictors.spectrum import largest_eigenvalue


@dataclass(frozen=True)
class Katz(LinearKernel):
    """Katz: the sum of beta ** length over all walks between the pair.

    That is the entry of (I − βA)⁻¹ − I. `beta` must be below 1 / λmax. It defaults to half of
    that on the observed graph, and stays fixed after an attack.
    Source: Katz (1953); Section 4.1 of Zhou et al. (2019).

    >>> Katz(beta=0.5).score(Graph([(0, 1), (1, 2)], 4), [(0, 2), (0, 3)]).round(9).tolist()
    [0.5, 0.0]
    """

    name = "katz"
    keeps_fit = True
    beta: float | None = None

    def __post_init__(self) -> None:
        beta = self.beta
        if beta is not None and not (isinstance(beta, Real) and 0 < beta < math.inf):
            raise InputError(f"Katz's beta must be a finite number above 0, not {beta!r}.")

    def validate(self, graph: Graph) -> None:
        if self.beta is not None:
            self.coupling(graph)

    def fit(self, graph: Graph, rng: np.random.Generator) -> Self:
        fitted = super().fit(graph, rng)
        if fitted is not self:
            vars(fitted)["beta"] = fitted.fitted_coupling(graph)  # so that the results show it
        return fitted

    def coupling(self, graph: Graph) -> float:
        if self.beta is None:
            return 0.5 / max(largest_eigenvalue(graph), 1)
        # No eigenvalue exceeds the largest degree, which often settles the matter.
        if self.beta * graph.degrees.max(initial=0) >= 1 - TIE:
            largest = largest_eigenvalue(graph)
            if self.beta * largest >= 1 - TIE:
                raise InputError(
                    f"Katz's beta must be below {1 / largest:.6g} (1 / the largest eigenvalue) "
                    f"on this graph, or its sum over walks diverges; it is {self.beta:g}. "
                    "Leave beta out to use half of that limit."
                )
        return float(self.beta)
