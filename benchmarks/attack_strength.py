"""Print the mean AUC drop of each attacker against each predictor.

    LINKGAME_DATA=path/to/networks python benchmarks/attack_strength.py [SETTING ...]

The settings are facebook, gang, scale-free and small. In the last, evade meets brute force.
"""

import argparse
import os
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np

import linkgame
from linkgame_builtin.evasion.rank_table import ranks_by_row

LOCAL = ["cn", "aa", "ra", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn"]
PREDICTORS = [*LOCAL, "katz", "act"]
PAPERS = ["approx-local", "greedy-katz", "local-act", "greedy-base", "random-del"]
ATTACKERS = ["evade", "greedy", "greedy-act", *PAPERS]


class BruteForce(linkgame.Attacker):
    """Try every attack. All pairs that are neither edges nor targets must be non-edges."""

    name = "brute-force"

    def attack(self, view, budget):
        edges = view.removable
        model = view.deletion_model(edges, np.vstack([view.targets, view.rivals.all_pairs()]))
        choices = [c for size in range(budget + 1) for c in combinations(range(len(edges)), size)]
        plans = np.zeros((len(choices), len(edges)), dtype=bool)
        for plan, choice in zip(plans, choices, strict=True):
            plan[list(choice)] = True
        ranks = ranks_by_row(*np.hsplit(model.scores(plans), [len(view.targets)]))
        return edges[plans[np.argmax(ranks.sum(axis=1))]]


def random_links(network, trials):
    return linkgame.play(
        network=network,
        targets={"random": 20},
        predictors=PREDICTORS,
        attackers=ATTACKERS,
        budgets=[60],
        trials=trials,
    ).rounds


def facebook(trials):
    """1684.edges, 20 random links, k = 60"""
    if "LINKGAME_DATA" not in os.environ:
        raise SystemExit("Set LINKGAME_DATA to the folder that holds 1684.edges.")
    return random_links(Path(os.environ["LINKGAME_DATA"]) / "1684.edges", trials)


def gang(trials):
    """The bundled gang scenario, over all its budgets"""
    return linkgame.play("gang", attackers=[*ATTACKERS, "greedy-cnd"]).rounds


def scale_free(trials):
    """Scale-free graphs of 1,000 nodes with gamma = 2, 20 random links, k = 60"""
    return random_links({"generator": "scale-free", "nodes": 1000, "gamma": 2}, trials)


def small(trials):
    """Clustered graphs of 14 nodes, 3 random links, k = 4"""
    games = (
        linkgame.play(
            network=nx.powerlaw_cluster_graph(14, 3, 0.7, seed=seed),
            targets={"random": 3},
            predictors=PREDICTORS,
            attackers=["evade", BruteForce()],
            budgets=[4],
            seed=seed,
        )
        for seed in range(trials)
    )
    return [played for game in games for played in game.rounds]


SETTINGS = {"facebook": facebook, "gang": gang, "scale-free": scale_free, "small": small}


def print_table(rounds):
    drops = defaultdict(list)
    for played in rounds:
        drops[played.attacker, played.predictor].append(played.auc_drop)
    attackers = list(dict.fromkeys(attacker for attacker, _ in drops))
    print(f"{'':9}" + "".join(f"{attacker:>13}" for attacker in attackers))
    for predictor in PREDICTORS:
        cells = (drops[attacker, predictor] for attacker in attackers)
        means = (f"{np.mean(cell):.3f}" if cell else "-" for cell in cells)
        print(f"{predictor:9}" + "".join(f"{mean:>13}" for mean in means), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("settings", nargs="*", metavar="SETTING")
    parser.add_argument("--trials", type=int, default=10)
    arguments = parser.parse_args()
    if unknown := set(arguments.settings) - set(SETTINGS):
        parser.error(f"no setting {min(unknown)!r}; choose from {', '.join(SETTINGS)}")
    for name in arguments.settings or SETTINGS:
        print(f"\n{SETTINGS[name].__doc__}: mean AUC drop")
        print_table(SETTINGS[name](arguments.trials))


if __name__ == "__main__":
    main()
