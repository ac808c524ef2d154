"""The cost of breaking paths that share no edge, such as the triads of one link."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from linkgame.certificates.levels import require
from linkgame.certificates.solver import MixedIntegerProgram
from linkgame.graph import Floats, Ints, distinct

_MOST_SUMS = 256


@dataclass(frozen=True, eq=False)
class PathCosts:
    """For its score to fall, a link must lose enough paths, and enough of their weight."""

    most_entries: ClassVar[int] = 25_000

    paths: Ints
    """A row of edges for each path, with −1 in place of an edge that cannot be deleted."""
    least: Floats
    """At j, the least score with up to j paths broken."""
    weights: Floats | None = None
    """If there are any, the score is at least the sum of these over the unbroken paths."""

    @classmethod
    def weighted(cls, paths: Ints, weights: Floats, budget: int) -> Self:
        breakable = (paths >= 0).any(axis=1)
        kept = np.cumsum([weights[~breakable].sum(), *np.sort(weights[breakable])])
        return cls(paths, kept[::-1][: budget + 1], weights)

    @cached_property
    def sums(self) -> Floats | None:
        """All values that the weight of the unbroken paths can take, rising, if they are few."""
        if self.weights is None:
            return None
        breakable = (self.paths >= 0).any(axis=1)
        sums = np.array([self.weights[~breakable].sum()])
        for weight, count in zip(
            *np.unique(self.weights[breakable], return_counts=True), strict=True
        ):
            if len(sums) * (count + 1) > _MOST_SUMS:
                return None
            sums = np.add.outer(sums, weight * np.arange(count + 1)).ravel()
        return distinct(sums)

    @property
    def edges(self) -> Ints:
        return self.paths[self.paths >= 0]

    def simplest(self, below: Floats) -> tuple[Floats, Floats]:
        return np.ones(len(self.edges)), self._needs(below)

    def without_needless(self, uses: Ints) -> Self:
        """An edge that serves no other link can be replaced by the busiest edge of its path."""
        counts = np.where(self.paths >= 0, uses[self.paths], 0)
        busiest = np.arange(counts.shape[1]) == counts.argmax(axis=1)[:, None]
        return replace(self, paths=np.where(busiest | (counts > 1), self.paths, -1))

    def tightened(self, attack: Ints) -> Self:
        return self

    def constrain(
        self, program: MixedIntegerProgram, below: Floats, steps: Ints, deleted: Ints
    ) -> None:
        variables = np.full(self.paths.shape, -1)
        variables[self.paths >= 0] = deleted
        broken, several = variables.max(axis=1), (variables >= 0).sum(axis=1) > 1
        broken[several] = program.add_variables(np.zeros(several.sum()), integral=False)
        signs = [1] + [-1] * self.paths.shape[1]
        program.add_rows(np.column_stack([broken, variables])[several], signs, 0)

        needs = self._needs(below)
        require(program, steps, needs, broken, 1)
        if self.weights is not None and np.ptp(self.weights) > 0:
            total = self.weights.sum()
            left = below
            if self.sums is not None:  # a sum below a value is at most the next sum down
                left = self.sums[np.maximum(np.searchsorted(self.sums, below) - 1, 0)]
            require(program, steps, 1 - left / total, broken, self.weights / total)
        breakable = broken[broken >= 0]
        for step in steps[needs >= len(breakable)][:1]:
            # These rows follow from the others, but they tighten the linear relaxation.
            program.add_rows(np.column_stack(np.broadcast_arrays(step, breakable)), [1, -1], 0)

    def _needs(self, below: Floats) -> Floats:
        return np.searchsorted(-self.least, -below, side="right").astype(float)
