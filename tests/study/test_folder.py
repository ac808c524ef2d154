"""Saving, going on after a stop, and never mixing two studies."""

import csv
import errno
import json
import os
import signal
from pathlib import Path

import networkx as nx
import pytest

import linkgame
from commands import wait_until
from games import play, timeless
from linkgame import InputError

FIXTURES = Path(__file__).parent / "saved"


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr("linkgame.report.report_files", lambda results: {"report.html": b"page"})


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_study_goes_on_to_the_same_results(study, serial, stop):
    playing = study.start("--out", "out", seconds=0.3)
    wait_until(lambda: len(study.calls()) >= 5)
    playing.send_signal(stop)
    _, errors = playing.communicate()
    assert playing.returncode != 0 and "Traceback" not in errors
    output, errors = study.start("--out", "out").communicate()
    assert timeless(json.loads(output)) == serial and "Reusing" in errors
    assert len(study.calls()) <= 17
    assert timeless(linkgame.load(study.folder / "out")) == serial
    names = {path.name for path in (study.folder / "out").glob("[!.]*")}
    assert names == {"results.json", "results.csv", "report.html", "figures"}


@pytest.mark.parametrize("writes", [2, 4, 5])
def test_a_full_disk_loses_nothing(tmp_path, monkeypatch, no_figures, writes):
    allowed = iter(range(writes))

    def fsync(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    game = {"targets": 3, "trials": 4, "out": tmp_path}
    with monkeypatch.context() as disk, pytest.raises(InputError, match="No space left"):
        disk.setattr(os, "fsync", fsync)
        play(**game)
    steps = []
    results = play(**game, progress=lambda done, total: steps.append(done))
    assert steps[:1] == ([4] if writes == 2 else [8] if writes == 4 else [])
    assert timeless(results) == timeless(play(targets=3, trials=4))
    assert (tmp_path / "report.html").exists()


def test_a_different_study_is_refused_unless_forced(tmp_path, no_figures):
    file, out = tmp_path / "net.txt", tmp_path / "out"
    nx.write_edgelist(nx.karate_club_graph(), file, data=False)
    first = play(network=file, out=out)
    assert play(network=file, out=out) == first
    with pytest.raises(InputError, match="different study"):
        play(network=file, out=out, seed=1)
    with pytest.raises(InputError, match="different study"):
        play(seed=1).save(out)
    file.write_text(file.read_text() + "5 20\n")
    with pytest.raises(InputError, match="--force"):
        play(network=file, out=out)
    assert linkgame.load(out) == first
    assert play(network=file, out=out, force=True) == linkgame.load(out) != first


def test_another_plugin_version_is_a_different_study(study):
    playing = study.start("--out", "out", seconds=0.3)
    wait_until(lambda: len(study.calls()) >= 2)
    playing.kill()
    playing.communicate()
    (metadata,) = study.site.glob("*/METADATA")
    metadata.write_text(metadata.read_text().replace("Version: 1.0", "Version: 1.1"))
    again = study.start("--out", "out")
    assert "unfinished work of a different study" in again.communicate()[1]
    assert again.returncode == 2


def test_a_file_that_is_not_ours_is_left_alone(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match=r"results\.csv"):
        play(out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_table_has_a_row_for_each_round(tmp_path, no_figures):
    results = play(predictors=[{"use": "ra", "label": "=1+1"}, "cn"], budgets=[1, 2])
    results.save(tmp_path)
    with (tmp_path / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["predictor"] for row in rows] == ["'=1+1", "'=1+1", "cn", "cn"]
    for row, record, played in zip(rows, results.records(), results.rounds, strict=True):
        assert list(row) == list(record)
        assert float(row["auc_after"]) == record["auc_after"] == played.after.auc
        assert json.loads(row["removed"]) == list(map(list, played.removed))


def is_within(saved, loaded):
    if isinstance(saved, dict):
        return all(is_within(value, loaded[key]) for key, value in saved.items())
    if isinstance(saved, list):
        return len(saved) == len(loaded) and all(map(is_within, saved, loaded))
    return saved == loaded


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("*.json")), ids=lambda file: file.stem)
def test_results_saved_by_a_release_open_whole(file, tmp_path):
    """These files are never rewritten: a new format adds one."""
    results = linkgame.load(file)
    assert is_within(json.loads(file.read_text()), results.to_dict())
    results.save(tmp_path)
    assert results.title in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not valid JSON"),
        ("[]", "not linkgame results"),
        ('{"format": 99}', "Upgrade linkgame"),
        ('{"format": 1}', "damaged at versions"),
    ],
)
def test_damaged_results_get_a_clear_error(tmp_path, text, message):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=message):
        linkgame.load(tmp_path)
