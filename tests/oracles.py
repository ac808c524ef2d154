"""Slow, plain answers to test against, and small random games to ask them about."""

from itertools import combinations

import networkx as nx
import numpy as np

from linkgame import Graph, View

CND = ["cn", "aa", "ra"]
WCN = ["jaccard", "sorensen", "salton", "hpi", "hdi", "lhn"]
LOCAL = CND + WCN


def dense_scores(name, adjacency, beta=None):
    """Every pair's score from the textbook formula on a dense matrix."""
    n = len(adjacency)
    degrees = adjacency.sum(axis=1)
    a, b, c = degrees[:, None], degrees[None, :], adjacency @ adjacency
    if name == "pa":
        return a * b
    if name == "katz":
        return np.linalg.inv(np.eye(n) - beta * adjacency) - np.eye(n)
    if name == "ra3":
        discounted = adjacency / np.sqrt(np.maximum(a, 1) * np.maximum(b, 1))
        return adjacency @ discounted @ adjacency
    if name == "act":
        times = commute_times(adjacency)
        return np.divide(1, times, out=np.zeros((n, n)), where=times > 0)
    if name in ("pagerank", "simrank"):
        return {"pagerank": rooted_pagerank, "simrank": simrank}[name](adjacency)
    if name in CND:
        d = np.maximum(degrees, 2)
        return adjacency * {"cn": d**0, "aa": 1 / np.log(d), "ra": 1 / d}[name] @ adjacency
    denominator = {
        "jaccard": a + b - c,
        "sorensen": (a + b) / 2,
        "salton": np.sqrt(a * b),
        "hpi": np.minimum(a, b),
        "hdi": np.maximum(a, b),
        "lhn": a * b,
    }[name]
    return np.divide(c, denominator, out=np.zeros((n, n)), where=c > 0)


def rooted_pagerank(adjacency, alpha=0.85):
    steps = adjacency / np.maximum(adjacency.sum(axis=1, keepdims=True), 1)
    visits = (1 - alpha) * np.linalg.inv(np.eye(len(steps)) - alpha * steps)
    return visits + visits.T


def simrank(adjacency, decay=0.8):
    """The defining equations as one linear system, with an unknown for each ordered pair."""
    n = len(adjacency)
    steps = adjacency / np.maximum(adjacency.sum(axis=1, keepdims=True), 1)
    same = np.eye(n).ravel()
    system = np.eye(n * n) - decay * (1 - same)[:, None] * np.kron(steps, steps)
    return np.linalg.solve(system, same).reshape(n, n)


def commute_times(adjacency):
    times = np.full(adjacency.shape, np.inf)
    for component in nx.connected_components(nx.from_numpy_array(adjacency)):
        block = np.ix_(sorted(component), sorted(component))
        part = adjacency[block]
        inverse = np.linalg.inv(np.diag(part.sum(axis=1)) - part + 1 / len(part))
        own = np.diag(inverse)
        times[block] = part.sum() * (own[:, None] + own[None, :] - 2 * inverse)
    return times


def dense(graph, removed=()):
    adjacency = graph.adjacency.toarray()
    for u, v in removed:
        adjacency[u, v] = adjacency[v, u] = 0
    return adjacency


def legal_attacks(view, budget):
    edges = view.removable.tolist()
    for size in range(budget + 1):
        yield from combinations(edges, size)


def dense_similarity(view, removed=()):
    beta = getattr(view.predictor, "beta", None)
    scores = dense_scores(view.predictor.name, dense(view.graph, removed), beta)
    return view.weights @ scores[tuple(view.targets.T)]


def least_similarity(view, budget, similarity=dense_similarity):
    """The optimum over every legal attack, by brute force."""
    return min(similarity(view, removed) for removed in legal_attacks(view, budget))


class ListedRivals:
    sample_size = sizes = None

    def __init__(self, graph, links, predictor):
        taken = {tuple(pair) for pair in [*graph.edges.tolist(), *links.tolist()]}
        pairs = [pair for pair in combinations(range(len(graph)), 2) if pair not in taken]
        self.pairs = np.array(pairs, dtype=int).reshape(-1, 2)
        self.graph, self.predictor = graph, predictor

    def __len__(self):
        return len(self.pairs)

    def all_pairs(self):
        return self.pairs

    def sample(self, size, rng):
        return self.pairs[rng.integers(len(self), size=size)]

    def ranks(self, scores, graph=None):
        rivals = np.sort(self.predictor.score(graph or self.graph, self.pairs))
        scores = np.asarray(scores, dtype=float)
        below = np.searchsorted(rivals, scores - 1e-9 * abs(scores), side="left")
        not_above = np.searchsorted(rivals, scores + 1e-9 * abs(scores), side="right")
        return 1 + len(rivals) - (below + not_above) / 2

    link_ranks = ranks

    def of_links(self, links):
        return self


def make_view(graph, targets, predictor, weights=None, removable=None, seed=0, rivals=True):
    """An attacker's view in which every target is a link and only the edges were queried."""
    targets = np.sort(np.array(targets).reshape(-1, 2), axis=1)
    graph = graph.without(targets[graph.edge_numbers(targets) >= 0])
    predictor = predictor.fit(graph, np.random.default_rng(seed))
    return View(
        graph=graph,
        targets=targets,
        weights=np.ones(len(targets)) if weights is None else np.array(weights, dtype=float),
        links=np.ones(len(targets), dtype=bool),
        removable=graph.edges if removable is None else np.array(removable).reshape(-1, 2),
        predictor=predictor,
        rng=np.random.default_rng(seed),
        top=len(targets),
        rivals=ListedRivals(graph, targets, predictor) if rivals else None,
    )


def random_view(seed, predictor, nodes=8, targets=3, group=None, weighted=True):
    """A small game with shared endpoints; by turns with rules and with disconnected parts."""
    rng = np.random.default_rng(seed)
    pairs = np.array(list(combinations(range(nodes), 2)))
    if group:
        hidden = np.array(list(combinations(sorted(rng.choice(nodes, group, replace=False)), 2)))
    else:
        among_few = pairs[pairs.max(axis=1) < max(5, targets)]
        hidden = rng.choice(among_few, targets, replace=False)
    keep = rng.random(len(pairs)) < rng.uniform(0.35, 0.75)
    if seed % 4 == 3:
        side = rng.random(nodes) < 0.25
        keep &= side[pairs[:, 0]] == side[pairs[:, 1]]
    graph = Graph(pairs[keep], nodes)
    graph = graph.without(hidden[graph.edge_numbers(hidden) >= 0])
    removable = graph.edges[rng.random(len(graph.edges)) < (0.7 if seed % 2 else 1)]
    weights = rng.choice([0.5, 1, 3], len(hidden)) if weighted else None
    return make_view(graph, hidden, predictor, weights, removable, seed)
