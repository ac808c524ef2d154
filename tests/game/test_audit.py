"""The referee finds players whose figures would mean nothing, and says what to trust."""

import random

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit

from games import AnyEdges, play
from linkgame import Attacker, CommonNeighborDegree, EmbeddingPredictor, Predictor


class Scorer(Predictor):
    def __init__(self, function):
        self._function = function

    def score(self, graph, pairs):
        return self._function(graph, *pairs.T)


class Chooser(Attacker):
    def __init__(self, choose):
        self._choose = choose

    def attack(self, view, budget):
        return view.removable[self._choose(len(view.removable), budget)]


def rooted_pagerank(graph):
    walk = graph.adjacency.toarray() / np.maximum(graph.degrees, 1)[:, None]
    return np.linalg.inv(np.eye(len(graph)) - 0.85 * walk)


def both_ways(graph, u, v):
    return rooted_pagerank(graph)[u, v] + rooted_pagerank(graph)[v, u]


def game(predictor, **changes):
    return play(**{"predictors": [predictor], "attackers": ["random-del"], "trials": 2} | changes)


def warned(results, text):
    return any(text in warning for warning in results.verdict.warnings)


def test_a_one_way_score_gives_no_figure():
    results = game(Scorer(lambda graph, u, v: rooted_pagerank(graph)[u, v]))
    assert not results.rounds and len(results.failed) == 2
    assert "not symmetric" in results.failed[0].error and "mean" in results.failed[0].error


def test_rounding_in_single_precision_is_no_defect():
    results = game(Scorer(lambda g, u, v: both_ways(g, u, v) * (1 + 1e-7 * (u < v))))
    assert not warned(results, "The predictor") and all(r.repeatable for r in results.rounds)


def test_a_predictor_that_stores_one_triangle_keeps_its_figures():
    results = game(Scorer(lambda g, u, v: both_ways(g, u, v) * (u < v)))
    assert results.rounds[0].after == game(Scorer(both_ways)).rounds[0].after
    assert warned(results, "sort each pair")


@pytest.mark.parametrize(
    "predictor",
    [
        EmbeddingPredictor(lambda graph: np.random.default_rng().random((len(graph), 4))),
        Scorer(lambda graph, u, v: np.random.default_rng().random(len(u))),
    ],
)
def test_an_unseeded_predictor_is_reported_on_every_trial(predictor):
    results = play(predictors=[predictor, "ra"], attackers=["random-del"], trials=2)
    assert [played.repeatable for played in results.rounds] == [False, True] * 2
    assert sum("is not repeatable" in notice for notice in results.notices) == 1
    assert not any("time limit" in notice for notice in results.notices)


def test_the_audit_trains_a_learned_predictor_only_once_more():
    graphs = []
    game(EmbeddingPredictor(lambda g, seed: graphs.append(g) or nx.to_numpy_array(g)), trials=5)
    assert len(graphs) == 5 * (2 + 5) + 1  # before and after the attack, and five controls


def test_scores_scaled_within_a_call_are_reported():
    scaled = Scorer(lambda g, u, v: both_ways(g, u, v) / both_ways(g, u, v).sum())
    assert warned(game(scaled), "depends on the other pairs")


@pytest.mark.parametrize("ranking", ["exact", "sampled"])
def test_saturated_probabilities_are_told_to_be_logits(ranking):
    results = game(Scorer(lambda g, u, v: expit(22 + both_ways(g, u, v))), ranking=ranking)
    assert warned(results, "logits")
    assert not warned(play(predictors=["hpi", "cn"]), "logits")


class OwnGenerator(Attacker):
    def attack(self, view, budget):
        return np.random.default_rng().permutation(view.removable)[:budget]


@pytest.mark.parametrize(
    ("attacker", "repeatable"),
    [
        (OwnGenerator(), False),
        (Chooser(lambda edges, budget: random.sample(range(edges), budget)), False),
        (
            Chooser(lambda edges, budget: random.seed(0) or random.sample(range(edges), budget)),
            True,
        ),
        (AnyEdges(), True),
    ],
)
def test_an_unseeded_attacker_is_reported(attacker, repeatable):
    results = play(attackers=[attacker], budgets=[0, 8], trials=2)
    assert {played.repeatable for played in results.rounds} == {repeatable}
    assert warned(results, "view.rng") != repeatable


def test_a_warning_when_every_attack_on_rank_follows_unequal_weights():
    class Weighted(AnyEdges):
        name, aims_at_rank = "weighted", True

    class Unweighted(Weighted):
        name, uses_weights = "unweighted", False

    heavy = [(0, 1, 50), (32, 33)]
    assert warned(play(targets=heavy, attackers=[Weighted()]), "unequal weights")
    assert not warned(play(targets=heavy, attackers=[Weighted(), Unweighted()]), "unequal weights")
    assert not warned(play(targets=[(0, 1, 5), (2, 3, 5)], attackers=[Weighted()]), "unequal")


def test_evade_alone_on_one_heavy_target_is_not_called_the_worst_case():
    network = nx.les_miserables_graph()
    pairs = list(network.edges)[::40][:6]
    heavy = [(*pairs[0], 50), *pairs[1:]]
    assert warned(play(network=network, targets=heavy, attackers=["evade"]), "unequal weights")


def test_pa_is_known_by_what_it_is_and_not_by_its_label():
    assert not warned(game({"use": "pa", "label": "null"}), "no better than the degree product")
    assert warned(game({"use": "lhn", "label": "pa"}), "no better than the degree product")


def test_only_a_players_own_fault_falls_back_from_the_shared_pass(monkeypatch):
    class FailsAfterAttack(CommonNeighborDegree):
        def weight(self, degree):
            assert 16 in degree
            return 1 / degree

    results = play(predictors=["ra", FailsAfterAttack()], attackers=[AnyEdges()], budgets=[40])
    assert [played.predictor for played in results.rounds] == ["ra"] and results.failed

    monkeypatch.setattr("linkgame.study.match.local_rankers", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        play()
