"""Rooted PageRank and SimRank, against dense formulas and networkx."""

import networkx as nx
import numpy as np
import pytest

import linkgame
from linkgame import Graph, InputError
from linkgame_builtin.predictors.pagerank import RootedPageRank
from linkgame_builtin.predictors.simrank import SimRank
from oracles import dense, dense_scores

SHAPES = {
    "random": nx.gnm_random_graph(16, 35, seed=1),
    "scattered": nx.gnm_random_graph(18, 14, seed=2),
    "cycle": nx.cycle_graph(12),
    "star": nx.star_graph(9),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("predictor", [RootedPageRank(), SimRank()], ids=repr)
def test_scores_equal_the_dense_formula_before_and_after_an_attack(predictor, shape):
    rng = np.random.default_rng(0)
    graph = Graph(list(SHAPES[shape].edges), len(SHAPES[shape]))
    fitted, pairs = predictor.fit(graph, rng), np.column_stack(np.triu_indices(len(graph), 1))
    for size in (0, 1, 6):
        attacked = graph.without(rng.choice(graph.edges, size, replace=False))
        expected = dense_scores(predictor.name, dense(attacked))[tuple(pairs.T)]
        assert fitted.score(attacked, pairs) == pytest.approx(expected, abs=1e-6)


def test_pagerank_equals_that_of_networkx():
    network = SHAPES["random"]
    one_way = [
        nx.pagerank(network, 0.5, {root: 1}, tol=1e-12)[other] for root, other in [(0, 5), (5, 0)]
    ]
    scores = RootedPageRank(alpha=0.5).score(Graph(list(network.edges), 16), [(0, 5)])
    assert scores == pytest.approx([sum(one_way)])


def test_the_approximation_of_simrank_passes_the_conformance_checks(monkeypatch):
    monkeypatch.setattr("linkgame_builtin.predictors.simrank._SEARCHED_EXACTLY", 0)
    linkgame.testing.check(SimRank())


def test_simrank_refuses_a_large_graph_before_any_work():
    with pytest.raises(InputError, match=r"6,000 nodes .* too large for simrank"):
        linkgame.play(
            network=nx.cycle_graph(6000),
            targets=1,
            predictors=["simrank"],
            attackers=["evade"],
            budgets=[1],
        )


@pytest.mark.parametrize("make", [lambda: RootedPageRank(alpha=1), lambda: SimRank(decay=0)])
def test_a_parameter_out_of_range_is_refused(make):
    with pytest.raises(InputError, match="between 0 and 1"):
        make()
