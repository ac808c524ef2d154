"""The CPU time of `evade` against `ra` with a test set of 4,000 links, for each kind of negatives.

Run it with LINKGAME_DATA set to a folder that holds SNAP's cit-HepTh.txt.gz.
"""

import os
from pathlib import Path
from time import process_time

import numpy as np

import linkgame
from linkgame.files import read_network

LINKS, OWN_NEGATIVES, SHARED_NEGATIVES, BUDGET = 4000, 500, 100_000, 60


def main() -> None:
    graph = read_network(Path(os.environ["LINKGAME_DATA"]) / "cit-HepTh.txt.gz").graph
    rng = np.random.default_rng(0)
    test, train = np.split(rng.permutation(graph.edges), [LINKS])
    own = rng.integers(len(graph), size=(LINKS, OWN_NEGATIVES, 2))
    own[:, ::2, 0], own[:, 1::2, 0] = test[:, :1], test[:, 1:]
    kinds = {
        "all non-edges": None,
        "one list": rng.integers(len(graph), size=(SHARED_NEGATIVES, 2)),
        "a list for each link": own,
        "endpoints": "endpoints",
    }
    for kind, negatives in kinds.items():
        started = process_time()
        (played,) = linkgame.play(
            network=train,
            targets=test,
            unknown="add",
            negatives=negatives,
            predictors=["ra"],
            attackers=["evade"],
            budgets=[BUDGET],
        ).rounds
        print(f"{kind}: {process_time() - started:.1f} s, AUC drop {played.auc_drop:.4f}")


if __name__ == "__main__":
    main()
