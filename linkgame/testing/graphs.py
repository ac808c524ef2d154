"""The small invented graphs on which players are tried."""

from itertools import combinations

import numpy as np

from linkgame.graph import Graph, Ints, read_only


def connected(nodes: int, density: float, seed: int) -> Graph:
    """Random edges over a random tree, so that there are hubs, leaves and triangles."""
    rng = np.random.default_rng(seed)
    tree = np.array([(node, rng.integers(node)) for node in range(1, nodes)])
    pairs = every_pair(nodes)
    edges = np.vstack([tree, pairs[rng.random(len(pairs)) < density]])
    return Graph(rng.permutation(nodes)[edges], nodes)


def every_pair(nodes: int) -> Ints:
    return read_only(np.array(list(combinations(range(nodes), 2))))


def cut_off(graph: Graph, nodes: list[int]) -> Graph:
    """The graph without the edges between these nodes and the others."""
    return graph.without(graph.edges[np.isin(graph.edges, nodes).sum(axis=1) == 1])


def contents(graph: Graph) -> list[object]:
    """Everything that a player could change if it bypassed the read-only flags."""
    matrix = graph.adjacency
    arrays = (matrix.data, matrix.indices, matrix.indptr, graph.degrees, graph.edges)
    return [graph.labels, graph.components.tolist(), *(array.tolist() for array in arrays)]
