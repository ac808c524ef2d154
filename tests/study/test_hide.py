"""`linkgame.hide` and the `hide` command."""

from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

import linkgame
from commands import invoke, invoke_json
from linkgame import Attacker, InputError
from linkgame.files import ReadOptions, read_network

GANG = Path(__file__).parents[2] / "scenarios" / "gang.csv"
PUBLISHED = ("attacked.csv", "attacked.graphml")
QUICK = {"use": "evade", "effort": 0.05}


def edges_of(path, **options):
    graph = read_network(path, ReadOptions(**options)).graph
    return {frozenset(graph.labels[node] for node in edge) for edge in graph.edges}


def test_the_gang_hides_three_links_from_twelve_predictors():
    links = [("Ana", "Boris"), ("Ana", "Esme"), ("Boris", "Carmen")]
    results = linkgame.hide(GANG, links, 9, attacker={"use": "evade", "effort": 0.2})
    advice, planned = results.advice, results.rounds[:12]
    assert advice.assumed == [played.predictor for played in planned]
    assert results.rounds[12].predictor == "stacked" and not advice.left_out
    assert advice.best_rank == min(t.rank_after for r in planned for t in r.targets) >= 20
    for place, link in enumerate(advice.links):
        ranks = {played.predictor: played.targets[place].rank_after for played in planned}
        assert ranks[link.predictor_after] == link.rank_after == min(ranks.values())
    assert [tried.budget for tried in advice.tried] == list(range(9))
    assert "most exposed link" in results._repr_html_()


@pytest.mark.parametrize("attacker", [QUICK, "greedy-katz"])
def test_no_node_loses_its_last_edge_unless_that_is_allowed(attacker):
    graph = nx.karate_club_graph()
    options = {"predictor": "katz", "attacker": attacker, "others": False}
    kept, free = (
        linkgame.hide(graph, [(4, 10)], 2, allow_isolated=allowed, **options).advice
        for allowed in (False, True)
    )
    assert min(end.degree_after for end in kept.ends) == 1
    assert not any("last edge" in warning for warning in kept.warnings)
    if attacker is QUICK:
        assert min(end.degree_after for end in free.ends) == 0
        assert any("last edge" in warning for warning in free.warnings)


def test_the_published_files_depend_only_on_what_they_show(tmp_path):
    # The link is member 11's only edge. Another owner has a network with other secrets.
    first = nx.karate_club_graph()
    first.add_node("loner")
    options = {"predictor": "ra", "others": False, "attacker": QUICK}
    advice = linkgame.hide(first, [(0, 11), (2, 3)], 3, out=tmp_path / "a", **options).advice
    assert any("only edge of 11" in warning for warning in advice.warnings)
    shown = nx.read_graphml(tmp_path / "a" / "attacked.graphml")
    assert list(nx.isolates(shown)) == ["loner"] and "11" not in shown

    second = nx.Graph([("5", "29"), *reversed(list(shown.edges))])
    second.add_node("loner")
    linkgame.hide(second, [("5", "29")], 0, out=tmp_path / "b", **options)
    for name in PUBLISHED:
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    page = (tmp_path / "a" / "report.html").read_text()
    assert all(text in page for text in ("What to do", "figure-network", "only edge of 11"))
    assert linkgame.load(tmp_path / "a").advice == advice


def test_the_signs_of_each_end_can_be_counted_by_hand():
    graph = nx.Graph([*combinations("abcde", 2), ("e", "f"), ("f", "g")])
    advice = linkgame.hide(graph, ("e", "f"), 0, others=False).advice
    assert [list(end.model_dump().values()) for end in advice.ends] == [
        ["e", 5, 4, 1, 6, 7, 5],
        ["f", 2, 1, 1, 1, 7, 2],
    ]
    assert any("f in a small part" in warning for warning in advice.warnings)


def cn_rank(graph, link, removed):
    rest = nx.restricted_view(graph, [], [link, *removed])
    own, *rivals = (len(set(rest[u]) & set(rest[v])) for u, v in [link, *nx.non_edges(graph)])
    return 1 + sum((score > own) + (score == own) / 2 for score in rivals)


@pytest.mark.parametrize(("seed", "rank"), [(0, 6), (1, 9), (2, 12), (3, 4)])
def test_until_rank_finds_the_fewest_deletions_and_claims_no_more(seed, rank):
    graph = nx.gnm_random_graph(9, 19, seed=seed)
    link = max(graph.edges, key=lambda edge: len(list(nx.common_neighbors(graph, *edge))))
    edges = [edge for edge in graph.edges if edge != link]
    plans = (plan for size in range(5) for plan in combinations(edges, size))
    fewest = next(len(plan) for plan in plans if cn_rank(graph, link, plan) > rank)
    results = linkgame.hide(
        graph, [link], until_rank=rank, predictor="cn", others=False, allow_isolated=True
    )
    until = results.advice.until
    assert until.reached and results.advice.best_rank > rank
    assert 1 <= until.at_least <= fewest == len(results.advice.removed) == results.budgets[0]


def test_until_rank_says_when_no_budget_can_do_it():
    graph, options = nx.karate_club_graph(), {"predictor": "cn", "others": False, "attacker": QUICK}
    advice = linkgame.hide(graph, [(4, 10)], until_rank=450, **options).advice
    assert advice.until.impossible and not advice.until.reached
    assert advice.best_rank == cn_rank(graph, (4, 10), [tuple(map(int, e)) for e in advice.removed])
    assert advice.best_rank > advice.links[0].rank_before

    options["predictor"] = "pa"  # No proof covers it.
    until = linkgame.hide(graph, [(4, 10)], until_rank=483.5, **options).advice.until
    assert not (until.reached or until.impossible or until.at_least)
    already = linkgame.hide(graph, [(4, 10)], until_rank=2, **options).advice
    assert already.until.reached and not already.removed


def test_a_large_network_names_the_predictors_that_were_left_out(monkeypatch):
    monkeypatch.setattr("linkgame.players.linear._Linear.affordable_pairs", lambda *_: 100)
    results = linkgame.hide(nx.karate_club_graph(), [(2, 3)], 1, attacker=QUICK)
    assert results.advice.left_out == ["katz", "act"] and len(results.advice.assumed) == 10
    assert len(results.rounds) == 13 and any("katz and act" in text for text in results.notices)


def test_a_two_mode_network_is_published_with_its_sides(tmp_path):
    graph = nx.davis_southern_women_graph()
    file, link = tmp_path / "events.csv", ("Evelyn Jefferson", "E8")
    file.write_text("who,where\n" + "".join(f"{a},{b}\n" for a, b in graph.edges))
    flags = ["--two-mode", "--largest-component", "--budget", 2, "--out", tmp_path / "out"]
    advice = invoke_json("hide", file, "--link", *link, *flags)["advice"]
    assert advice["assumed"][-1] == "ra3"
    assert advice["links"][0]["rank_after"] > advice["links"][0]["rank_before"]
    left = edges_of(file) - set(map(frozenset, [link, *advice["removed"]]))
    assert edges_of(tmp_path / "out" / "attacked.csv", two_mode=True) == left
    sides = nx.read_graphml(tmp_path / "out" / "attacked.graphml").nodes(data="bipartite")
    assert dict(sides) == dict(graph.nodes(data="bipartite"))


def test_the_command_shows_the_answer():
    arguments = ["hide", GANG, "--link", "Ana", "Boris", "--predictor", "cn", "--no-others"]
    text = " ".join(invoke(*arguments, "--until-rank", 10, "--details").stdout.split())
    phrases = ("Drop ", "1 (cn)", "no fewer than", "smaller budget", "does not protect", "score")
    assert all(phrase in text for phrase in phrases)
    for flags in ([], ["--budget", 1, "--until-rank", 5]):
        outcome = invoke(*arguments, *flags)
        assert outcome.exit_code == 2 and "--budget or --until-rank" in outcome.stderr


class Broken(Attacker):
    name = "broken"

    def attack(self, view, budget):
        raise RuntimeError("no plan")


def test_a_failed_attacker_gives_no_advice_and_nothing_to_publish(tmp_path):
    results = linkgame.hide(
        GANG, ("Ana", "Boris"), 2, attacker=Broken(), others=False, out=tmp_path
    )
    assert results.failed and results.advice is None
    assert not any((tmp_path / name).exists() for name in PUBLISHED)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"budget": -1}, "budget: must be"),
        ({"budget": 1.5}, "budget: must be"),
        ({"budget": None, "until_rank": float("nan")}, "until_rank: must be"),
        ({"links": []}, "^links"),
        ({"links": [("Ana", "Nobody")]}, "^links: the network has no node"),
        ({"predictor": {"use": "katz", "beta": 0.9}}, "^predictor: Katz's beta"),
        ({"predictor": []}, "^predictor"),
        ({"predictor": ["ra", "cn"], "attacker": "greedy"}, "^attacker: greedy can plan"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        linkgame.hide(**{"network": GANG, "links": [("Ana", "Boris")], "budget": 1, **arguments})
