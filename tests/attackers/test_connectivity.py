import networkx as nx
import numpy as np
import pytest

from linkgame import Graph
from linkgame_builtin.connectivity import Connectivity


@pytest.mark.parametrize("seed", range(20))
def test_exactly_the_bridges_are_skipped(seed):
    rng, network = np.random.default_rng(seed), nx.gnm_random_graph(30, 45, seed=seed)
    graph = Graph(list(network.edges), 30)
    edges = rng.permutation(graph.edges)[: 15 + seed]
    expected = []
    for row, (u, v) in enumerate(edges.tolist()):
        network.remove_edge(u, v)
        if nx.has_path(network, u, v):
            expected.append(row)
        else:
            network.add_edge(u, v)
    connectivity = Connectivity(graph, edges)
    assert connectivity.delete(range(len(edges)), most=99) == expected
    connectivity.restore(expected)
    assert connectivity.delete(range(len(edges)), most=2) == expected[:2]
