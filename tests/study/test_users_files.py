"""No command harms a file that it reads or did not write, and each output is whole or absent."""

import errno
import json
import os
import shutil
import stat
import subprocess
from pathlib import Path

import networkx as nx
import pytest

import linkgame
from commands import PROGRAM, invoke, wait_until
from games import play
from linkgame import InputError

HIDE = ["hide", "net.txt", "--link", 0, 1, "--budget", 2, "--no-others"]
SCENARIO = """
network.file = "{}"
targets.pairs = [[2, 3]]
play = {{ predictors = ["ra"], attackers = ["approx-local"], budgets = [2] }}
"""


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """A folder with a network, a scenario, and the whole output of `hide` in `out`."""
    folder = tmp_path_factory.mktemp("drawn")
    nx.write_edgelist(nx.karate_club_graph(), folder / "net.txt", data=False)
    (folder / "game.toml").write_text(SCENARIO.format("net.txt"))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert invoke(*HIDE, "--out", "out").exit_code == 0
    return folder


@pytest.fixture
def out(drawn, tmp_path, monkeypatch):
    """A copy of that folder as the working one. To save time, later figures are not drawn."""
    shutil.copytree(drawn, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    files = {"report.html": b"new page", "figures/auc.svg": b"new figure"}
    monkeypatch.setattr("linkgame.report.report_files", lambda results: files)
    return Path("out")


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if ".linkgame" not in path.parts)
    return {path: path.read_bytes() for path in files if path.is_file()}


def refused(*arguments):
    before, outcome = contents("."), invoke(*arguments)
    assert outcome.exit_code == 2 and contents(".") == before
    return outcome.stderr


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_run_keeps_its_own_input(out):
    network = (out / "attacked.csv").read_bytes()
    Path("alias.csv").symlink_to(out / "attacked.csv")
    for name in (out / "attacked.csv", "alias.csv"):
        assert "reads that file" in refused("hide", name, *HIDE[2:], "--out", out, "--force")
    (out / "game.toml").write_text(SCENARIO.format("attacked.csv"))
    assert invoke("play", out / "game.toml", "--out", out, "--force").exit_code == 0
    linkgame.play(out / "game.toml", seed=5).save(out, force=True)
    assert (out / "attacked.csv").read_bytes() == network
    assert not (out / "attacked.graphml").exists()


@pytest.mark.parametrize("manifest", [True, False])
@pytest.mark.parametrize(
    "name",
    ["results.csv", "report.html", "figures/auc.svg", "figures/auc.pdf", "attacked.csv"],
)
def test_force_does_not_replace_a_users_file(out, name, manifest):
    (out / name).write_text("Source,Target\nmy,own\n")
    if not manifest:
        shutil.rmtree(out / ".linkgame")
    assert Path(name).name in refused(*HIDE, "--out", out, "--force")
    if name != "attacked.csv":
        assert "did not write" in refused("report", out)
        with pytest.raises(InputError, match="did not write"):
            play().save(out, force=True)


def test_results_of_another_program_are_kept(out):
    (out / "results.json").write_text('{"study": "mine"}')
    assert "results.json" in refused("play", "game.toml", "--out", out, "--force")


def test_report_on_a_single_file(out):
    Path("r").mkdir()
    shutil.copy(out / "results.json", "r/study1.json")
    Path("r/results.csv").write_text("mine")
    assert "results.csv" in refused("report", "r/study1.json")
    Path("r/results.csv").unlink()
    assert [invoke("report", "r/study1.json").exit_code for _ in range(2)] == [0, 0]
    (out / "other.json").write_text(play().to_json())
    assert "different study" in refused("report", out / "other.json")


@pytest.fixture
def old(out):
    """The folder as version 0.1.0 left it: without a manifest, and with another digest."""
    shutil.rmtree(out / ".linkgame")
    digest = linkgame.load(out).study
    for file in (out / "results.json", out / "report.html"):
        file.write_bytes(file.read_bytes().replace(digest.encode(), b"0" * 64))
    return out


@pytest.mark.parametrize(
    "command", [["report"], [*HIDE, "--out"], ["play", "game.toml", "--force", "--out"]]
)
def test_a_folder_of_the_first_release_can_be_used(old, command):
    assert [invoke(*command, old).exit_code for _ in range(2)] == [0, 0]
    assert (old / "report.html").read_text() == "new page"


def test_older_results_are_kept_when_their_scenario_is_played_again(old):
    results = (old / "results.json").read_bytes()
    assert "different study" in refused(*HIDE, "--seed", 1, "--out", old)
    assert "results-00000000.json" in invoke(*HIDE, "--out", old).stderr
    assert (old / "results-00000000.json").read_bytes() == results


def test_the_first_release_had_another_goal_for_the_same_hide_command(old):
    document = json.loads((old / "results.json").read_text())
    document["scenario"]["play"]["attackers"][0]["goal"] = "auc"
    del document["scenario"]["rules"]["min_degree"]
    (old / "results.json").write_text(json.dumps(document))
    assert "different study" in refused(*HIDE, "--own-edges", "--out", old)
    assert invoke(*HIDE, "--out", old).exit_code == 0


def test_unfinished_work_of_the_first_release_is_played_again_and_kept(out):
    (task := Path("new/unfinished-study", "0" * 64, "trial-0-part-0.json")).parent.mkdir(
        parents=True
    )
    task.write_text("{}")
    outcome = invoke("play", "game.toml", "--out", "new")
    assert outcome.exit_code == 0 and "older linkgame" in outcome.stderr and task.exists()


def test_a_refused_run_does_not_block_the_corrected_one(out):
    refused(*HIDE, "--attacker", "greedy-katz", "--out", "new")
    assert invoke(*HIDE, "--out", "new").exit_code == 0


def test_a_replaced_file_keeps_its_mode_and_a_link_is_followed(out):
    (out / "report.html").rename("published.html")
    (out / "report.html").symlink_to("../published.html")
    modes = {out / "results.json": 0o600, out / "report.html": 0o640, out / "results.csv": 0o604}
    for path, bits in modes.items():
        path.chmod(bits)
    (out / "figures/auc.svg").unlink()
    for command in (["report"], ["play", "game.toml", "--force", "--out"]):
        assert invoke(*command, out).exit_code == 0
        assert {path: mode(path) for path in modes} == modes
        assert mode(out / "figures/auc.svg") == 0o600
        assert (out / "report.html").is_symlink()
        assert Path("published.html").read_text() == "new page"


@pytest.mark.parametrize("make", [os.mkfifo, os.mkdir])
@pytest.mark.parametrize("name", ["results.json", "report.html"])
def test_special_files_are_refused(out, make, name):
    (out / name).unlink()
    make(out / name)
    assert name in refused("play", "game.toml", "--out", out, "--force")
    assert name in refused("init", "net.txt", "--out", out / name, "--force")
    assert name in refused("report", out)


@pytest.mark.parametrize("writes", range(6))
def test_after_a_failed_write_no_file_is_cut_off_or_of_another_study(out, monkeypatch, writes):
    command, allowed = [*HIDE, "--seed", 3, "--budget", 4, "--force", "--out"], iter(range(writes))
    before = contents(out)

    def fsync(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", fsync)
        assert "No space left" in invoke(*command, out).stderr
    after = contents(out)
    assert after == before or not after.items() & before.items()
    assert out / "attacked.csv" not in after or after == before
    assert not list(out.rglob("*partial"))
    assert invoke(*command, out).exit_code == 0


def test_a_plugin_is_written_whole_or_not_at_all(out, monkeypatch):
    calls = iter(range(4))
    monkeypatch.setattr(os, "fsync", lambda _: next(calls, None) is None and os.close(-1))
    refused("new-plugin", "mine")
    assert not Path("mine").exists()


def test_init_replaces_only_its_own_scenarios(out):
    assert "did not write" in refused("init", "net.txt", "--out", "game.toml", "--force")
    assert [invoke("init", "net.txt", "--force").exit_code for _ in range(2)] == [0, 0]


def test_a_second_run_on_a_folder_is_told_and_a_dead_run_does_not_block(study, monkeypatch):
    playing = study.start("--out", "out", seconds=60)
    try:
        wait_until(study.calls)
        with pytest.raises(InputError, match="in use by another run"):
            play(out=study.folder / "out", force=True)
    finally:
        playing.kill()
        playing.communicate()
    monkeypatch.setattr("linkgame.report.report_files", lambda results: {})
    assert play(out=study.folder / "out") == linkgame.load(study.folder / "out")


def test_drawing_needs_no_backend(out):
    (out / "figures/auc.svg").unlink()
    environment = os.environ | {"MPLBACKEND": "inline-but-not-installed"}
    done = subprocess.run([*PROGRAM, "report", out], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert json.loads((out / "results.json").read_text()) and (out / "figures/auc.svg").exists()
