"""A metric that writes one formula gets the fast ranking and the local attackers."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import linkgame
from linkgame import CommonNeighborDegree, WeightedCommonNeighbor
from linkgame.ranking import routes

USUAL = {
    "root": lambda d: d**-0.5,
    "harmonic": lambda a, b, c: 2 * a * b / (a + b),
}
ODD = {
    "rising": lambda d: d**2,
    "wavy": lambda d: 1 + d % 2 * 5,
    "negative": lambda d: 3.5 - d,
    "falling": lambda a, b, c: 1 / (a * b),
    "shared-hurts": lambda a, b, c: c**3,
    "lumpy": lambda a, b, c: 1 + (a + b) % 3,
}
FORMULAS = USUAL | ODD
TARGETS = {
    "one": [(0, 1, 1)],
    "weighted": [(0, 1, 1), (0, 2, 3), (3, 4, 0.5)],
    "group": [(0, 1, 1), (0, 2, 1), (1, 2, 1)],
}
LOCAL_ATTACKERS = ["optimal", "approx-local", "single-link", "greedy-cnd", "greedy", "evade"]


def is_weight(name):
    return FORMULAS[name].__code__.co_argcount == 1


def metric(name):
    base, method = (
        (CommonNeighborDegree, "weight")
        if is_weight(name)
        else (WeightedCommonNeighbor, "denominator")
    )
    return type("Metric", (base,), {"name": name, method: staticmethod(FORMULAS[name])})


def plain_score(name, graph, u, v):
    shared, formula = set(graph[u]) & set(graph[v]), FORMULAS[name]
    if is_weight(name):
        return sum(formula(len(graph[node])) for node in shared)
    return len(shared) / formula(len(graph[u]), len(graph[v]), len(shared)) if shared else 0


def similarity(name, graph, targets, removed):
    left = {node: set(graph[node]) for node in graph}
    for u, v in removed:
        left[u].remove(v)
        left[v].remove(u)
    return sum(weight * plain_score(name, left, u, v) for u, v, weight in targets)


@pytest.mark.parametrize("shape", TARGETS)
@pytest.mark.parametrize("name", FORMULAS)
def test_every_local_attacker_plays_and_no_claim_is_false(name, shape):
    graph, targets = nx.gnp_random_graph(8, 0.6, seed=len(name) + len(shape)), TARGETS[shape]
    graph.remove_edges_from(targets)
    results = linkgame.play(
        network=graph,
        targets=targets,
        predictors=[metric(name)],
        attackers=LOCAL_ATTACKERS,
        budgets=[1, 3],
    )
    assert not results.failed
    unable = {"single-link"} if shape != "one" else set()
    unable |= set() if is_weight(name) and shape != "weighted" else {"greedy-cnd"}
    assert {skipped.attacker for skipped in results.skipped} == unable

    by_size = [
        min(similarity(name, graph, targets, edges) for edges in combinations(graph.edges, size))
        for size in range(4)
    ]
    for played in results.rounds:
        least = min(by_size[: played.budget + 1])
        if played.bound:
            assert played.bound.similarity <= least + 1e-9
        if played.attacker == "optimal" or (played.bound and played.bound.optimal):
            assert played.after.similarity == pytest.approx(least)
        if played.attacker == "optimal" and name in USUAL:
            assert played.bound.optimal


@pytest.mark.parametrize("name", FORMULAS)
def test_the_fast_ranking_is_used_and_is_right(name, monkeypatch):
    monkeypatch.delattr(routes, "_by_rows")
    graph, targets = nx.karate_club_graph(), [(0, 1), (2, 8), (23, 33), (0, 31)]
    results = linkgame.play(
        network=graph,
        targets=targets,
        predictors=[metric(name)],
        attackers=["greedy-base"],
        budgets=[5],
    )
    (played,) = results.rounds
    pairs = [*targets, *nx.non_edges(graph)]
    graph.remove_edges_from([*targets, *((int(u), int(v)) for u, v in played.removed)])
    scores = np.round([plain_score(name, graph, *pair) for pair in pairs], 10)
    expected = roc_auc_score(np.arange(len(pairs)) < len(targets), scores)
    assert played.after.auc == pytest.approx(expected)
