"""Illegal moves and false claims fail, and only the rounds of the player at fault."""

import sys

import networkx as nx
import numpy as np
import pytest

from games import play, timeless
from linkgame import Attacker, Move, Predictor, WeightedCommonNeighbor

GAME = {
    "network": nx.wheel_graph(7),
    "targets": [(1, 2)],
    "rules": {"protected": [(0, 6)]},
    "budgets": [2],
}


def attacker(move, **traits):
    attack = move if callable(move) else lambda view, budget: move
    return type(
        "Suspect", (Attacker,), {"name": "suspect", "attack": staticmethod(attack), **traits}
    )


@pytest.mark.parametrize(
    ("move", "complaint"),
    [
        ([(0, 1), (0, 2), (0, 3)], "over the budget"),
        ([(1, 2)], "('1', '2') is not an observed edge"),
        ([(1, 4)], "not an observed edge"),
        ([(3, 3)], "not an observed edge"),
        ([(0, 1), (1, 0)], "is repeated"),
        ([(6, 0)], "not removable"),
        ([(0, 99)], "no node number 99"),
        ([(0, -1)], "no node number -1"),
        ([(0.5, 1.0)], "pairs of node numbers"),
        ([("0", "1")], "pairs of node numbers"),
        ([0, 1], "pairs of node numbers"),
        ([(0, 1), (2,)], "pairs of node numbers"),
        (None, "not None"),
        (Move([(3, 4)], bound=5.0), "no attack leaves a similarity below 5"),
        (Move([(0, 4)], optimal=True), "no attack leaves a similarity below"),
        (Move([], bound=float("nan")), "finite number"),
        (lambda view, budget: 1 / 0, "ZeroDivisionError"),
        (lambda view, budget: sys.exit(3), "SystemExit"),
        (lambda view, budget: view.removable.sort(), "must not write"),
    ],
)
def test_a_bad_move_fails_that_attacker_alone(move, complaint):
    results = play(**GAME, attackers=[attacker(move), "approx-local"])
    (failure,) = results.failed
    assert complaint in failure.error and "'suspect'" in failure.error
    assert timeless(results)["rounds"] == timeless(play(**GAME))["rounds"]
    assert "traceback" not in results.to_dict()["failed"][0]


@pytest.mark.parametrize("move", [[], {(1, 0)}, iter([(0, 1)]), np.array([[1, 0]], dtype=np.uint8)])
def test_any_collection_of_pairs_is_a_move(move):
    results = play(**GAME, attackers=[attacker(move)])
    assert results.rounds[0].removed == ([] if isinstance(move, list) else [("0", "1")])


def test_a_metric_that_fails_in_a_shared_pass_fails_alone():
    class Fragile(WeightedCommonNeighbor):
        def denominator(self, degree_u, degree_v, common):
            return np.where(degree_u == 3, np.nan, degree_u)

    results = play(**GAME, predictors=["ra", Fragile(), "jaccard"], attackers=["greedy-base"])
    assert [played.predictor for played in results.rounds] == ["ra", "jaccard"]
    assert "NaN" in results.failed[0].error


def test_a_bound_is_reported_only_for_the_predictor_that_it_is_about():
    results = play(predictors=["cn", "ra"], attackers=[{"use": "approx-local", "assume": "ra"}])
    transferred, aimed = results.rounds
    assert transferred.removed == aimed.removed == play().rounds[0].removed
    assert (transferred.planned_against, transferred.bound) == ("ra", None)
    assert 0 <= aimed.bound.similarity <= aimed.after.similarity


def test_the_referee_refits_after_the_attack():
    class Counts(Predictor):
        edges = None

        def fit(self, graph, rng):
            fitted = Counts()
            fitted.edges = len(graph.edges)
            return fitted

        def score(self, graph, pairs):
            return np.full(len(pairs), self.edges)

    claims = attacker(lambda view, budget: Move([(0, 1)], bound=view.similarity([(0, 1)])))
    played = play(**GAME, predictors=[Counts()], attackers=[claims]).rounds[0]
    assert (played.before.similarity, played.after.similarity, played.bound) == (11, 10, None)


def test_traits_save_runs():
    budgets = []

    def first_edges(view, budget):
        budgets.append(budget)
        return view.removable[:budget]

    lazy = attacker(first_edges, nested=True, blind=True)
    results = play(**GAME | {"budgets": [0, 2, 99]}, predictors=["cn", "ra"], attackers=[lazy])
    assert budgets == [10]
    assert [len(played.removed) for played in results.rounds] == [0, 2, 10] * 2
    assert any("can delete no more than those" in notice for notice in results.notices)


def test_a_nested_attackers_bound_is_not_lent_to_another_budget():
    def claims(view, budget):
        return Move(view.removable[:budget], bound=-budget)

    rounds = play(**GAME | {"budgets": [1, 2]}, attackers=[attacker(claims, nested=True)]).rounds
    assert [played.bound.similarity for played in rounds] == [-1, -2]


def test_adding_a_player_or_a_budget_changes_no_other_row():
    game = {"targets": 4, "queries": {"fraction": 0.9}, "trials": 2}
    attackers = ["random-del", "greedy-katz", "approx-local", "evade"]
    few = play(**game, predictors=["katz", "ra"], attackers=attackers)
    many = play(
        **game,
        predictors=["cn", "ra", "act", "katz"],
        attackers=["greedy-base", *reversed(attackers)],
        budgets=[1, 3, 7],
    )
    rows = timeless(many)["rounds"]
    assert len(few.rounds) == 12 and all(row in rows for row in timeless(few)["rounds"])
    assert [(s.attacker, s.predictor, s.trials) for s in few.skipped] == [
        ("approx-local", "katz", [0, 1]),
        ("greedy-katz", "ra", [0, 1]),
    ]


class Nameless(Predictor):
    def score(self, graph, pairs):
        return [1 / int(min(graph.degrees[pair])) for pair in pairs]


def test_a_predictor_needs_no_name_outside_a_plugin():
    results = play(predictors=[Nameless()], attackers=["approx-local", "greedy-katz"])
    assert not results.failed and "Nameless" in results.skipped[0].reason


def test_a_predictors_error_during_an_attack_names_the_predictor():
    isolates = attacker(lambda view, budget: view.similarity(view.graph.edges))
    (failure,) = play(predictors=[Nameless()], attackers=[isolates]).failed
    assert "called predictor 'Nameless', which raised: ZeroDivisionError" in failure.error
