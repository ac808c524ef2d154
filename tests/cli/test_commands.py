"""The commands, as a user types them."""

import subprocess
import sys
import textwrap
from pathlib import Path

import networkx as nx
import pytest

from commands import PROGRAM, invoke, invoke_json
from linkgame.files import ReadOptions, read_network

ODD_NAMES = ["[bold]x", "<script>", "=1+1", "$x$", "\x1b[31mred", ":smile:"]


@pytest.fixture
def club(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.karate_club_graph(), "club.txt", data=False)
    return "club.txt"


def edges_of(path):
    graph = read_network(path, ReadOptions()).graph
    return {frozenset(graph.labels[node] for node in edge) for edge in graph.edges}


def test_the_gang_fits_one_screen_with_its_warnings():
    outcome = invoke("play", "gang")
    # On a slow machine, progress lines take the place of the terminal's temporary bar.
    notes = [line for line in outcome.stderr.splitlines() if not line.startswith("Playing")]
    messages = [part for line in notes for part in textwrap.wrap(line, 80)]
    lines = [*outcome.stdout.splitlines(), *messages]
    assert outcome.exit_code == 0 and len(lines) <= 30 and max(map(len, lines)) <= 80
    assert lines[0].startswith("No attack of 12 deletions") and "sorensen" in outcome.stdout
    assert "\x1b" not in outcome.stdout and "Warning" not in outcome.stdout
    assert "random-del" not in outcome.stderr


def test_details_show_bounds_comparisons_and_skips():
    output = invoke("play", "surveillance", "--details", "--trials", 2).stdout
    assert all(word in output for word in ("bound", "95% interval", "Skipped"))


def test_flags_reach_the_scenario(club):
    document = invoke_json("play", "transfer", "--network", club, "--trials", 1, "--seed", 5)
    assert [trial["nodes"] for trial in document["trials"]] == [34]
    assert document["scenario"]["play"]["seed"] == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("play gnag", "Did you mean 'gang'?"),
        ("play club.txt", "linkgame init"),
        ("play gang --jobs 0", "jobs must be"),
        ("play gang --out club.txt", "is a file"),
        ("play gang --network nothing.csv", "nothing.csv"),
        ("inspect nothing.csv", "nothing.csv"),
        ("report .", "results.json"),
        ("check jacard", "Did you mean 'jaccard'?"),
        ("hide club.txt --link 0 333 --budget 1", "--link: the network has no node '333'"),
        ("hide club.txt --link 0 0 --budget 1", "with itself"),
        ("hide club.txt --link 0 1 --budget 1 --predictor raa", "--predictor"),
        ("hide club.txt --link 0 1 --budget 1 --attacker local-act", "cannot hide"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(club, arguments, message):
    outcome = invoke(*arguments.split())
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr and len(outcome.stderr.splitlines()) == 1


@pytest.mark.parametrize("arguments", ["--debug play gnag", "play gnag --debug"])
def test_debug_adds_the_traceback(arguments):
    assert "Traceback" in invoke(*arguments.split()).stderr


def test_a_link_needs_two_nodes(club):
    outcome = invoke("hide", club, "--link", 0, "--budget", 1)
    assert outcome.exit_code == 2 and "two nodes" in outcome.stderr


def test_hide_judges_one_attack_by_every_predictor_and_writes_the_network(club, tmp_path):
    links = ["--link", 0, 1, "--link", 33, 32]
    document = invoke_json("hide", club, *links, "--budget", 5, "--own-edges", "--out", "out")
    chosen, *others = document["rounds"]
    assert (chosen["predictor"], chosen["attacker"], len(others)) == ("ra", "evade", 12)
    assert all(other["removed"] == chosen["removed"] for other in others)
    assert all({"0", "1", "32", "33"} & set(edge) for edge in chosen["removed"])
    gone = set(map(frozenset, [*chosen["removed"], ("0", "1"), ("32", "33")]))
    for name in ("attacked.csv", "attacked.graphml"):
        assert edges_of(tmp_path / "out" / name) == edges_of(tmp_path / club) - gone
    (tmp_path / "out" / "report.html").unlink()
    assert invoke("report", "out").exit_code == 0 and (tmp_path / "out" / "report.html").exists()


def test_hide_says_when_a_smaller_budget_would_do(club):
    # Members 4 and 10 have one common neighbour, and 0 and 1 have seven.
    arguments = ["hide", club, "--no-others", "--budget"]
    assert "A smaller budget, 1," in invoke(*arguments, 6, "--link", 4, 10).stdout
    assert invoke_json(*arguments, 3, "--link", 0, 1)["advice"]["enough"] is None


def test_names_stay_text_in_the_terminal(tmp_path):
    file = tmp_path / "odd.csv"
    pairs = [(a, b) for a in ODD_NAMES for b in ODD_NAMES if a < b] + [("=1+1", "leaf")]
    file.write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in pairs))
    hidden = invoke("hide", file, "--link", *ODD_NAMES[:2], "--budget", 4, "--no-others").stdout
    for output in (hidden, invoke("inspect", file).stdout):
        assert "\x1b" not in output
        assert all(name.replace("\x1b", r"\x1b") in output for name in ODD_NAMES)


def test_inspect_counts_and_says_what_it_dropped(tmp_path):
    (tmp_path / "net.txt").write_text("a b\nb a\nb b\nc d\n")
    facts = invoke_json("inspect", tmp_path / "net.txt")
    assert (facts["nodes"], facts["edges"], facts["components"]) == (4, 2, 2)
    assert any("loop" in notice.lower() for notice in facts["notices"])
    assert invoke_json("inspect", tmp_path / "net.txt", "--header")["edges"] == 2


def test_init_writes_a_scenario_that_plays_and_overwrites_nothing(club, tmp_path):
    (tmp_path / "odd.csv").write_text('from|to\n"a""\\"|b\nb|c\nc|"a""\\"\nc|d\n')
    for arguments, scenario in [
        ([club], "club.toml"),
        (["odd.csv", "--delimiter", "|", "--header", "--out", "deep/er.toml"], "deep/er.toml"),
    ]:
        assert invoke("init", *arguments).stdout == (tmp_path / scenario).read_text()
        assert invoke_json("play", scenario)["rounds"]
        assert invoke("init", *arguments).exit_code == 2
    assert invoke("init", club, "--out", club, "--force").exit_code == 2


def test_plugins_lists_parameters_aims_and_packages():
    facts = invoke_json("plugins")
    (optimal,) = (player for player in facts["attackers"] if player["name"] == "optimal")
    assert optimal["parameters"] == {"time_limit": 10} and optimal["package"] == "linkgame"
    assert "CND" in optimal["aims_at"]
    assert "greedy-katz" in invoke("plugins").stdout


def test_help_loads_nothing_heavy():
    code = "import sys, linkgame.cli; print({'numpy', 'scipy', 'pluggy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_cannot_be_written_gets_one_line():
    with Path("/dev/full").open("w") as full:
        run = subprocess.run([*PROGRAM, "plugins"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 2 and len(run.stderr.splitlines()) == 1
