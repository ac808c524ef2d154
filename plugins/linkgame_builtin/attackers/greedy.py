"""Greedy on the true similarity sum, for any predictor."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from linkgame import Attacker, InputError, View
from linkgame_builtin.arrays import first_best
from linkgame_builtin.attackers.greedy_katz import GreedyKatz

_NEGLIGIBLE = 1e-12  # A gain below this share of the scores is rounding.


@dataclass(frozen=True)
class Greedy(Attacker):
    """Delete the edge that lowers the similarity sum most, until none does.

    A predictor with no declared formula must be asked once for each edge at each step. It is
    asked about the `candidates` removable edges nearest the targets. This is the usual greedy
    method, and is not in the paper.
    """

    name = "greedy"
    nested = True
    candidates: int = 500

    def __post_init__(self) -> None:
        if not (isinstance(self.candidates, Integral) and self.candidates >= 1):
            raise InputError(
                f"greedy's candidates must be a whole number above 0, not {self.candidates!r}."
            )

    def attack(self, view: View, budget: int) -> ArrayLike:
        if not GreedyKatz().cannot_aim(view):
            return GreedyKatz().attack(view, budget).edges
        edges = view.removable[view.deletion_model(view.removable).affects()]
        model, plan = view.deletion_model(edges), np.zeros(len(edges), dtype=bool)
        picks: list[int] = []
        while len(picks) < min(budget, len(edges)):
            gains = -np.nan_to_num(model.changes(plan, view.weights, limit=self.candidates))
            scores = view.predictor.score(view.graph.without(edges[plan]), view.targets)
            if not gains.max() > _NEGLIGIBLE * (view.weights @ np.abs(scores)):
                break
            picks.append(first_best(gains))
            plan[picks[-1]] = True
        return edges[picks]
