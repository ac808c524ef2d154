from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import linkgame
from linkgame import Attacker, EmbeddingPredictor
from linkgame_builtin.evasion.isolation import Isolation
from linkgame_builtin.predictors.local import CommonNeighbors
from oracles import random_view


def edges_at(view, nodes):
    return {edge for edge in map(tuple, view.graph.edges.tolist()) if set(edge) & set(nodes)}


@pytest.mark.parametrize("seed", range(20))
def test_the_choice_of_ends_is_optimal(seed):
    view, budget = random_view(seed, CommonNeighbors(), nodes=10, targets=5), 3 + seed % 8
    gains = np.random.default_rng(seed).uniform(-0.2, 1, view.targets.shape)
    removable, isolation = set(map(tuple, view.removable.tolist())), Isolation(view, budget)

    def is_legal(nodes):
        return len(edges := edges_at(view, nodes)) <= budget and edges <= removable

    def value(nodes):
        return (gains * np.isin(view.targets, nodes)).max(axis=1, initial=0).sum()

    ends = [end for end in isolation.ends if view.graph.degrees[end]]
    choices = [c for size in range(len(ends) + 1) for c in combinations(ends, size) if is_legal(c)]
    chosen = isolation.most_valuable(gains)
    nodes = isolation.ends[chosen]
    assert is_legal(nodes) and set(map(tuple, isolation.edges_of(chosen))) == edges_at(view, nodes)
    assert value(nodes) == pytest.approx(max(map(value, choices)), abs=1e-3)


class LowestDegrees(Attacker):
    def attack(self, view, budget):
        ends, deleted = np.unique(view.targets), set()
        for end in sorted(ends, key=lambda node: view.graph.degrees[node]):
            if len(more := deleted | edges_at(view, [end])) <= budget:
                deleted = more
        return sorted(deleted)


def factorized(graph, seed):
    values, vectors = np.linalg.eigh(nx.to_numpy_array(graph))
    noise = np.random.default_rng(seed).normal(0, 0.05, (len(graph), 6))
    return vectors[:, -6:] * np.sqrt(values[-6:]) + noise


def test_it_never_does_worse_than_the_ends_of_lowest_degree():
    results = linkgame.play(
        network=nx.powerlaw_cluster_graph(60, 3, 0.6, seed=1),
        targets=8,
        predictors=[EmbeddingPredictor(factorized)],
        attackers=["isolate", LowestDegrees()],
        budgets=[12],
        trials=5,
    )
    own, plain = np.reshape([played.auc_drop for played in results.rounds], (5, 2)).T
    assert (own >= plain - 1e-12).all() and own.mean() > plain.mean() > 0


def test_with_no_end_in_reach_it_still_spends_its_budget_at_the_link():
    (played,) = linkgame.play(
        network=nx.circulant_graph(20, [1, 2, 6]),
        targets=[(0, 6)],
        predictors=["pa"],
        attackers=["isolate"],
        budgets=[3],
    ).rounds
    assert len(played.removed) == 3 and all({"0", "6"} & set(edge) for edge in played.removed)
