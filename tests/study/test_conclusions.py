"""Means, comparisons, the verdict and its warnings, against the rounds that they come from."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from games import play
from linkgame import Attacker, Predictor

ATTACKERS = ["approx-local", "evade", "random-del"]


@pytest.fixture(scope="module")
def results():
    game = {"predictors": ["cn", "ra", "lhn"], "attackers": ATTACKERS, "budgets": [2, 6]}
    return play(**game, targets=5, trials=6, top=20)


def drops(results, attacker, predictor, budget):
    cell = (attacker, predictor, budget)
    return [r.auc_drop for r in results.rounds if (r.attacker, r.predictor, r.budget) == cell]


def test_means_carry_students_interval(results):
    assert len(results.summary) == 18
    for row in results.summary:
        values = drops(results, row.attacker, row.predictor, row.budget)
        expected = stats.ttest_1samp(values, 0).confidence_interval()
        assert row.auc_drop.mean == pytest.approx(np.mean(values))
        assert (row.auc_drop.low, row.auc_drop.high) == pytest.approx(tuple(expected))


def test_attackers_are_compared_on_the_same_trials(results):
    assert len(results.comparisons) == 18
    for row in results.comparisons:
        pair = (drops(results, name, row.predictor, row.budget) for name in (row.first, row.second))
        expected = stats.ttest_rel(*pair).confidence_interval()
        assert (row.auc_drop.low, row.auc_drop.high) == pytest.approx(tuple(expected))


def test_one_trial_has_no_interval():
    assert play().summary[0].auc_drop.low is None


def test_the_verdict_ranks_predictors_by_their_worst_case(results):
    for budget in (2, 6):
        cases = [case for case in results.verdict.worst_cases if case.budget == budget]
        surviving = [case.auc_after.mean for case in cases]
        assert [case.rank for case in cases] == [1, 2, 3]
        assert surviving == sorted(surviving, reverse=True)
        for case in cases:
            means = [np.mean(drops(results, name, case.predictor, budget)) for name in ATTACKERS]
            assert case.auc_drop.mean >= max(means) - 1e-12


def test_each_link_gets_the_smallest_budget_that_hid_it():
    # The ends of one link share three neighbours, and a non-edge's ends share two.
    network = nx.complete_bipartite_graph(2, 3)
    network.add_edges_from([(0, 1), (5, 6)])
    game = {"network": network, "targets": [(0, 1), (5, 6)], "predictors": ["cn"], "top": 1}
    hidden = play(**game, budgets=[0, 2, 3]).verdict.targets
    assert [(escape.pair, escape.budget) for escape in hidden] == [(("0", "1"), 2), (("5", "6"), 0)]
    assert play(**game, budgets=[0]).verdict.targets[0].budget is None


class Idle(Attacker):
    def attack(self, view, budget):
        return []


class Backwards(Predictor):
    def score(self, graph, pairs):
        return -graph.degrees[pairs].sum(axis=1)


TRUSTED = {"network": {"builtin": "les-miserables"}, "targets": 20, "budgets": [30]}


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"attackers": ["random-del", "greedy-base"]}, "Only baseline attackers"),
        ({"attackers": [Idle(), "random-del"]}, "random-del lowered the AUC"),
        ({"predictors": [Backwards()]}, "near chance"),
        ({"predictors": [Backwards()]}, "no better than the degree product"),
        ({"predictors": ["hpi"], "top": 3}, "Ties decide the precision of hpi"),
    ],
)
def test_an_untrustworthy_evaluation_is_flagged(change, warning):
    results = play(**TRUSTED | change)
    assert any(warning in text for text in results.verdict.warnings)
    assert set(results.verdict.warnings) <= set(results.notices)


def test_a_sound_evaluation_is_not_flagged():
    assert play(**TRUSTED, suite="standard-1").verdict.warnings == []
