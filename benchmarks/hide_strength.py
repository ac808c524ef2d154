"""Compare `linkgame.hide` with plain simulated annealing, which shares no code with it.

    LINKGAME_DATA=path/to/networks python benchmarks/hide_strength.py [NETWORK ...]

Both maximise the best rank that any link keeps under the paper's eleven predictors and pa.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components

import linkgame
from linkgame.files import ReadOptions, read_network

DATA = Path(os.environ.get("LINKGAME_DATA", "."))
NETWORKS = {
    "gang": Path(__file__).parents[1] / "scenarios" / "gang.csv",
    "montagna": DATA / "Montagna_meetings_edgelist.csv",
    "les-miserables": DATA / "lesmis.graphml",
    "dolphins": DATA / "soc-dolphins.mtx",
    "usair": DATA / "USAir.mat",
}
CASES = [(1, 3), (1, 6), (1, 6), (2, 8), (3, 9), (5, 20)]  # The number of links, and the budget.


def all_scores(adjacency, beta, pairs):
    """The twelve predictors from their dense formulas."""
    u, v = pairs
    degrees, identity = adjacency.sum(axis=1), np.eye(len(adjacency))
    a, b, c = degrees[u], degrees[v], (adjacency @ adjacency)[u, v]
    for weights in 1 / np.log(np.maximum(degrees, 2)), 1 / np.maximum(degrees, 1):
        yield (adjacency * weights @ adjacency)[u, v]
    for below in 1, a + b - c, (a + b) / 2, np.sqrt(a * b), np.minimum(a, b), np.maximum(a, b):
        yield c / np.maximum(below, 1)
    yield c / np.maximum(a * b, 1)
    yield a * b
    labels = connected_components(adjacency)[1]
    joined = labels[:, None] == labels
    yield np.linalg.inv(identity - beta * adjacency)[u, v] * joined[u, v]
    inverse = np.linalg.inv(np.diag(degrees) - adjacency + joined)
    resistances = inverse[u, u] + inverse[v, v] - 2 * inverse[u, v]
    yield joined[u, v] / (np.maximum((joined @ degrees)[u], 1) * resistances)


def anneal(adjacency, links, budget):
    """The best rank reached by deleting the ends' own edges, leaving every node an edge."""
    rng, steps = np.random.default_rng(0), 3000 if len(adjacency) < 200 else 1500
    rivals = np.argwhere(np.triu(adjacency == 0, 1))
    pairs, observed = np.vstack([links, rivals]).T, without(adjacency, links)
    beta = 0.5 / np.linalg.eigvalsh(observed)[-1]
    edges = np.argwhere(np.triu(observed))
    edges = edges[np.isin(edges, links).any(axis=1)]

    def best_rank(plan):
        attacked, ranks = without(observed, edges[plan]), []
        if (attacked.any(axis=1) < observed.any(axis=1)).any():
            return 0.1
        for scores in all_scores(attacked, beta, pairs):
            top, others = scores[: len(links)].max(), scores[len(links) :]
            above, tied_or_above = others > top * (1 + 1e-9), others >= top * (1 - 1e-9)
            ranks.append(1 + (above.sum() + tied_or_above.sum()) / 2)
        return min(ranks)

    plan = np.zeros(len(edges), dtype=bool)
    best = rank = best_rank(plan)
    for temperature in np.geomspace(0.3, 0.005, steps):
        new, edge = plan.copy(), rng.integers(len(edges))
        new[edge] = not plan[edge]
        if new[edge] and plan.any() and (new.sum() > budget or rng.random() < 0.3):
            new[rng.choice(np.flatnonzero(plan))] = False
        new_rank = best_rank(new)
        if np.log(new_rank / rank) >= temperature * np.log(rng.random()):
            plan, rank, best = new, new_rank, max(best, new_rank)
    return best


def without(adjacency, edges):
    adjacency = adjacency.copy()
    adjacency[edges[:, 0], edges[:, 1]] = adjacency[edges[:, 1], edges[:, 0]] = 0
    return adjacency


def cases(graph):
    """Random links whose ends have at least four edges each."""
    rng = np.random.default_rng(0)
    edges = graph.edges[graph.degrees[graph.edges].min(axis=1) >= 4]
    return [(rng.choice(edges, links, replace=False), budget) for links, budget in CASES]


def main(names):
    print(f"{'network':16}links  budget  annealing      hide  CPU time of hide / annealing")
    for name in names:
        graph = read_network(NETWORKS[name], ReadOptions()).graph
        for links, budget in cases(graph):
            named = [[graph.labels[end] for end in link] for link in links]
            started = time.process_time()
            annealed = anneal(graph.adjacency.toarray(), links, budget)
            between = time.process_time()
            found = linkgame.hide(NETWORKS[name], named, budget=budget).advice.best_rank
            ratio = (time.process_time() - between) / (between - started)
            print(f"{name:16}{len(links):5}{budget:8}{annealed:11}{found:10}{ratio:8.2f}")


if __name__ == "__main__":
    main(sys.argv[1:] or NETWORKS)
