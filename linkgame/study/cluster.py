"""Play tasks on a Dask cluster. Workers need the plugins, but none of the user's files."""

import asyncio
import pickle
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from linkgame.errors import InputError, PlayerError
from linkgame.results.rounds import Played
from linkgame.scenario.resolved import Scenario
from linkgame.study.tasks import Task
from linkgame.version import __version__

_PATIENCE_SECONDS = 10
_WORKER_PATIENCE_SECONDS = 120


def play_on_cluster(
    scenario: Scenario, tasks: Sequence[Task], address: str, advance: Callable[[int], None]
) -> Generator[tuple[Task, Played], None, None]:
    with _connect(address) as client:
        import cloudpickle
        from distributed import KilledWorker, as_completed

        play, lacks = _worker_tasks(scenario)
        for worker, lack in sorted(client.run(lacks).items()):
            if lack:
                raise InputError(f"Worker {worker} {lack}")
        # A task and not scattered data, which would be lost with the worker that held it.
        packed = client.submit(bytes, cloudpickle.dumps(scenario), pure=False)
        futures = {client.submit(play, packed, task, pure=False): task for task in tasks}
        try:
            for future in as_completed(futures, loop=client.loop):
                advance(futures[future].steps)
                yield futures[future], future.result()
        except KilledWorker as error:
            raise PlayerError(
                "One task of work killed several workers: it needs more memory than they have, "
                "or a player crashes them."
            ) from error
        except (OSError, CancelledError) as error:
            raise InputError(f"--scheduler: the connection to {address} was lost.") from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client, comm
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. Install linkgame with its extra "cluster": '
            'in a clone, pip install ".[cluster]".'
        ) from error

    async def knock() -> None:
        await (await comm.connect(address, timeout=_PATIENCE_SECONDS)).close()

    try:
        # A client that fails to start hangs when it is collected. A notebook's thread has a loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, knock()).result()
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}.") from error
    try:
        client.wait_for_workers(1, timeout=_WORKER_PATIENCE_SECONDS)
    except TimeoutError as error:
        client.close()
        raise InputError(f"--scheduler: the cluster at {address} has no workers.") from error
    return client


def _worker_tasks(scenario: Scenario) -> tuple[Callable[..., Played], Callable[[], str]]:
    """Closures travel by value, so they can report even that linkgame itself is missing."""
    players = {
        e.name: (e.source.package, e.source.version) for e in scenario.player_specs if e.source
    }
    version = __version__

    def lacks() -> str:
        try:
            import linkgame.registry
        except ImportError:
            return f"lacks linkgame. Install version {version} there."
        if linkgame.__version__ != version:
            return f"has linkgame {linkgame.__version__}. Install version {version} there."
        for name, (package, needed) in players.items():
            found = linkgame.registry.installed().players.get(name)
            if not found or (found.package, found.version) != (package, needed):
                has = f"has it from {found.package} {found.version}" if found else "lacks it"
                return f"must play {name!r}, but {has}. Install {package} {needed} there."
        return ""

    def play(packed: bytes, task: Task) -> Played:
        from linkgame.study.tasks import play_task

        if lack := lacks():
            raise InputError(f"A worker that joined late {lack}")
        return play_task(pickle.loads(packed), task, threads=1)

    return play, lacks
