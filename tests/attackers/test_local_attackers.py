from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from linkgame import CommonNeighborDegree, Graph
from linkgame_builtin.attackers.approx_local import ApproxLocal
from linkgame_builtin.attackers.greedy_base import GreedyBase
from linkgame_builtin.attackers.greedy_cnd import GreedyCnd
from linkgame_builtin.attackers.random_del import RandomDel
from linkgame_builtin.attackers.single_link import SingleLink
from linkgame_builtin.local import coverage
from linkgame_builtin.predictors.local import Jaccard, PreferentialAttachment
from local_cases import BUILT_IN, METRICS, UNRULY, Denominator, Weight, each, judge, optima
from oracles import WCN, dense, make_view, random_view

CN, RA = BUILT_IN["cn"], BUILT_IN["ra"]


def moves(attacker, views, most=3):
    for view in views:
        for budget, optimum in enumerate(optima(view, most)):
            yield judge(attacker, view, budget, optimum)


@each(METRICS)
def test_approx_local_never_bounds_above_the_optimum(metric):
    views = [random_view(seed, metric, targets=2 + seed % 4) for seed in range(8)]
    bounds = [move.bound for move in moves(ApproxLocal(), views)]
    assert (None in bounds) == (metric in UNRULY)


@each(METRICS)
def test_single_link_equals_brute_force(metric):
    views = [random_view(seed, metric, targets=1) for seed in range(12)]
    claims = [move.optimal for move in moves(SingleLink(), views)]
    assert all(claims) == (metric not in UNRULY)


@each(metric for metric in METRICS if isinstance(metric, CommonNeighborDegree))
def test_greedy_cnd_equals_brute_force(metric):
    views = [random_view(seed, metric, group=2 + seed % 4, weighted=False) for seed in range(12)]
    assert not any(GreedyCnd().cannot_aim(view) for view in views)
    claims = [move.optimal for move in moves(GreedyCnd(), views)]
    assert all(claims) == (metric not in UNRULY)


def test_greedy_cnd_finds_the_adamic_adar_optimum_that_greedy_misses():
    edges = [(4, node) for node in (0, 1, 2, 3, 6, 7, 8)] + [(5, node) for node in (0, 1, 3)]
    view = make_view(Graph(edges, 9), list(combinations(range(4), 2)), BUILT_IN["aa"])
    move = GreedyCnd().attack(view, 2)
    assert move.edges[:, 1].tolist() == [5, 5]
    assert move.bound == pytest.approx(3.0834, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_greedy_base_is_plain_triad_removal_and_approx_local_on_cn(seed, monkeypatch):
    monkeypatch.setattr(coverage, "_SHORTLIST", 1 + seed**2)
    view = random_view(seed, CN, nodes=12, targets=6, weighted=False)

    def triads_left(removed):
        adjacency = dense(view.graph, removed)
        return (adjacency @ adjacency)[tuple(view.targets.T)].sum()

    expected = []
    while True:
        best = min(view.removable.tolist(), key=lambda edge: triads_left([*expected, edge]))
        if triads_left([*expected, best]) == triads_left(expected):
            break
        expected.append(best)
    for budget in (0, 1, 4, 10**20):
        assert GreedyBase().attack(view, budget).tolist() == expected[:budget]
        assert ApproxLocal().attack(view, budget).edges.tolist() == expected[:budget]


def test_random_del_is_uniform_near_the_targets_and_nested():
    graph = Graph([(0, 2), (0, 3), (1, 2), (1, 4), (2, 3), (3, 4)], 5)
    view = make_view(graph, [(0, 1)], CN, removable=graph.edges[1:])

    def draw(seed, budget):
        edges = RandomDel().attack(replace(view, rng=np.random.default_rng(seed)), budget)
        return [tuple(edge) for edge in edges.tolist()]

    counts = Counter(draw(seed, 1)[0] for seed in range(600))
    assert sorted(counts) == sorted(draw(0, 99)) == [(0, 3), (1, 2), (1, 4)]
    assert min(counts.values()) > 160
    assert all(draw(seed, 3)[:2] == draw(seed, 2) for seed in range(9))


def test_approx_local_follows_the_weights():
    graph = Graph([(0, 2), (1, 2), (3, 5), (4, 5)], 6)
    for weights, neighbor in ([2, 1], 2), ([1, 2], 5):
        move = ApproxLocal().attack(make_view(graph, [(0, 1), (3, 4)], RA, weights), 1)
        assert move.edges[0, 1] == neighbor
        assert move.bound == pytest.approx(0.5)


def test_approx_local_cuts_at_the_end_that_keeps_the_denominator_large():
    edges = [(end, node) for end in (0, 1) for node in (2, 3)] + [(1, 4), (1, 5)]
    for name, end in ("hpi", 1), ("hdi", 0):
        view = make_view(Graph(edges, 6), [(0, 1)], BUILT_IN[name])
        assert ApproxLocal().attack(view, 1).edges[0, 0] == end


@pytest.mark.parametrize("attacker", [ApproxLocal(), SingleLink(), GreedyCnd()], ids=type)
def test_nothing_to_delete(attacker):
    path = Graph([(0, 1), (1, 2), (2, 3)], 4)
    apart = make_view(path, [(0, 3)], RA)
    locked = make_view(path, [(0, 2)], RA, removable=path.edges[:0])
    assert judge(attacker, apart, 9, 0).bound == 0
    assert judge(attacker, locked, 9, 0.5).bound == pytest.approx(0.5)


def test_reasons_to_skip():
    assert "neither" in ApproxLocal().cannot_aim(random_view(0, PreferentialAttachment()))
    assert "one target" in SingleLink().cannot_aim(random_view(0, RA))
    assert "CND" in GreedyCnd().cannot_aim(random_view(0, Jaccard(), group=3))
    assert "all pairs" in GreedyCnd().cannot_aim(random_view(0, RA, targets=2))
    assert "equal weights" in GreedyCnd().cannot_aim(random_view(0, RA, group=4))


@each(BUILT_IN[name] for name in WCN)
def test_the_metrics_taken_on_trust_pass_the_check(metric):
    edges = [(end, node) for end in (0, 1) for node in range(2, 40 + 9 * end)]
    view = make_view(Graph(edges, 49), [(0, 1)], Denominator("copy", metric.denominator))
    assert view.capabilities.is_monotone(view.graph, view.targets, 99)


def test_a_subclass_of_a_trusted_metric_is_checked():
    class Inverted(Jaccard):
        def denominator(self, degree_u, degree_v, common):
            return 1 / (degree_u + degree_v)

    assert ApproxLocal().attack(random_view(0, Inverted()), 2).bound is None


def test_an_attack_avoids_degrees_where_the_metric_is_undefined():
    metric = Weight("pole", lambda d: 1 / (d - 2))
    view = make_view(Graph([(0, 3), (1, 3), (2, 3)], 4), [(0, 1), (0, 2), (1, 2)], metric)
    for attacker in ApproxLocal(), GreedyCnd():
        move = attacker.attack(view, 1)
        assert (len(move.edges), move.bound) == (0, None)
        assert view.similarity(attacker.attack(view, 2).edges) == 0
