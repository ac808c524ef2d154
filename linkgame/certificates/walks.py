"""The cost of lowering a Katz score, from linear lower bounds on what an attack leaves of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from linkgame.certificates.levels import require
from linkgame.certificates.paths import PathCosts
from linkgame.certificates.solver import MixedIntegerProgram
from linkgame.graph import Floats, Ints, distinct

_LEAST_FREE = 0.02


@dataclass(frozen=True, eq=False)
class UnionBound:
    """Any attack leaves a score of at least total · (1 − free − the deleted edges' shares)."""

    total: float
    free: float
    edges: Ints
    shares: Floats

    @classmethod
    def shortened(cls, total: float, edges: Ints, shares: Floats, budget: int, most: int) -> Self:
        """Grant each deletion a small share, and list the `most` edges or fewer that exceed it."""
        granted = _LEAST_FREE / max(budget, 1)
        if len(edges) > most:
            granted = max(granted, np.partition(shares, -most)[-most])
        listed = shares > granted
        return cls(total, budget * granted, edges[listed], shares[listed] - granted)

    def needs(self, below: Floats) -> Floats:
        return 1 - self.free - below / self.total


@dataclass(frozen=True, eq=False)
class WalkCosts:
    bounds: list[UnionBound]
    """The first is on all walks."""
    paths: PathCosts | None = None
    bounds_after: Callable[[Ints], list[UnionBound]] | None = None
    """Makes a bound on the walks that an attack leaves, unless it leaves none or is empty."""
    most_entries: int = 0

    @cached_property
    def edges(self) -> Ints:
        paths = [self.paths.edges] if self.paths else []
        return distinct(np.concatenate([bound.edges for bound in self.bounds] + paths))

    def simplest(self, below: Floats) -> tuple[Floats, Floats]:
        bound, amounts = self.bounds[0], np.zeros(len(self.edges))
        amounts[self.edges.searchsorted(bound.edges)] = bound.shares
        return amounts, bound.needs(below)

    def without_needless(self, uses: Ints) -> Self:
        return self

    def tightened(self, attack: Ints) -> Self:
        more = self.bounds_after(attack) if self.bounds_after else []
        return replace(self, bounds=self.bounds + more) if more else self

    def constrain(
        self, program: MixedIntegerProgram, below: Floats, steps: Ints, deleted: Ints
    ) -> None:
        if self.paths:
            own = deleted[self.edges.searchsorted(self.paths.edges)]
            self.paths.constrain(program, below, steps, own)
        for bound in self.bounds:
            own = deleted[self.edges.searchsorted(bound.edges)]
            require(program, steps, bound.needs(below), own, bound.shares)
