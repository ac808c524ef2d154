"""Play tasks in this process, or on this machine's cores."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor
from threading import Thread
from time import perf_counter, sleep

from linkgame.board.setup import Board, set_up
from linkgame.errors import InputError, PlayerError
from linkgame.results.rounds import Played
from linkgame.scenario.resolved import Scenario
from linkgame.study.identity import installed_players
from linkgame.study.sources import first_difference, source_digests
from linkgame.study.tasks import Task, play_task

_WORTH_WORKERS_SECONDS = 3
_SURELY_LONG = 3_000_000
"""If the edges times the steps exceed this, workers are started at once."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def play_locally(
    scenario: Scenario,
    tasks: Sequence[Task],
    board: Board,
    jobs: int,
    advance: Callable[[int], None],
) -> Generator[tuple[Task, Played], None, None]:
    """Workers take seconds to start, so they are used only if the study is long enough."""
    waiting, started = deque(tasks), perf_counter()
    steps_done, steps_left = 0, sum(task.steps for task in tasks)
    long = len(board.observed.edges) * steps_left > _SURELY_LONG
    while waiting and not (long and jobs > 1 and len(waiting) > 1):
        task = waiting.popleft()
        if board.trial != task.trial:
            board = set_up(scenario, task.trial)
        yield task, play_task(scenario, task, cores(), board, lambda: advance(1))
        steps_done, steps_left = steps_done + task.steps, steps_left - task.steps
        elapsed = perf_counter() - started
        long = elapsed > 0.5 and elapsed * steps_left / steps_done > _WORTH_WORKERS_SECONDS
    for task, played in _on_workers(scenario, waiting, min(jobs, len(waiting))) if waiting else ():
        advance(task.steps)
        yield task, played


def pickled_players(scenario: Scenario) -> dict[str, bytes]:
    """Each player as a worker would receive it, so that an error can name the player."""
    from joblib import wrap_non_picklable_objects

    players = {}
    for spec in scenario.player_specs:
        try:
            players[str(spec)] = pickle.dumps(wrap_non_picklable_objects(spec, keep_wrapper=False))
        except Exception as error:
            raise InputError(
                f"The {spec} cannot be sent to a worker: {error}. Let it open files, locks and "
                "connections only when it is used, or play with one job and no scheduler."
            ) from error
    return players


def _on_workers(
    scenario: Scenario, tasks: Sequence[Task], jobs: int
) -> Generator[tuple[Task, Played], None, None]:
    from joblib import Parallel, delayed, parallel_config

    threads = max(1, cores() // jobs)
    digests = tuple(source_digests(installed_players(scenario), libraries=False).items())
    try:
        with parallel_config("loky", inner_max_num_threads=1, initializer=_end_with_parent):
            workers = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
            yield from workers(
                delayed(_labelled)(scenario, task, threads, digests) for task in tasks
            )
    except pickle.PicklingError:
        pickled_players(scenario)
        raise
    except BrokenExecutor as error:
        raise PlayerError(
            "A worker process died: it ran out of memory, or a player crashed it. Use fewer --jobs."
        ) from error


def _labelled(
    scenario: Scenario, task: Task, threads: int, digests: tuple[tuple[str, str], ...]
) -> tuple[Task, Played]:
    if changed := first_difference(installed_players(scenario), digests):
        raise InputError(
            f"The code of {changed} changed after Python had loaded it, so the workers would "
            "play with other code. Restart Python, or run the command again."
        )
    return task, play_task(scenario, task, threads)


def _end_with_parent() -> None:
    """End this worker when the study's process is gone, as after `kill -9`."""

    def watch() -> None:
        while os.getppid() == parent:
            sleep(0.5)
        os._exit(1)

    parent = os.getppid()
    Thread(target=watch, daemon=True).start()
