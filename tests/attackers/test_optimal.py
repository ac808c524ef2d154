import math
import os
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, count

import networkx as nx
import numpy as np
import pytest
import scipy.optimize

from linkgame import Graph, InputError
from linkgame.players import monotone
from linkgame_builtin.attackers import optimal
from linkgame_builtin.attackers.approx_local import ApproxLocal
from linkgame_builtin.attackers.greedy_cnd import GreedyCnd
from linkgame_builtin.attackers.optimal import Optimal
from linkgame_builtin.local import descent
from linkgame_builtin.local.exact import branching, duals, search
from linkgame_builtin.local.exact.program import StateProgram
from linkgame_builtin.local.exact.states import reachable_states
from linkgame_builtin.local.terms import terms_of
from linkgame_builtin.predictors.local import PreferentialAttachment
from local_cases import BUILT_IN, METRICS, UNRULY, Denominator, Weight, each, judge, optima
from oracles import CND, make_view, random_view

PATIENT = Optimal(time_limit=600)
RA, LHN = BUILT_IN["ra"], BUILT_IN["lhn"]


def small_games(metric, seeds):
    for seed in seeds:
        if seed % 3:
            yield random_view(seed, metric, targets=2 + seed % 5)
        else:
            yield random_view(seed, metric, group=3 + seed % 2, weighted=seed % 4 < 2)


def tangled_game(metric, seed):
    """Dense, with endpoints that are common neighbours too, so that greedy choices go wrong."""
    rng = np.random.default_rng(seed)
    pairs = np.array(list(combinations(range(9), 2)))
    graph = Graph(pairs[rng.random(len(pairs)) < 0.85], 9)
    return make_view(graph, rng.choice(pairs, 9, replace=False), metric, rng.choice([1, 1.2], 9))


def prove(view, most):
    for budget, optimum in enumerate(optima(view, most)):
        move = judge(PATIENT, view, budget, optimum)
        assert move.optimal
        assert move.repeatable
        reached = view.similarity(move.edges)
        for kept in range(len(move.edges)):
            assert view.similarity(np.delete(move.edges, kept, axis=0)) > reached


@each(METRICS)
def test_it_equals_brute_force_and_needs_every_edge(metric):
    for view in *small_games(metric, range(4)), tangled_game(metric, 0):
        prove(view, 4)


@each(METRICS)
def test_the_program_alone_finds_the_optimum(metric, monkeypatch):
    """Small games are mostly settled early, so take away the head start and the shortcuts."""
    for greedy in "greedy_on_upper_bounds", "greedy_cover":
        monkeypatch.setattr(optimal, greedy, lambda *_: np.zeros(0, dtype=int))
    monkeypatch.setattr(descent.Descent, "descend", lambda self, deleted, *_: deleted)
    monkeypatch.setattr(search, "_PATIENCE", 2)
    monkeypatch.setattr(search, "_PROGRESS", math.inf)
    monkeypatch.setattr(search, "_FIRST_STATES", 1)
    monkeypatch.setattr(duals, "_FEW_STATES", 0)
    for view in *small_games(metric, [6, 7]), tangled_game(metric, 1):
        prove(view, 3)


@each([RA, LHN, *UNRULY[::3]])
def test_the_states_and_duals_hold_for_every_attack(metric):
    for view in *small_games(metric, range(8)), tangled_game(metric, 3):
        tame = metric not in UNRULY
        terms = terms_of(view, view.graph.edges)
        triads, nothing = terms.triads, terms.triads.mask([])
        if not triads.removable[triads.sides].any():
            continue
        states, program = reachable_states(terms, 4, tame, 10**6), StateProgram(terms, 4, tame)
        mixture = duals.Relaxation(program, states, nothing)
        proof = [mixture.step(math.inf) for _ in range(4)][-1]
        for size in [1, 2, 3, 4] * 10:
            deleted = triads.mask(view.rng.permutation(np.flatnonzero(triads.removable))[:size])
            deleted = descent.Descent(view, terms).without_needless(deleted) if tame else deleted
            reached, costs = states.reached_by(terms, deleted), proof.indicator_costs
            assert states.term[reached].tolist() == list(range(len(terms)))
            paid = abs(costs)[program.indicators(deleted) == (costs > 0)].sum()
            least = proof.floor + proof.excess[reached].sum() + paid
            assert least <= view.similarity(triads.edges[deleted]) + 1e-9


@each(METRICS)
def test_changes_equal_the_true_differences(metric):
    for view in small_games(metric, range(4)):
        terms = terms_of(view, view.graph.edges)
        edges = terms.triads.edges
        deleted = terms.triads.removable & (view.rng.random(len(edges)) < 0.3)
        forth, back = (
            descent.Descent(view, terms).changes(deleted, restore=way) for way in (False, True)
        )
        level = view.similarity(edges[deleted])
        for edge in np.flatnonzero(terms.triads.removable):
            change = view.similarity(edges[deleted ^ terms.triads.mask(edge)]) - level
            assert min(forth[edge], back[edge]) == pytest.approx(change, abs=1e-9)


@pytest.mark.parametrize(
    "weights", [1e-15, 1e15, np.logspace(-6, 6, 6)], ids=["tiny", "huge", "mixed"]
)
def test_the_scale_of_the_scores_does_not_matter(weights):
    for seed in range(6):
        view = random_view(seed, LHN, group=4)
        view = replace(view, weights=view.weights * weights)
        assert judge(PATIENT, view, 3, optima(view, 3)[3]).optimal


def test_an_edge_in_no_triad_goes_when_the_metric_rewards_it():
    graph = Graph([(0, 2), (1, 2), (2, 3), (2, 4), (0, 5)], 6)
    free = [(0, 5), (2, 3), (2, 4)]
    for metric, expected in [
        (Weight("rising", lambda d: d), [[2, 3], [2, 4]]),
        (Denominator("falling", lambda a, b, c: 1 / (a * b)), [[0, 5]]),
    ]:
        move = PATIENT.attack(make_view(graph, [(0, 1)], metric, removable=free), 3)
        assert (move.edges.tolist(), move.optimal) == (expected, True)


def test_it_avoids_degrees_where_the_metric_is_undefined():
    metric = Weight("pole", lambda d: 1 / (d - 2))
    view = make_view(Graph([(0, 3), (1, 3), (2, 3)], 4), [(0, 1), (0, 2), (1, 2)], metric)
    moves = [PATIENT.attack(view, budget) for budget in (1, 2)]
    assert [(len(move.edges), move.optimal) for move in moves] == [(0, True), (2, True)]


@each([RA, LHN, METRICS[-1], Weight("rising", lambda d: d)])
def test_nothing_to_delete(metric):
    path = Graph([(0, 1), (1, 2), (2, 3)], 4)
    locked = make_view(path, [(0, 2)], metric, removable=path.edges[:0])
    for view in make_view(path, [(0, 3)], metric), locked:
        move = judge(PATIENT, view, 10**20, view.similarity())
        assert (move.edges.shape, move.optimal) == ((0, 2), True)


@each(BUILT_IN[name] for name in CND)
def test_it_agrees_with_the_knapsack_on_a_group(metric):
    graph = Graph(nx.gnp_random_graph(60, 0.4, seed=0).edges(), 60)
    view = make_view(graph, list(combinations(range(8), 2)), metric)
    assert judge(PATIENT, view, 25, GreedyCnd().attack(view, 25).bound).optimal


@each([RA, LHN, Denominator("copy", LHN.denominator)])
def test_wherever_time_runs_out_the_move_is_sound(metric, monkeypatch):
    view = tangled_game(metric, 2)
    best, again, greedy = (each.attack(view, 4) for each in (PATIENT, PATIENT, ApproxLocal()))
    assert best.optimal
    assert (best.edges.tolist(), best.bound) == (again.edges.tolist(), again.bound)
    repeatable = []
    for readings in 1, 3, 9, 15, 21, 30, 45, 10**4:
        clock = count(step=1000 / readings).__next__
        for module in optimal, descent, monotone, branching, duals, search:
            monkeypatch.setattr(module, "monotonic", clock)
        move = judge(Optimal(1000), view, 4, view.similarity(best.edges))
        assert view.similarity(move.edges) <= view.similarity(greedy.edges) * (1 + 1e-12)
        if metric.name != "copy":
            assert move.bound >= greedy.bound * (1 - 1e-12)
        assert move.optimal or not move.repeatable
        repeatable.append(move.repeatable)
    assert (repeatable[0], repeatable[-1]) == (False, True)


@pytest.mark.parametrize("solvers", [["milp"], ["milp", "linprog"]], ids="+".join)
def test_a_solver_that_gives_up_proves_nothing(solvers, monkeypatch):
    views = [tangled_game(LHN, seed) for seed in range(3)]
    failure = scipy.optimize.OptimizeResult(x=None, success=False, status=4)
    monkeypatch.setattr(search, "_PATIENCE", 2)
    monkeypatch.setattr(search, "_PROGRESS", math.inf)
    for solver in solvers:
        monkeypatch.setattr(scipy.optimize, solver, lambda *_, **__: failure)
    assert not all(judge(PATIENT, view, 3, optima(view, 3)[3]).optimal for view in views)


def test_too_large_a_program_leaves_the_cheap_bound(monkeypatch):
    monkeypatch.setattr(optimal, "_MOST_STATES", 10)
    view = tangled_game(LHN, 2)
    move = PATIENT.attack(view, 4)
    assert move.bound == pytest.approx(ApproxLocal().attack(view, 4).bound)
    assert (move.optimal, move.repeatable) == (False, True)


@pytest.mark.skipif(os.name == "nt", reason="prints through the C library of POSIX")
def test_what_c_prints_while_solving_is_dropped():
    script = """
import ctypes
from linkgame import quiet_solver
puts = ctypes.CDLL(None).puts
puts(b"before")
with quiet_solver():
    with quiet_solver():
        puts(b"inner")
    puts(b"outer")
puts(b"after")
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"before\nafter\n"


@pytest.mark.parametrize("limit", [0, -1, math.nan, math.inf, "10", None, True])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="time_limit"):
        Optimal(time_limit=limit)


def test_it_skips_other_predictors():
    assert "neither" in Optimal().cannot_aim(random_view(0, PreferentialAttachment()))


@each([RA, BUILT_IN["hdi"]])
def test_it_proves_the_optimum_on_a_facebook_network(metric, data):
    labels, ends = np.unique(np.loadtxt(data / "1684.edges", dtype=int), return_inverse=True)
    graph = Graph(ends.reshape(-1, 2), len(labels))
    targets = np.random.default_rng(2).choice(graph.edges, 20, replace=False)
    view = make_view(graph, targets, metric, rivals=False)
    greedy = view.similarity(ApproxLocal().attack(view, 40).edges)
    move = PATIENT.attack(view, 40)
    assert move.optimal
    assert move.bound == pytest.approx(view.similarity(move.edges), rel=1e-9)
    assert move.bound < greedy


def test_a_floor_that_an_attack_refutes_is_dropped():
    view = tangled_game(RA, 0)
    terms = terms_of(view)
    local_search = descent.Descent(view, terms)
    state = search.ExactSearch(terms, local_search, 1, True, math.inf)
    state.raise_floor(0)
    state.raise_floor(state.reached)
    state.keep(local_search.descend(state.deleted, 1, math.inf))
    assert (state.bound, state.proven) == (0, False)
