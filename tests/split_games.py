"""Small games with each kind of negatives, and their ranks from plain loops."""

from itertools import combinations

import networkx as nx
import numpy as np

from oracles import dense_scores

KINDS = ["non-edges", "list", "own list", "endpoints"]


def split_game(seed, kind, two_mode=False, nodes=14, links=4, density=0.35):
    """Keywords for `play`. Lists may hold repeats, edges and targets, in either direction."""
    rng = np.random.default_rng(seed)
    network = nx.empty_graph(nodes)
    if two_mode:
        sides = rng.permutation(nodes) < nodes // 2 - 1
        nx.set_node_attributes(network, dict(enumerate(sides.astype(int).tolist())), "bipartite")
    pairs = rng.permuted(_possible_pairs(network), axis=1)
    edges = rng.permutation(pairs)[: round(density * (1 + two_mode / 2) * len(pairs))].tolist()
    network.add_edges_from(edges)
    negatives = {
        "non-edges": None,
        "list": rng.choice(pairs, 25).tolist(),
        "own list": rng.choice(pairs, (links, 9)),
        "endpoints": "endpoints",
    }
    targets = list(map(tuple, edges[:links]))
    return {"network": network, "targets": targets, "negatives": negatives[kind]}


def negatives_of(game):
    """For each target, the pairs that it is ranked against."""
    network, given, targets = game["network"], game["negatives"], game["targets"]
    free = [pair for pair in _possible_pairs(network) if not network.has_edge(*pair)]
    if isinstance(given, str):
        return [[pair for pair in free if set(pair) & set(target)] for target in targets]
    return given.tolist() if isinstance(given, np.ndarray) else [given or free] * len(targets)


def expected_ranks(game, predictor, removed=()):
    """In the order in which the targets are listed. `removed` are pairs of labels."""
    adjacency = nx.to_numpy_array(game["network"], range(len(game["network"])))
    for u, v in [*game["targets"], *removed]:
        adjacency[int(u), int(v)] = adjacency[int(v), int(u)] = 0
    scores = dense_scores(predictor, adjacency, beta=0.05)
    scores[np.abs(scores) < 1e-15] = 0
    ranks = []
    for target, negatives in zip(game["targets"], negatives_of(game), strict=True):
        own, others = scores[target], scores[tuple(np.transpose(negatives))]
        tied = np.abs(others - own) <= 1e-9 * own
        ranks.append(1 + ((others > own) & ~tied).sum() + tied.sum() / 2)
    return np.array(ranks)


def every_attack(game, budget):
    edges = list(nx.restricted_view(game["network"], [], game["targets"]).edges)
    return [attack for size in range(budget + 1) for attack in combinations(edges, size)]


def _possible_pairs(network):
    sides = nx.get_node_attributes(network, "bipartite")
    return [(u, v) for u, v in combinations(network, 2) if not sides or sides[u] != sides[v]]
