"""`evaluate` needs no scenario, and says how to repeat itself."""

import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

import linkgame
from commands import invoke, invoke_json
from games import Opaque, timeless
from linkgame.registry import installed

QUICK = ["--predictor", "cn", "--budget", 2, "--trials", 1]


@pytest.fixture(autouse=True)
def club(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.karate_club_graph(), "club.txt", data=False)


def test_it_is_play_with_the_suite_and_the_floors():
    game = {"predictors": ["ra"], "budgets": [3], "targets": 4, "trials": 2, "seed": 7}
    played = linkgame.play(network="club.txt", suite="standard-1", certify=True, **game)
    assert timeless(linkgame.evaluate("club.txt", **game)) == timeless(played)


def test_defaults_follow_the_size_of_the_network():
    scenario = linkgame.evaluate(nx.florentine_families_graph(), "cn").scenario
    assert scenario["targets"]["random"] == 1
    assert (scenario["play"]["budgets"], scenario["play"]["trials"]) == ([1, 2, 3], 5)
    fixed = linkgame.evaluate("club.txt", "cn", targets=[(0, 1), (2, 3)]).scenario["play"]
    assert (fixed["budgets"], fixed["trials"]) == ([2, 4, 6], 1)


def test_a_two_mode_network_gets_predictors_that_can_score_it():
    Path("members.csv").write_text("person,club\nA,x\nA,y\nB,x\nB,y\nC,y\nC,z\nD,z\nD,y\n")
    document = invoke_json("evaluate", "members.csv", "--two-mode", "-k", 1, "-t", 1)
    assert [row["predictor"] for row in document["unattacked"]] == ["ra3", "katz", "pa"]
    assert all(row["figures"]["similarity"] > 0 for row in document["unattacked"])


@pytest.mark.parametrize(
    "arguments",
    [
        "club.txt -p cn ra -k 1 2",
        "club.txt --predictor cn --predictor ra --budget=1 2",
        "--jobs 1 club.txt --predictor=cn ra -k 2 -k 1",
        "-p cn -p ra -k 1 club.txt -k 2",
    ],
)
def test_lists_can_be_written_in_several_ways(arguments):
    play = invoke_json("evaluate", *arguments.split(), "-t", 1, "-n", 1)["scenario"]["play"]
    assert ([p["use"] for p in play["predictors"]], play["budgets"]) == (["cn", "ra"], [1, 2])


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("club.txt", []),
        ("it's a $network with a long name.txt", ["--no-header", "--columns", 2, 1, "--seed", 3]),
        ("club.txt", ["--targets", "links.txt"]),
    ],
)
def test_the_last_lines_repeat_the_run(name, flags):
    Path("club.txt").rename(name)
    Path("links.txt").write_text("0 1\n2 3\n")
    arguments = ["evaluate", name, "--predictor", "cn", "--trials", 1, *flags]
    output = invoke(*arguments).stdout
    command = shlex.split(output[output.rindex("linkgame evaluate") :].replace("\\\n", ""))
    assert max(map(len, output.splitlines())) <= 80
    assert timeless(invoke_json(*command[1:])) == timeless(invoke_json(*arguments))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nothing.csv", "Error: nothing.csv"),
        ("club.txt -p jacard", "Did you mean 'jaccard'?"),
        ("club.txt -p ra ra", "listed twice"),
        ("club.txt --targets 500", "Error: targets"),
        ("club.txt --targets 0", "Error: targets"),
        ("club.txt --targets nothing.csv", "nothing.csv"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, message):
    outcome = invoke("evaluate", *arguments.split())
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr and len(outcome.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (nx.complete_graph(5), "AUC is undefined"),
        (nx.path_graph(2), "AUC is undefined"),
        (nx.star_graph(6), "near chance"),
    ],
)
def test_odd_networks_are_explained(network, message):
    nx.write_edgelist(network, "odd.txt", data=False)
    outcome = invoke("evaluate", "odd.txt", *QUICK)
    assert outcome.exit_code == 0 and message in outcome.output


def test_a_predictor_object_is_evaluated_with_progress():
    steps = []
    results = linkgame.evaluate(
        "club.txt",
        Opaque(installed().find("cn").player()),
        budgets=2,
        trials=1,
        progress=lambda done, total: steps.append(done / total),
    )
    assert results.verdict.worst_cases[0].auc_drop.mean > 0 and not results.failed
    assert steps == sorted(steps) and len(set(steps)) > 3 and steps[-1] == 1


def test_the_documented_example_and_members():
    page = (Path(__file__).parents[2] / "docs" / "evaluate.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert all(f"`{member.label}`" in page for member in names["results"].attackers)
