"""Stop the attacker from spending its budget twice: on breaking triads, and on lifting non-edges.

A *spare* deletion is one of an edge that is in no link's triad. The links' losses allow for any
number of them. An attack that makes few of them lifts fewer non-edges, and so gets a *rebate*.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from linkgame.certificates.levels import Steps
from linkgame.certificates.solver import MixedIntegerProgram
from linkgame.graph import Floats, Ints

_SCALE = 100


def spare_limits(budget: int) -> list[int]:
    """The numbers of spare deletions for which the lifts are bounded again."""
    return sorted({budget // 20, budget // 4})


@dataclass(frozen=True, eq=False)
class Rebate:
    limits: Ints
    """Rising numbers of spare deletions. Within the first, an attack gets the whole rebate."""
    forfeits: Floats
    """The most of the rebate that is lost by going past each limit, and not past the next."""
    initial: float
    """The rebate if no step is taken."""
    changes: Floats
    """How each step changes it, for the steps of all links in order."""

    @classmethod
    def of(cls, limits: Sequence[int], losses: Sequence[Floats], steps: Sequence[Steps]) -> Self:
        """For each link, `losses` has a row for each limit and a last row for no limit."""
        forfeits = np.sum([(each[1:] - each[0]).max(axis=1) for each in losses], axis=0)
        rebates = [
            (each[-1] - each[0])[own.levels] for each, own in zip(losses, steps, strict=True)
        ]
        initial = sum(each[0] for each in rebates)
        return cls(np.array(limits), forfeits, initial, np.concatenate([*map(np.diff, rebates)]))

    def subtract(
        self, program: MixedIntegerProgram, steps: Ints, comparisons: int
    ) -> tuple[Ints, Floats]:
        """Take the rebate off the objective. Return variables, and the budget that each uses."""
        rebate = program.add_variables(np.array([-1.0]), integral=False)
        passed = program.add_variables(np.zeros(len(self.limits)), integral=True)
        program.add_rows(np.column_stack([passed[1:], passed[:-1]]), [1, -1], 0)
        amounts = np.concatenate([self.changes, -np.diff(self.forfeits, prepend=0)]) / comparisons
        # The row is scaled up, so that its coefficients are not too small for the solver.
        program.add_rows(
            np.concatenate([steps, passed, rebate]),
            np.append(amounts, -1) * _SCALE,
            -self.initial / comparisons * _SCALE,
        )
        return passed, np.diff(self.limits + 1.0, prepend=0)
