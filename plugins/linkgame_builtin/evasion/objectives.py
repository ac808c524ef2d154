"""The objectives that an attack on rank can maximise."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, TypeAlias

import numpy as np

from linkgame_builtin.arrays import Floats
from linkgame_builtin.evasion.rank_table import just_above, ranks_by_row

Ranks: TypeAlias = Callable[[Floats], Floats]
"""From rows of scores to their ranks among the rivals."""

_THRESHOLDS = 5


def soft_minimum(ranks: Floats, axis: int, smoothing: float) -> Floats:
    """The smallest rank. With `smoothing` above 0, the ranks near it lower the result a little.

    >>> ranks = np.array([[10.0, 10], [10, 20], [10, 500]])
    >>> soft_minimum(ranks, 1, 0).tolist(), soft_minimum(ranks, 1, 1).round(1).tolist()
    ([10.0, 10.0, 10.0], [8.4, 9.8, 10.0])
    """
    least = ranks.min(axis=axis, keepdims=True)
    crowding = np.square(np.square(least / ranks)).sum(axis=axis)
    minimum: Floats = least.squeeze(axis) * crowding ** (-smoothing / 4)
    return minimum


@dataclass(frozen=True, eq=False)
class Objective(ABC):
    """Scores and ranks have a row for each plan and a column for each link."""

    weights: Floats
    top: int
    only_worst_link: ClassVar[bool] = False

    def value_of_ranks(self, ranks: Floats, smoothing: float) -> Floats:
        """The value where there are ranks but no scores, as with several predictors."""
        return self.value(-ranks, np.negative)

    @abstractmethod
    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        """One value for each plan. More is better for the attacker."""

    @abstractmethod
    def utilities(self, ranks: Floats) -> list[Floats]:
        """Ways to write the value as a sum over the links, which a knapsack can maximise."""


class LowAuc(Objective):
    """The weighted sum of the links' ranks. With equal weights, AUC falls in step with it."""

    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        return ranks_of(scores) @ self.weights

    def utilities(self, ranks: Floats) -> list[Floats]:
        return [ranks * self.weights]


class LowPrecision(Objective):
    """The weight of the links outside the top L and, among equals, how low the best rank is."""

    @staticmethod
    def _tie_break(ranks: Floats) -> Floats:
        """Favour moving the best-ranked links, which also lowers average precision."""
        return -1e-4 / ranks**1.5

    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        both = np.hstack([scores, just_above(scores)])
        among_rivals = ranks_of(both)
        ranks, best_ranks = np.hsplit(among_rivals + ranks_by_row(both, scores) - 1, 2)
        tied = np.maximum(2 * (ranks - best_ranks), 1)  # the link itself included
        outside = 1 - np.clip((self.top + 1 - best_ranks) / tied, 0, 1)
        margins = self._tie_break(among_rivals[:, : len(self.weights)])
        value: Floats = (outside + margins) @ self.weights
        return value

    def utilities(self, ranks: Floats) -> list[Floats]:
        # The fewer links stay inside, the more rivals must pass a link to put it outside.
        fewest = max(self.top - len(self.weights), 0) + 1
        thresholds = np.unique(np.linspace(fewest, self.top, _THRESHOLDS).round())
        margins = self._tie_break(ranks)
        return [(np.clip(ranks - rivals, 0, 1) + margins) * self.weights for rivals in thresholds]


class LowMrr(Objective):
    """Minus the weighted sum of 1 / rank."""

    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        return -1 / ranks_of(scores) @ self.weights

    def utilities(self, ranks: Floats) -> list[Floats]:
        return [-self.weights / ranks]


@dataclass(frozen=True, eq=False)
class FewHits(Objective):
    """The weight of the links past rank `cutoff` and, among equals, how near the others are."""

    cutoff: int

    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        total: Floats = self.utilities(ranks_of(scores))[0].sum(axis=1)
        return total

    def utilities(self, ranks: Floats) -> list[Floats]:
        progress = np.minimum(ranks / self.cutoff, 2) * 1e-4
        return [((ranks > self.cutoff) + progress) * self.weights]


class WorstLink(Objective):
    """The rank of the link that is found first. The weights do not count."""

    only_worst_link = True

    def value(self, scores: Floats, ranks_of: Ranks) -> Floats:
        return self.value_of_ranks(ranks_of(scores), 0)

    def value_of_ranks(self, ranks: Floats, smoothing: float) -> Floats:
        # The mean keeps spare edges at work for the other links when the worst cannot move.
        others: Floats = np.exp(0.1 * smoothing * np.log(ranks).mean(axis=1))
        return soft_minimum(ranks, 1, smoothing) * others

    def utilities(self, ranks: Floats) -> list[Floats]:
        """Each utility asks every link to reach one rank, and penalises its shortfall."""
        logs = np.log(ranks)
        goals = np.linspace(logs[0].min(), np.median(logs.max(axis=0)), 3 * _THRESHOLDS)[1:]
        return [-(np.maximum(goal - logs, 0) ** 2) for goal in goals]


OBJECTIVES: dict[str, type[Objective]] = {
    "auc": LowAuc,
    "precision": LowPrecision,
    "mrr": LowMrr,
    "worst-link": WorstLink,
}


def objective_for(goal: object) -> Callable[[Floats, int], Objective] | None:
    """What makes a goal's objective from the weights and L, or None if there is no such goal."""
    if hits := re.fullmatch(r"hits@([1-9][0-9]{0,17})", str(goal)):
        return partial(FewHits, cutoff=int(hits[1]))
    return OBJECTIVES.get(str(goal))
