"""Print the tables of docs/local-attackers.md: how near approx-local and optimal come to a proof.

LINKGAME_DATA=path/to/networks python benchmarks/local_optimum.py
"""

import os
from pathlib import Path

import networkx as nx
import numpy as np

import linkgame

LOCAL = ["cn", "aa", "ra", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn"]
GAME = {"attackers": ["approx-local", "optimal"], "budgets": [60]}


def gap(played):
    """The attack's similarity minus its bound, as a share of the similarity before the attack."""
    return max(played.after.similarity - played.bound.similarity, 0) / played.before.similarity


def rounds_of(results, attacker):
    return [played for played in results.rounds if played.attacker == attacker]


def random_links(network):
    print("metric | approx-local | optimal | proven optimal | largest gap | median seconds")
    for metric in LOCAL:
        results = linkgame.play(network=network, targets=20, predictors=[metric], trials=10, **GAME)
        greedy, best = (rounds_of(results, attacker) for attacker in GAME["attackers"])
        cells = [
            *(f"{np.mean([r.similarity_reduction for r in each]):.1%}" for each in (greedy, best)),
            str(sum(played.bound.optimal for played in best)),
            f"{max(map(gap, best)):.2%}",
            f"{np.median([played.seconds.attack for played in best]):.2f}",
        ]
        print(metric, *cells, sep=" | ", flush=True)


def groups(network):
    metrics, rng = ["ra", "sorensen", "lhn"], np.random.default_rng(0)
    print("\nmembers", *(f"{metric}: gap (approx-local, optimal)" for metric in metrics), sep=" | ")
    for size in (5, 10, 20):
        center = rng.choice(sorted(node for node, degree in network.degree if degree >= size))
        group = [center, *rng.choice(sorted(network[center]), size - 1, replace=False)]
        targets = {"group": list(map(str, group))}
        results = linkgame.play(network=network, targets=targets, predictors=metrics, **GAME)
        both = zip(*(rounds_of(results, attacker) for attacker in GAME["attackers"]), strict=True)
        cells = [
            f"{gap(best):.1%} ({greedy.similarity_reduction:.0%}, {best.similarity_reduction:.0%})"
            for greedy, best in both
        ]
        print(size, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    if "LINKGAME_DATA" not in os.environ:
        raise SystemExit("Set LINKGAME_DATA to the folder that holds 1684.edges.")
    facebook = nx.read_edgelist(Path(os.environ["LINKGAME_DATA"], "1684.edges"))
    random_links(facebook)
    groups(facebook)
