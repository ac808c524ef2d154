"""Play the attack at several budgets: the smaller ones, or those on the way to a rank."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from linkgame.board.setup import Board
from linkgame.errors import InputError, PlayerError
from linkgame.results.advice import SmallerBudget
from linkgame.results.statistics import grouped
from linkgame.scenario.player_specs import parse_players
from linkgame.scenario.resolved import Scenario
from linkgame.study.study import Progress, Study

_QUICK = 0.125
"""The share of its usual effort that an attacker spends on a budget that is only tried."""

_MOST_SMALLER_BUDGETS = 12
_FIRST_BUDGETS = (0, 1, 2, 4)
_STALLED = 1.01


def at_budgets(scenario: Scenario, budgets: Sequence[int], quick: bool) -> Scenario:
    """The scenario at other budgets. An attacker with an `effort` parameter can be made `quick`."""
    tables, attackers = scenario.tables.model_copy(deep=True), scenario.attackers
    tables.play.budgets = sorted(budgets)
    if quick and attackers[0].source and "effort" in attackers[0].parameters:
        tables.play.attackers[0]["effort"] *= _QUICK
        labels = [spec.label for spec in scenario.predictors]
        attackers = parse_players("attacker", tables.play.attackers, labels)
    return replace(scenario, tables=tables, attackers=attackers)


class BudgetSearch:
    """Tries budgets against the assumed predictors, and remembers the best result of each."""

    def __init__(self, scenario: Scenario, progress: Progress | None) -> None:
        assumed = tuple(p for p in scenario.predictors if p.label in scenario.attackers[0].assume)
        self._scenario, self._progress = replace(scenario, predictors=assumed), progress
        self._results: dict[tuple[int, bool], SmallerBudget] = {}

    def smaller_than(self, budget: int) -> list[SmallerBudget]:
        """The results of all smaller budgets, or of about a dozen of them. Budget 0 is first."""
        steps = np.geomspace(1, max(budget - 1, 1), _MOST_SMALLER_BUDGETS - 1).round().astype(int)
        budgets = range(1, budget) if budget <= _MOST_SMALLER_BUDGETS else steps.tolist()
        with suppress(PlayerError):  # The round at the full budget will report it.
            self._play([0, *budgets], quick=True)
        tried = sorted({k for k, _ in self._results if k < max(budget, 1)})
        return [self._results[k, self.is_quick(k)] for k in tried]

    def is_quick(self, budget: int) -> bool:
        """Whether the best result at this budget came from the quick search."""
        quick, full = (self._results.get((budget, quick)) for quick in (True, False))
        return quick is not None and (full is None or quick.best_rank > full.best_rank)

    @property
    def largest_budget(self) -> int:
        return max(budget for budget, _ in self._results)

    def until(self, rank: float, board: Board) -> int:
        """The smallest budget found that takes every link past the rank, or else the furthest.

        The budget doubles until it is enough, or until it covers the ends' own edges twice and
        gains no more. Quick searches narrow it down, and full searches then try to save an edge.
        """
        removable = len(board.removable)
        own_edges = np.isin(board.removable, board.targets).any(axis=1).sum()
        # Budgets that are played together share their rankings, so the first few go at once.
        budget, before = min(_FIRST_BUDGETS[-1], removable), 0.0
        self._play([min(k, budget) for k in _FIRST_BUDGETS], quick=True)
        while (best := self._best()) <= rank and budget < removable:
            if budget >= 2 * own_edges and best < _STALLED * before:
                break
            budget, before = min(2 * budget, removable), best
            self._play([budget], quick=True)
        if self._best() <= rank:
            self._play([self._fewest(self._best())], quick=False)
        wanted = min(np.nextafter(rank, np.inf), self._best())
        for quick in (True, False):
            self._narrow(wanted, quick)
        return self._fewest(min(np.nextafter(rank, np.inf), self._best()))

    def _narrow(self, wanted: float, quick: bool) -> None:
        """Search between the smallest budget that is enough and the largest known to fail."""
        step = 1
        while True:
            enough = self._fewest(wanted)
            failed = max([0, *(k for k, how in self._results if how == quick and k < enough)])
            if enough - failed <= 1:
                return
            if quick:
                self._play([failed + (enough - failed) * part // 4 for part in (1, 2, 3)], quick)
            else:  # A full search seldom saves many edges, so it starts just below.
                self._play([max((failed + enough) // 2, enough - step)], quick)
                step *= 2

    def _best(self) -> float:
        return max(result.best_rank for result in self._results.values())

    def _fewest(self, wanted: float) -> int:
        return min(k for (k, _), result in self._results.items() if result.best_rank >= wanted)

    def _play(self, budgets: Sequence[int], quick: bool) -> None:
        if not (new := {budget for budget in budgets if (budget, quick) not in self._results}):
            return
        document = Study(at_budgets(self._scenario, list(new), quick)).play(progress=self._progress)
        for skipped in document.skipped:
            raise InputError(
                f"attacker: {skipped.attacker} cannot hide these links from {skipped.predictor}: "
                f"{skipped.reason}"
            )
        for failed in document.failed:
            raise PlayerError(failed.error)
        for budget, rounds in grouped(document.rounds, lambda played: played.budget).items():
            self._results[budget, quick] = SmallerBudget.of(rounds)
