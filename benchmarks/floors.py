"""Print how far the proven floors lie below the lowest AUC that an attack reaches.

    LINKGAME_DATA=path/to/networks python benchmarks/floors.py [SETTING ...]

The attacks are those of evade and of the proofs. Each cell is the largest gap over the trials and
budgets of its setting. The last two columns are the mean seconds for one certificate.
"""

import argparse
import os
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np

import linkgame

PREDICTORS = ["cn", "aa", "ra", "jaccard", "salton", "hpi", "lhn", "katz"]


def data(name):
    if "LINKGAME_DATA" not in os.environ:
        raise SystemExit(f"Set LINKGAME_DATA to the folder that holds {name}.")
    return Path(os.environ["LINKGAME_DATA"]) / name


def random_links(network, trials):
    yield {"network": network, "targets": 20, "budgets": [60], "trials": trials}


def groups(network, size, budget, trials):
    """Each group is a random node and some of its neighbours."""
    for seed in range(trials):
        rng = np.random.default_rng(seed)
        center = rng.choice(sorted(node for node, degree in network.degree if degree >= size))
        group = [center, *rng.choice(sorted(network[center]), size - 1, replace=False)]
        yield {"network": network, "targets": {"group": list(map(str, group))}, "budgets": [budget]}


def ego_network(ego):
    whole = nx.read_edgelist(data("facebook_combined.txt"))
    return nx.Graph(whole.subgraph(whole[ego]))


SETTINGS = {
    "1684": lambda trials: random_links(data("1684.edges"), trials),
    "ego-107": lambda trials: random_links(ego_network("107"), trials),
    "ego-3437": lambda trials: random_links(ego_network("3437"), trials),
    "ego-0": lambda trials: random_links(ego_network("0"), trials),
    "usair": lambda trials: random_links(data("USAir.mat"), trials),
    "gang": lambda trials: [{"scenario": "gang"}],
    "lesmis-groups": lambda trials: groups(nx.les_miserables_graph(), 5, 10, trials),
    "1684-groups": lambda trials: groups(nx.read_edgelist(data("1684.edges")), 8, 60, trials),
}


def measure(games, predictors):
    """The largest gap of each predictor, then the mean seconds for a local metric and for katz."""
    gaps, seconds = defaultdict(list), defaultdict(list)
    for game in games:
        results = linkgame.play(**game, predictors=predictors, attackers=["evade"], certify=True)
        if results.uncertified:
            raise SystemExit(results.uncertified[0].reason)
        for proof in results.certificates:
            cell = (proof.trial, proof.predictor, proof.budget)
            rounds = [r for r in results.rounds if (r.trial, r.predictor, r.budget) == cell]
            gaps[proof.predictor].append(min(r.after.auc for r in rounds) - proof.auc_floor)
            seconds[proof.predictor == "katz"].append(proof.seconds)
    return [f"{max(gaps[predictor]):.4f}" for predictor in predictors] + [
        f"{np.mean(seconds[is_katz]):.1f}" if seconds[is_katz] else "-" for is_katz in (False, True)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("settings", nargs="*", metavar="SETTING")
    parser.add_argument("--trials", type=int, default=2)
    parser.add_argument("--predictors", nargs="+", default=PREDICTORS)
    arguments = parser.parse_args()
    if unknown := set(arguments.settings) - set(SETTINGS):
        parser.error(f"no setting {min(unknown)!r}; choose from {', '.join(SETTINGS)}")
    header = ["setting", *(f"`{name}`" for name in arguments.predictors), "s, local", "s, `katz`"]
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for name in arguments.settings or SETTINGS:
        cells = measure(SETTINGS[name](arguments.trials), arguments.predictors)
        print(f"| {' | '.join([name, *cells])} |", flush=True)


if __name__ == "__main__":
    main()
