"""Evade's goal "worst-link", a list for `assume`, and the rule `min_degree`."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import linkgame
from linkgame import Attacker, InputError
from oracles import LOCAL, dense_scores

TWELVE = [*LOCAL, "katz", "act", "pa"]


def best_ranks(graph, links, removed, predictors):
    """Each link's best rank under any of the predictors, from dense formulas."""
    adjacency = nx.to_numpy_array(graph, range(len(graph)), weight=None)
    rivals, (u, v) = np.triu(adjacency == 0, 1), np.transpose(links)
    adjacency[u, v] = adjacency[v, u] = 0
    beta = 0.5 / np.linalg.eigvalsh(adjacency)[-1]
    for a, b in removed:
        adjacency[a, b] = adjacency[b, a] = 0
    ranks = []
    for name in predictors:
        scores = dense_scores(name, adjacency, beta).round(12)
        signs = np.sign(scores[rivals][:, None] - scores[u, v])
        ranks.append(1 + (signs + 1).sum(axis=0) / 2)
    return np.min(ranks, axis=0)


def keeps_degrees(graph, removed, least=1):
    losses = Counter(node for edge in removed for node in edge)
    return all(graph.degree[node] - lost >= least for node, lost in losses.items())


def observed(graph, links):
    return nx.restricted_view(graph, [], links)


def play(graph, links, attacker, predictors, budget, **rules):
    rounds = linkgame.play(
        network=graph,
        targets=links,
        rules=rules,
        predictors=predictors,
        attackers=[attacker],
        budgets=[budget],
    ).rounds
    return rounds, [tuple(map(int, edge)) for edge in rounds[0].removed]


@pytest.mark.parametrize(
    ("seed", "goal", "predictors"),
    [
        (0, "worst-link", TWELVE),
        (1, "worst-link", ["jaccard", "katz", "pa"]),
        (2, "worst-link", ["act"]),
        (3, "auc", ["cn", "act"]),
    ],
)
def test_it_matches_brute_force(seed, goal, predictors):
    graph = nx.gnm_random_graph(9, 17, seed=seed)
    links, value = list(graph.edges)[1:8:6], {"worst-link": min, "auc": sum}[goal]
    seen = observed(graph, links)
    plans = [plan for size in range(3) for plan in combinations(seen.edges, size)]
    best = max(
        value(best_ranks(graph, links, plan, predictors))
        for plan in plans
        if keeps_degrees(seen, plan)
    )
    attacker = {"use": "evade", "goal": goal, "assume": predictors}
    rounds, removed = play(graph, links, attacker, predictors, 2, min_degree=1)
    assert value(best_ranks(graph, links, removed, predictors)) == best
    assert all(r.removed == rounds[0].removed and r.planned_against == r.predictor for r in rounds)


@pytest.mark.parametrize("goal", ["precision", "worst-link"])
def test_one_move_serves_the_list_and_is_judged_by_the_others(goal):
    attacker = {"use": "evade", "goal": goal, "assume": ["ra", "pa"], "effort": 0.05}
    graph, links = nx.karate_club_graph(), [(0, 3), (32, 23)]
    rounds, removed = play(graph, links, attacker, ["ra", "pa", "cn"], 4)
    assert [r.planned_against for r in rounds] == ["ra", "pa", "ra, pa"]
    before, after = (best_ranks(graph, links, edges, ["ra", "pa"]) for edges in ([], removed))
    assert after.min() > before.min()


class Recorder(Attacker):
    name = "recorder"
    plans_jointly = True

    def attack(self, view, budget):
        self.names = [each.predictor.name for each in view.per_predictor()]
        self.ranks = [float(each.rivals.ranks(3)) for each in view.per_predictor()]
        return []


def test_any_attacker_may_take_a_list():
    recorder = Recorder()
    attacker = {"use": recorder, "assume": ["pa", "cn"]}
    play(nx.star_graph(4), [(1, 2)], attacker, ["cn", "pa"], 1)
    assert (recorder.names, recorder.ranks) == (["pa", "cn"], [1, 1])


@pytest.mark.parametrize(
    ("attacker", "message"),
    [
        ({"use": "greedy", "assume": ["ra", "cn"]}, "only one predictor at a time"),
        ({"use": "evade", "assume": ["ra", "kats"]}, "'kats' is not the label"),
        ({"use": "evade", "assume": []}, "a list of texts"),
    ],
)
def test_a_bad_list_is_refused(attacker, message):
    with pytest.raises(InputError, match=message):
        play(nx.path_graph(4), [(0, 2)], attacker, ["ra", "cn"], 1)


class Everything(Attacker):
    name = "everything"

    def attack(self, view, budget):
        return view.removable[:budget]


@pytest.mark.parametrize("least", [1, 2])
@pytest.mark.parametrize(
    "attacker", ["evade", "greedy", "greedy-katz", "greedy-base", "random-del", Everything()]
)
def test_every_attacker_is_held_to_the_minimum_degree(attacker, least):
    graph, links = nx.karate_club_graph(), [(4, 10), (0, 12)]
    budget = 40 if attacker == "random-del" or not isinstance(attacker, str) else 6
    _, removed = play(graph, links, attacker, ["katz"], budget, min_degree=least)
    assert removed and keeps_degrees(observed(graph, links), removed, least)


def test_a_second_run_claims_no_optimum_that_the_rule_hides():
    # Either pair of edges hides the link, but then an end has no edge. One of each is as good.
    graph, links = nx.cycle_graph(4), [(0, 2)]
    for attacker in ("optimal", "single-link", "approx-local"):
        (played,), removed = play(graph, links, attacker, ["jaccard"], 2, min_degree=1)
        assert keeps_degrees(graph, removed)
        assert played.bound is None or played.bound.similarity == 0
