"""Play a scenario to its results document."""

from collections.abc import Callable
from contextlib import closing
from functools import cached_property

from linkgame.board.setup import set_up
from linkgame.results.document import FORMAT, Document
from linkgame.results.neighborhood import neighborhood
from linkgame.results.rounds import Played
from linkgame.results.statistics import compare, summarize
from linkgame.results.verdict import reach_verdict
from linkgame.results.warnings import warn
from linkgame.scenario.resolved import Scenario
from linkgame.study.cluster import play_on_cluster
from linkgame.study.folder import StudyFolder
from linkgame.study.gather import join, player_record
from linkgame.study.identity import fingerprint, network_identity, versions
from linkgame.study.preflight import preflight
from linkgame.study.tasks import Task, cut
from linkgame.study.workers import play_locally

Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""


class Study:
    def __init__(self, scenario: Scenario, jobs: int = 1, scheduler: str | None = None) -> None:
        """Raises `InputError` if the scenario cannot be played. Once it is made, it can."""
        self._scenario, self._scheduler = scenario, scheduler
        self._tasks = cut(scenario)
        self._jobs = 1 if scheduler else min(jobs, len(self._tasks))
        self.first_board = preflight(scenario, self._jobs)
        self._network = network_identity(scenario)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self._scenario, self._network)

    @property
    def can_resume(self) -> bool:
        """Not with a player from outside a plugin, whose changes no fingerprint would show."""
        return all(spec.source for spec in self._scenario.player_specs)

    def play(self, folder: StudyFolder | None = None, progress: Progress | None = None) -> Document:
        parts: dict[Task, Played] = {}
        if folder and self.can_resume:
            parts = {task: part for task in self._tasks if (part := folder.saved(task))}
        waiting = [task for task in self._tasks if task not in parts]
        done, total = 0, sum(task.steps for task in self._tasks)

        def advance(steps: int) -> None:
            nonlocal done
            done += steps
            if progress:
                progress(done, total)

        advance(sum(task.steps for task in parts))
        with closing(
            play_on_cluster(self._scenario, waiting, self._scheduler, advance)
            if self._scheduler and waiting
            else play_locally(self._scenario, waiting, self.first_board, self._jobs, advance)
        ) as finished:
            for task, played in finished:
                parts[task] = played
                if folder:
                    folder.save(task, played)
        return self._document(join(self._scenario, [parts[task] for task in self._tasks]))

    def _document(self, played: Played) -> Document:
        scenario = self._scenario
        attackers = [player_record(spec) for spec in scenario.attackers]
        predictors = [player_record(spec) for spec in scenario.predictors]
        summary = summarize(played.rounds)
        warnings = warn(played, summary, attackers, predictors)
        verdict = reach_verdict(played.rounds, summary, warnings)
        drawn = None
        if verdict.strongest_round is not None:
            strongest = played.rounds[verdict.strongest_round]
            board = set_up(scenario, strongest.trial) if strongest.trial else self.first_board
            drawn = neighborhood(board.observed, strongest)
        return Document(
            **{name: records for name, records in played if name not in ("defects", "notices")},
            notices=[*played.notices, *warnings],
            format=FORMAT,
            versions=versions(scenario),
            study=self.fingerprint,
            scenario=scenario.to_dict(),
            network=self._network,
            predictors=predictors,
            attackers=attackers,
            summary=summary,
            comparisons=compare(played.rounds),
            verdict=verdict,
            neighborhood=drawn,
        )
