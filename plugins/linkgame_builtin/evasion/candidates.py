"""The edges that a search considers: small cuts, the edges of short sequences, and the nearest."""

import math

import numpy as np
from scipy import sparse

from linkgame import Graph, View
from linkgame_builtin.arrays import Floats, Ints

_FEWEST_EDGES, _MOST_EDGES = 400, 4000


def candidate_edges(view: View, budget: int, wanted: list[Ints]) -> Ints:
    """The `wanted` edges, those of the shortest sequences, and then the nearest."""
    graph, views = view.graph, view.per_predictor()
    models = [each.deletion_model(view.removable) for each in views]
    edges = view.removable[models[0].nearest_first()]
    cut_ends_off = not all(each.capabilities.is_local for each in views)
    lengths = _sequence_lengths(graph, edges, view.targets, cut_ends_off)
    count = np.clip(np.isfinite(lengths).sum(), _FEWEST_EDGES, _MOST_EDGES)
    edges = edges[np.argsort(lengths, kind="stable")[:count]]
    if math.isfinite(most := min(model.affordable_nodes(budget) for model in models)):
        listed = np.vstack([*wanted, edges])
        arrivals = np.sort(np.unique(listed, return_index=True)[1])
        nodes = np.union1d(listed.ravel()[arrivals[: int(most)]], view.targets)
        edges = listed[np.isin(listed, nodes).all(axis=1)]
    else:
        edges = np.vstack([edges, *wanted])
    firsts = np.unique(graph.edge_numbers(edges), return_index=True)[1]
    return edges[np.sort(firsts)]


def _sequence_lengths(graph: Graph, edges: Ints, pairs: Ints, cut_ends_off: bool) -> Floats:
    """For each edge, the length of the shortest sequence that holds it, or infinity.

    A sequence cuts off all of a pair's common neighbours or, if asked, one of its ends.
    """
    at_node = np.full(len(graph), np.inf)
    if cut_ends_off:
        at_node[pairs] = graph.degrees[pairs]
    lengths: Floats = at_node[graph.edges].min(axis=1)
    owners, _, sides = graph.triads(pairs)
    np.minimum.at(lengths, sides.ravel(), np.bincount(owners)[owners].repeat(2))
    return lengths[graph.edge_numbers(edges)]


def places_among(graph: Graph, edges: Ints) -> Ints:
    """For each edge of the graph, its row in `edges`, or −1."""
    places = np.full(len(graph.edges), -1)
    places[graph.edge_numbers(edges)] = np.arange(len(edges))
    return places


def small_cuts(graph: Graph, removable: Ints, pairs: Ints, budget: int, most: int) -> list[Ints]:
    """For at most `most` pairs, the fewest removable edges that separate the two, if few enough.

    Pairs that are separated best by cutting one end off may be left out.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    n = len(graph)
    common = graph.common_neighbors(pairs).sum(axis=1)
    is_free = np.bincount(removable.ravel(), minlength=n) == graph.degrees
    cutting_off = np.where(is_free, graph.degrees, np.inf)[pairs].min(axis=1)
    hopeful = np.flatnonzero((common <= budget) & (common < cutting_off))
    hopeful = hopeful[np.argsort(common[hopeful], kind="stable")[:most]]
    if not len(hopeful):
        return []
    limits = np.where(places_among(graph, removable) < 0, budget + 1, 1).astype(np.int32)
    upper = sparse.csr_array((limits, tuple(graph.edges.T.astype(np.int32))), (n, n))
    capacities, cuts = upper + upper.T, []
    for u, v in pairs[hopeful].tolist():
        result = maximum_flow(capacities, u, v)
        if 0 < result.flow_value <= budget:
            inside = np.zeros(n, dtype=bool)
            inside[breadth_first_order(capacities - result.flow, u, True, False)] = True
            cuts.append(removable[inside[removable[:, 0]] != inside[removable[:, 1]]])
    return cuts
