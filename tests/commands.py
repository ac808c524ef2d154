"""Run the command line: in this process where that will do, and as a program where not."""

import json
import os
import signal
import subprocess
import sys
import time

from typer.testing import CliRunner

from linkgame.cli import app

PROGRAM = [sys.executable, "-m", "linkgame"]

SLOW_PLUGIN = '''
import os
import time

from linkgame import Attacker, hookimpl


class Slow(Attacker):
    """Takes its time, and logs the process of each call."""

    name = "slow"

    def attack(self, view, budget):
        with open(os.environ["SLOW_LOG"], "a") as log:
            print(os.getpid(), file=log)
        time.sleep(float(os.environ["SLOW_SECONDS"]))
        return view.rng.permutation(view.removable)[:budget]


@hookimpl
def linkgame_attackers():
    return [Slow]
'''

SLOW_SCENARIO = """
network.file = "net.txt"
targets.random = 3
[play]
predictors = ["ra", "katz"]
attackers = ["slow", "approx-local", "greedy-katz"]
budgets = [4]
trials = 8
"""


def invoke(*arguments):
    return CliRunner(env={"COLUMNS": "80", "FORCE_COLOR": None}).invoke(
        app, list(map(str, arguments)), catch_exceptions=False
    )


def invoke_json(*arguments):
    outcome = invoke(*arguments, "--json")
    assert outcome.exit_code == 0, outcome.stderr
    return json.loads(outcome.stdout)


class SlowStudy:
    """A study of 16 tasks with a plugin of its own, which a test can watch and interrupt."""

    def __init__(self, folder):
        self.folder, self.log = folder, folder / "calls.log"
        self.site = folder / "site"
        info = self.site / "slow_plugin-1.0.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: slow-plugin\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text("[linkgame]\nslow = slow_plugin\n")
        (self.site / "slow_plugin.py").write_text(SLOW_PLUGIN)
        (folder / "study.toml").write_text(SLOW_SCENARIO)
        edges = (f"{u} {(u * step + 1) % 23}\n" for u in range(23) for step in (1, 2, 5))
        (folder / "net.txt").write_text("".join(edges))

    def environment(self, seconds=0):
        path = os.pathsep.join(filter(None, [str(self.site), os.environ.get("PYTHONPATH")]))
        own = {"PYTHONPATH": path, "SLOW_LOG": self.log, "SLOW_SECONDS": seconds}
        return os.environ | {key: str(value) for key, value in own.items()}

    def start(self, *flags, seconds=0):
        return subprocess.Popen(
            [*PROGRAM, "play", "study.toml", "--json", *flags],
            cwd=self.folder,
            env=self.environment(seconds),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A shell starts background jobs deaf to Ctrl-C, and their children inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def finish(self, process):
        output, errors = process.communicate(timeout=300)
        assert process.returncode == 0, errors
        return json.loads(output)

    def calls(self):
        return self.log.read_text().split() if self.log.exists() else []


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
