"""Results do not depend on who plays them."""

import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack

import pytest

from commands import SlowStudy, wait_until
from games import AnyEdges, play, timeless
from linkgame import Attacker, InputError
from linkgame.study import workers


def test_two_jobs_give_the_serial_results(study, serial):
    results = study.finish(study.start("--jobs", "2", seconds=0.5))
    assert timeless(results) == serial
    assert len(set(study.calls())) > 1


def test_a_small_game_starts_no_worker():
    calls = []  # a worker would fill its own copy

    class Spy(Attacker):
        def attack(self, view, budget):
            calls.append(budget)
            return []

    play(attackers=[Spy()], trials=3, jobs=2)
    assert len(calls) == 3


@pytest.fixture
def cluster(tmp_path_factory):
    """A real scheduler on loopback. Calling the fixture adds a worker, in an empty folder."""
    pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments, environment=None):
            command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", file]
            process = subprocess.Popen(command, cwd=folder, env=environment)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        def add_worker(environment):
            return start("worker", "--no-nanny", "--nthreads", "1", environment=environment)

        add_worker.scheduler = start("scheduler", "--port", "0")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], add_worker


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(study, serial, cluster):
    address, add_worker = cluster
    doomed, _ = (add_worker(study.environment(seconds=0.5)) for _ in range(2))
    playing = study.start("--scheduler", address)
    wait_until(lambda: study.calls().count(str(doomed.pid)) >= 2 or playing.poll() is not None)
    doomed.kill()
    assert timeless(study.finish(playing)) == serial
    assert len(set(study.calls())) == 2 and str(playing.pid) not in study.calls()


def test_a_plugin_missing_on_a_worker_is_named(study, cluster):
    address, add_worker = cluster
    add_worker(os.environ)
    playing = study.start("--scheduler", address)
    _, errors = playing.communicate(timeout=300)
    assert playing.returncode == 2
    assert "'slow', but lacks it. Install slow-plugin 1.0" in errors and "Traceback" not in errors


def test_an_address_that_is_no_scheduler_gets_one_line(study):
    pytest.importorskip("distributed")
    playing = study.start("--scheduler", "127.0.0.1:no-port")
    errors = playing.communicate(timeout=300)[1].splitlines()
    assert playing.returncode == 2 and len(errors) == 1 and "no Dask scheduler" in errors[0]


def test_a_worker_with_other_source_code_is_refused(study, cluster, tmp_path_factory):
    address, add_worker = cluster
    other = SlowStudy(tmp_path_factory.mktemp("other"))
    plugin = other.site / "slow_plugin.py"
    plugin.write_text(plugin.read_text().replace("[:budget]", "[:0]"))
    add_worker(other.environment())
    playing = study.start("--scheduler", address)
    errors = playing.communicate(timeout=300)[1]
    assert playing.returncode == 2 and "other source code for slow_plugin" in errors
    assert not other.calls()


class Locked(Attacker):
    def __init__(self):
        self._lock = threading.Lock()

    def attack(self, view, budget):
        return []


def test_a_player_that_cannot_reach_a_worker_is_named(cluster, monkeypatch):
    address, add_worker = cluster
    add_worker(os.environ)
    monkeypatch.setattr(workers, "_SURELY_LONG", 0)
    for where in ({"scheduler": address}, {"jobs": 2}):
        with pytest.raises(InputError, match="attacker 'Locked' cannot be sent"):
            play(attackers=[Locked()], trials=2, **where)
    with pytest.raises(InputError, match=r"cannot load the attacker 'any-edges'.*games"):
        play(attackers=[AnyEdges()], scheduler=address)


def test_a_lost_cluster_leaves_a_study_that_resumes(cluster, tmp_path, monkeypatch, caplog):
    address, add_worker = cluster
    worker = add_worker(os.environ)
    monkeypatch.setattr("linkgame.study.cluster._NEW_WORKER_SECONDS", 2)
    monkeypatch.setattr("linkgame.report.report_files", lambda results: {})

    def lose_the_worker(done, total):
        if done:
            caplog.clear()
            worker.kill()

    game = {"targets": 3, "trials": 100}
    with pytest.raises(InputError, match="has no workers"):
        play(**game, scheduler=address, out=tmp_path, progress=lose_the_worker)
    assert "Waiting up to 2 seconds" in caplog.text
    assert timeless(play(**game, out=tmp_path)) == timeless(play(**game))
    assert "Reusing" in caplog.text


def test_a_lost_scheduler_is_an_error_and_not_a_wait(cluster):
    address, add_worker = cluster
    add_worker(os.environ)

    def lose_the_scheduler(done, total):
        if done:
            add_worker.scheduler.kill()

    with pytest.raises(InputError, match="was lost"):
        play(targets=3, trials=100, scheduler=address, progress=lose_the_scheduler)
