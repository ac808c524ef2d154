"""The unit of work: some predictors on one trial. Tasks are independent of each other."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController

from linkgame.attack.plans import AttackRunner
from linkgame.board.setup import Board, set_up
from linkgame.ranking.rankers import is_fixed_local
from linkgame.results.rounds import Played
from linkgame.scenario.resolved import Scenario
from linkgame.study.match import Match
from linkgame.study.records import trial_notices, trial_record


@dataclass(frozen=True)
class Task:
    trial: int
    part: int
    predictors: tuple[str, ...]
    steps: int
    """For the progress bar: each attacker against each predictor, and its proof and ranking."""


def cut(scenario: Scenario) -> list[Task]:
    """Split each trial by predictor.

    Local metrics stay in one task, because they share matrix products. If an attacker has
    `assume`, all predictors stay in one task, because one attack is used against all of them.
    """
    transfers = any(attacker.assume for attacker in scenario.attackers)
    parts: dict[str | None, list[str]] = {}
    for predictor in scenario.predictors:
        together = transfers or is_fixed_local(predictor.made)
        parts.setdefault(None if together else predictor.label, []).append(predictor.label)
    steps = len(scenario.attackers) + scenario.tables.play.certify + 1
    return [
        Task(trial, part, tuple(labels), len(labels) * steps)
        for trial in range(scenario.tables.play.trials)
        for part, labels in enumerate(parts.values())
    ]


def play_task(
    scenario: Scenario,
    task: Task,
    threads: int,
    board: Board | None = None,
    on_step: Callable[[], None] = lambda: None,
) -> Played:
    with _one_blas_thread():
        board = board or set_up(scenario, task.trial)
        played, play = Played(), scenario.tables.play
        if task.part == 0:
            played.trials.append(trial_record(board))
            played.notices.extend([*board.notices, *trial_notices(played.trials[0])])

        matches = {
            predictor.label: Match(predictor, board, play, threads)
            for predictor in scenario.predictors
            if predictor.label in task.predictors
        }
        runner = AttackRunner(board, scenario.tables, threads)
        for label, match in matches.items():
            for attacker in scenario.attackers:
                assumed = {aim: matches[aim].training for aim in attacker.assume or [label]}
                match.enter(attacker, runner.plan(attacker, assumed))
                on_step()
            if play.certify:
                match.certify(play.budgets)
                on_step()
        played.defects.extend(runner.defects)
        Match.share_a_pass(list(matches.values()), board, threads)
        for label in task.predictors:
            matches.pop(label).record(played)
            on_step()
        return played


def _one_blas_thread() -> AbstractContextManager[Any]:
    """Use one thread, because rounding in BLAS depends on the number of threads."""
    limit: AbstractContextManager[Any] = _libraries().limit(limits=1)
    return limit


@cache
def _libraries() -> ThreadpoolController:
    import_module("scipy.linalg")  # the controller sees only what is loaded
    return ThreadpoolController()
