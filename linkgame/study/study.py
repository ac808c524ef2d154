"""Play a scenario and build its results document."""

import logging
from collections.abc import Callable
from contextlib import closing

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
from linkgame.study.gather import attacker_records, join, player_record
from linkgame.study.identity import identify, versions
from linkgame.study.preflight import check_size, preflight
from linkgame.study.tasks import Task, cut
from linkgame.study.workers import play_locally

Progress = Callable[[int, int], None]
"""Called with the number of finished steps and the total number of steps."""

_log = logging.getLogger("linkgame")


class Study:
    def __init__(self, scenario: Scenario, jobs: int = 1, scheduler: str | None = None) -> None:
        """Check the whole scenario, and raise `InputError` if it cannot be played."""
        self._scenario, self._scheduler = scenario, scheduler
        check_size(scenario)
        self._tasks = cut(scenario)
        self._jobs = 1 if scheduler else min(jobs, len(self._tasks))
        self.first_board = preflight(scenario, self._jobs)
        self.identity = identify(scenario)

    @property
    def can_resume(self) -> bool:
        """False if a player could change without changing the study's digest."""
        return not self._untracked_players

    @property
    def _untracked_players(self) -> list[str]:
        specs = self._scenario.player_specs
        return [spec.label for spec in specs if not (spec.source and spec.fully_described)]

    def play(self, folder: StudyFolder | None = None, progress: Progress | None = None) -> Document:
        parts = self._saved_parts(folder) if folder else {}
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

    def _saved_parts(self, folder: StudyFolder) -> dict[Task, Played]:
        parts = {task: part for task in self._tasks if (part := folder.saved(task))}
        if not self.can_resume and (parts or folder.finished()):
            _log.warning(
                "The study in %s is played again and replaced, because linkgame cannot tell "
                "whether these players have changed: %s.",
                folder.path,
                ", ".join(self._untracked_players),
            )
            return {}
        if parts:
            total = len(self._tasks)
            _log.warning("Reusing %d of %d tasks, saved in %s.", len(parts), total, folder.path)
        return parts

    def _document(self, played: Played) -> Document:
        scenario = self._scenario
        attackers = attacker_records(scenario, played)
        predictors = [player_record(spec) for spec in scenario.predictors]
        summary = summarize(played.rounds)
        warnings = warn(played, attackers, predictors)
        verdict = reach_verdict(played, summary, warnings)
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
            study=self.identity.digest,
            scenario=scenario.to_dict(),
            network=self.identity.network,
            predictors=predictors,
            attackers=attackers,
            summary=summary,
            comparisons=compare(played.rounds),
            verdict=verdict,
            neighborhood=drawn,
        )
