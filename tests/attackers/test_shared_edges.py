"""An exact model gives the same scores when it applies the edges that all plans share once."""

import networkx as nx
import numpy as np
import pytest

from linkgame import Graph
from linkgame.players import linear_deletions
from linkgame.players.predictor import deletion_model
from linkgame.registry import installed


@pytest.mark.parametrize("shared", [5, 45], ids=["connected", "cut"])
@pytest.mark.parametrize("name", ["act", "katz", "pagerank"])
def test_plans_with_shared_edges_score_as_on_a_new_graph(name, shared, monkeypatch):
    monkeypatch.setattr(linear_deletions, "_WORTH_SHARING", 0)
    rng, graph = np.random.default_rng(0), Graph(list(nx.barabasi_albert_graph(40, 3, 1).edges), 40)
    predictor = installed().find(name).player().fit(graph, rng)
    pairs, edges = np.arange(40).reshape(-1, 2), rng.permutation(graph.edges)[:60]
    plans = (rng.random((6, 60)) < 0.2) | (np.arange(60) < shared)
    expected = [predictor.score(graph.without(edges[plan]), pairs) for plan in plans]
    found = deletion_model(predictor, graph, pairs, edges).scores(plans)
    assert found == pytest.approx(np.array(expected), rel=1e-6)
