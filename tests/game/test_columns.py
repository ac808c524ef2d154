"""Rankings from a sample of whole columns, against exact ones."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import linkgame
from games import AnyEdges
from linkgame import Graph
from linkgame.board.candidates import Candidates
from linkgame.linear import inverse, solver
from linkgame.players import linear
from linkgame.players.capabilities import ColumnPlan
from linkgame.ranking.columns import ColumnSample
from linkgame.ranking.rivals import RivalPairs
from linkgame.registry import installed

NAMES = ["katz", "pagerank", "act"]
NETWORK = nx.disjoint_union(nx.powerlaw_cluster_graph(190, 3, 0.5, seed=1), nx.path_graph(10))
GRAPH = Graph(list(NETWORK.edges), 200)


def fitted(name, graph=GRAPH):
    return installed().find(name).player().fit(graph, np.random.default_rng(0))


@pytest.fixture
def large_core(monkeypatch):
    """Makes a small graph take the route of one whose core is too large to invert."""
    monkeypatch.setattr("linkgame.linear.dense.DENSE_NODES", 0)
    monkeypatch.setattr("linkgame.linear.elimination._MOST_LAYERS", 1)
    monkeypatch.setattr(linear, "_COLUMNS", 40)
    monkeypatch.setattr(linear, "_FEWEST_COLUMNS", 10)


@pytest.mark.parametrize("two_mode", [False, True])
@pytest.mark.parametrize("whole", [True, False])
def test_a_sample_of_all_nodes_counts_exactly(whole, two_mode):
    graph = GRAPH
    if two_mode:
        edges = nx.bipartite.gnmk_random_graph(30, 50, 120, seed=0).edges
        graph = Graph(list(edges), 80, sides=np.arange(80) >= 30)
    candidates, katz = Candidates(graph), fitted("katz", graph)
    plan = ColumnPlan(columns=10**6, importance=lambda: graph.degrees, whole=whole)
    sample = ColumnSample(graph, candidates, plan, np.random.default_rng(0))
    values = katz.score(graph, candidates.all_pairs())
    scores = np.array([0, *np.quantile(values, [0.3, 0.9]) * 1.0001])
    found = sample.count(katz, graph, scores)
    assert len(sample) == len(candidates)
    assert found.above.tolist() == (values > scores[:, None]).sum(axis=1).tolist()
    assert found.tied.tolist() == (values == scores[:, None]).sum(axis=1).tolist()


@pytest.mark.parametrize("whole", [True, False])
def test_pairs_that_an_attack_cuts_apart_are_counted_exactly(whole):
    plan = ColumnPlan(columns=20, importance=lambda: GRAPH.degrees, whole=whole)
    sample = ColumnSample(GRAPH, Candidates(GRAPH), plan, np.random.default_rng(0), GRAPH.edges[:2])
    attacked, katz = GRAPH.without(GRAPH.edges[(GRAPH.edges == 150).any(axis=1)]), fitted("katz")
    zeros = (katz.score(attacked, Candidates(GRAPH).all_pairs()) == 0).sum()
    assert sample.count(katz, attacked, np.zeros(1)).tied.tolist() == [zeros]
    assert np.isin(GRAPH.edges[:2], sample.nodes).all()


@pytest.mark.parametrize("name", NAMES)
def test_intervals_cover_the_exact_values(name, monkeypatch):
    game = {"network": NETWORK, "predictors": [name], "attackers": [AnyEdges()], "budgets": [25]}
    game |= {"targets": 8, "queries": {"fraction": 0.9}, "trials": 20}
    exact = linkgame.play(**game).rounds
    plan = ColumnPlan(columns=50, importance=lambda: GRAPH.degrees, whole=name != "act")
    for family in (linear.LinearKernel, linear.ResistanceDistance):
        monkeypatch.setattr(family, "_column_plan", lambda *_: plan)
    covered = []
    for truth, found in zip(exact, linkgame.play(**game, ranking="sampled").rounds, strict=True):
        intervals = found.intervals
        assert (found.exact, found.after.precision) == (False, None)
        assert 44 <= intervals.columns <= 56
        assert intervals.after.auc[0] <= found.after.auc <= intervals.after.auc[1]
        assert intervals.after.auc[1] - intervals.after.auc[0] < 0.3
        checks = [
            (intervals.after.auc, truth.after.auc),
            (intervals.before.overall_auc, truth.before.overall_auc),
            (intervals.auc_drop, truth.auc_drop),
            (intervals.after.ranks[0], truth.targets[0].rank_after),
        ]
        covered.append([low <= value <= high for (low, high), value in checks])
    assert np.mean(covered, axis=0).min() >= 0.85


@pytest.mark.parametrize("name", NAMES)
def test_a_large_core_is_sampled_by_columns_unless_a_sample_size_is_given(name, large_core):
    game = {"network": NETWORK, "targets": 5, "predictors": [name], "attackers": [AnyEdges()]}
    (columns,) = linkgame.play(**game, budgets=[5], trials=1).rounds
    (pairs,) = linkgame.play(**game, budgets=[5], trials=1, sample=50).rounds
    assert columns.intervals.sample > 20 * columns.intervals.columns > 0
    assert (pairs.intervals.sample, pairs.intervals.columns) == (50, None)
    assert columns.before.auc == pytest.approx(pairs.before.auc, abs=0.15)


@pytest.mark.parametrize("name", NAMES)
def test_an_attacker_ranks_by_columns_too(name, large_core, monkeypatch):
    monkeypatch.setattr("linkgame.ranking.rivals._ATTACKERS_SHARE", 1)
    links, predictor = GRAPH.edges[::60], fitted(name, observed := GRAPH.without(GRAPH.edges[::60]))
    rivals, scores = RivalPairs.unqueried(observed, links, predictor), predictor.score(GRAPH, links)
    exact = replace(rivals, _ranking="exact").ranks(scores)
    assert rivals.sample_size > 2000
    assert rivals.ranks(scores) == pytest.approx(exact, abs=0.06 * len(rivals))


def test_resistances_among_few_nodes_equal_those_of_a_dense_inverse(request):
    pairs = np.argwhere(np.triu(np.ones((25, 25)), 1)) + 175
    expected = fitted("act").score(GRAPH, pairs)
    request.getfixturevalue("large_core")
    assert fitted("act").score(GRAPH, pairs) == pytest.approx(expected, rel=1e-10)


def test_solved_rows_are_kept_within_a_limit(large_core, monkeypatch):
    monkeypatch.setattr(inverse, "KEPT_ENTRIES", 10 * len(GRAPH))
    katz, solves, solve = fitted("katz"), [], solver.Solver.solve
    monkeypatch.setattr(solver.Solver, "solve", lambda *given: solves.append(1) or solve(*given))
    first = katz.score_rows(GRAPH, np.arange(15))
    assert np.array_equal(katz.score_rows(GRAPH, np.arange(5, 15)), first[5:])
    assert len(solves) == 15
    assert np.array_equal(katz.score_rows(GRAPH, [0, 0]), first[[0, 0]])
    assert len(solves) == 16
