"""Work that cannot fit is refused at once."""

import subprocess
import sys

import pytest

from commands import invoke
from games import play
from linkgame import InputError, memory
from linkgame.cli.overview import SCREEN_LINES

GB = 10**9


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trials": 10**9}, "1,000,000"),
        ({"budgets": range(10**9)}, "at most 100,000 items"),
        ({"trials": 10**6, "budgets": range(10**4)}, "GB of memory"),
    ],
)
def test_too_many_rounds_are_refused_before_they_are_listed(changes, message):
    with pytest.raises(InputError, match=message):
        play(**changes)


def test_many_budgets_do_not_lengthen_the_overview(tmp_path):
    def printed(budgets):
        (file := tmp_path / "game.toml").write_text(
            'network.builtin = "karate"\ntargets.random = 2\n[play]\npredictors = ["ra"]\n'
            f'attackers = ["approx-local"]\nbudgets = {list(range(budgets))}'
        )
        return len(invoke("play", file).stdout.splitlines())

    assert 0 < printed(400) <= SCREEN_LINES


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_the_limits_of_the_process_count(limit):
    program = (
        f"import resource; resource.setrlimit(resource.{limit}, ({4 * GB}, {4 * GB}));"
        "from linkgame.memory import _left_by_rlimits; print(min(_left_by_rlimits()))"
    )
    assert 0 < int(subprocess.check_output([sys.executable, "-c", program])) < 4 * GB


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {
                "job/step/memory.max": "max",
                "job/memory.max": 900,
                "job/memory.current": 700,
                "job/memory.stat": "anon 600\ninactive_file 60\nactive_file 40",
            },
        ),
        (
            "3:cpu:/\n4:memory:/the/hosts/path",
            {
                "memory/memory.limit_in_bytes": 900,
                "memory/memory.usage_in_bytes": 700,
                "memory/memory.stat": "inactive_file 5\ntotal_inactive_file 100",
            },
        ),
    ],
)
def test_a_control_group_leaves_its_limit_less_its_usage(tmp_path, monkeypatch, membership, files):
    for name, value in {"cgroup": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{value}\n")
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "_CGROUP_ROOT", tmp_path)
    assert memory.available_bytes() == 300
