"""Play tasks on a Dask cluster. Workers need the plugins, but none of the user's files."""

import asyncio
import logging
import pickle
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic, sleep
from typing import Any

from linkgame.errors import InputError, PlayerError
from linkgame.results.rounds import Played
from linkgame.scenario.resolved import Scenario
from linkgame.study.identity import installed_players
from linkgame.study.sources import source_digests
from linkgame.study.tasks import Task
from linkgame.study.workers import pickled_players
from linkgame.version import __version__

_CONNECTION_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_NEW_WORKER_SECONDS = 60
_POLL_SECONDS = 1
_RESUME = "With --out, finished work is saved, and the same command continues the study."

_log = logging.getLogger("linkgame")


def play_on_cluster(
    scenario: Scenario, tasks: Sequence[Task], address: str, advance: Callable[[int], None]
) -> Generator[tuple[Task, Played], None, None]:
    with _connect(address) as client:
        import cloudpickle
        from distributed import KilledWorker

        play, problem = _worker_functions(scenario)
        try:
            _wait_for_a_worker(client, address, _FIRST_WORKER_SECONDS)
            players = pickled_players(scenario)
            for worker, found in sorted(client.run(problem, players).items()):
                if found:
                    raise InputError(f"Worker {worker} {found}")
            # Sent as a task, because scattered data is lost with the worker that holds it.
            packed = client.submit(
                bytes, pickle.dumps((players, cloudpickle.dumps(scenario))), pure=False
            )
            futures = {client.submit(play, packed, pickle.dumps(t), pure=False): t for t in tasks}
            for future, played in _results(client, list(futures), address):
                if isinstance(played, str):
                    raise InputError(f"A worker that joined late {played} {_RESUME}")
                advance(futures[future].steps)
                yield futures[future], played
        except KilledWorker as error:
            raise PlayerError(
                "One task killed several workers: it needs more memory than they have, "
                "or a player crashes them."
            ) from error
        except (OSError, CancelledError) as error:
            raise _lost(address) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client, comm
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. Install linkgame with its extra "cluster": '
            'in a clone, pip install ".[cluster]".'
        ) from error

    async def knock() -> None:
        await (await comm.connect(address, timeout=_CONNECTION_SECONDS)).close()

    try:
        # Test the address first, because a client that fails to start hangs when it is collected.
        # The test needs its own thread, because a notebook's thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, knock()).result()
        return Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}.") from error


def _results(client: Any, futures: list[Any], address: str) -> Iterator[tuple[Any, Any]]:
    """Dask waits for ever if no worker is left, so a thread waits while this one watches."""
    from distributed import as_completed

    finished: SimpleQueue[tuple[Any, Any] | BaseException] = SimpleQueue()

    def collect() -> None:
        try:
            for future in as_completed(futures, loop=client.loop):
                finished.put((future, future.result()))
        except BaseException as error:
            finished.put(error)

    Thread(target=collect, daemon=True).start()
    left = len(futures)
    while left:
        try:
            outcome = finished.get(timeout=_POLL_SECONDS)
        except Empty:
            _wait_for_a_worker(client, address, _NEW_WORKER_SECONDS)
            continue
        if isinstance(outcome, BaseException):
            raise outcome
        left -= 1
        yield outcome


def _wait_for_a_worker(client: Any, address: str, seconds: float) -> None:
    started, announced = monotonic(), False
    while not _has_workers(client, address):
        if monotonic() - started > seconds:
            raise InputError(f"--scheduler: the cluster at {address} has no workers. {_RESUME}")
        if not announced:
            _log.warning("The cluster has no workers. Waiting up to %g seconds for one.", seconds)
            announced = True
        sleep(_POLL_SECONDS / 5)


def _has_workers(client: Any, address: str) -> bool:
    if (scheduler := client.scheduler) is None:
        raise _lost(address)
    return bool(client.sync(scheduler.ncores, callback_timeout=_NEW_WORKER_SECONDS))


def _lost(address: str) -> InputError:
    return InputError(f"--scheduler: the connection to {address} was lost. {_RESUME}")


def _worker_functions(scenario: Scenario) -> tuple[Callable[..., Played | str], Callable[..., str]]:
    """Closures are sent with their code, so they can even report that linkgame is missing."""
    plugins = {
        s.name: (s.source.package, s.source.version) for s in scenario.player_specs if s.source
    }
    version, names = __version__, installed_players(scenario)
    digests = tuple(source_digests(names, libraries=False).items())

    def problem(players: dict[str, bytes]) -> str:
        try:
            import linkgame.registry
        except ImportError:
            return f"lacks linkgame. Install version {version} there."
        if linkgame.__version__ != version:
            return f"has linkgame {linkgame.__version__}. Install version {version} there."
        for name, (package, needed) in plugins.items():
            found = linkgame.registry.installed().players.get(name)
            if not found or (found.package, found.version) != (package, needed):
                has = f"has it from {found.package} {found.version}" if found else "lacks it"
                return f"must play {name!r}, but {has}. Install {package} {needed} there."
        try:
            from linkgame.study.sources import first_difference

            other = first_difference(names, digests)
        except ImportError:
            other = "linkgame"
        if other:
            return f"has other source code for {other}. Install the same code, and restart it."
        for player, content in players.items():
            try:
                pickle.loads(content)
            except Exception as error:
                return f"cannot load the {player}: {error!r}. Install its code there."
        return ""

    def play(packed: bytes, task: bytes) -> Played | str:
        players, content = pickle.loads(packed)
        if found := problem(players):
            return found
        from linkgame.study.tasks import play_task

        return play_task(pickle.loads(content), pickle.loads(task), threads=1)

    return play, problem
