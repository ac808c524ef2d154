"""Cheap guesses at which nodes have the highest scores. They only arrange a sample into strata."""

import numpy as np

from linkgame.graph import Floats, Graph
from linkgame.linear.system import System

_STEPS = 8
_PROBES, _PROBE_STEPS = 64, 32


def centrality(system: System) -> Floats:
    """About A K d: a Katz centrality for I − βA, and a multiple of the degree for D − αA."""
    adjacency = system.graph.adjacency
    walks = start = system.graph.degrees / system.diagonal
    for _ in range(_STEPS):
        walks = start + system.coupling * (adjacency @ walks) / system.diagonal
    return np.asarray(adjacency @ walks, np.float32)  # so that rounding errors do not order ties


def conductance(graph: Graph) -> Floats:
    """About 1 / the resistance between each node and the distant rest of the graph.

    That resistance is the expected number of visits of a random walk to its start, divided by
    the degree. Returns after two steps are exact. Later ones are estimated with random signs.
    """
    adjacency, inverse = graph.adjacency, 1 / np.maximum(graph.degrees, 1)
    roots = np.sqrt(inverse)
    step = (adjacency.multiply(roots).multiply(roots[:, None])).tocsr().astype(np.float32)
    visits, rng = 1 + inverse * (adjacency @ inverse), np.random.default_rng(0)
    for _ in range(_PROBES // 16):
        walks = step @ rng.choice(np.array([-1, 1], np.float32), (len(graph), 16))
        for _ in range(_PROBE_STEPS):
            longer = step @ walks
            visits += np.einsum("ij,ij->i", walks + longer, longer) / _PROBES
            walks = longer
    return np.asarray(graph.degrees / visits, np.float32)
