"""Measure the figures of docs/learned.md. It needs the package linkgame-torch.

    LINKGAME_DATA=path/to/networks python benchmarks/learned.py [PART ...]

The parts are frozen, retrained, auc, memory and embedding. Times are CPU seconds.
"""

import os
import resource
import sys
from pathlib import Path
from statistics import fmean
from time import process_time

import networkx as nx
import numpy as np
from linkgame_torch import Pgd
from scipy import sparse

import linkgame
from linkgame.results.learned import pooled_noise
from linkgame_builtin.attackers.evade import Evade

DATA = Path(os.environ.get("LINKGAME_DATA", "."))


class LowestDegrees(linkgame.Attacker):
    """Cut off the links' ends in the order of their degrees."""

    name = "lowest degrees"

    def attack(self, view, budget):
        ends, deleted = np.unique(view.targets), np.zeros(len(view.removable), dtype=bool)
        for end in ends[np.argsort(view.graph.degrees[ends], kind="stable")]:
            if (more := deleted | (view.removable == end).any(axis=1)).sum() <= budget:
                deleted = more
        return view.removable[deleted]


class Timed(linkgame.Attacker):
    def __init__(self, attacker):
        self.name, self._attacker, self._seconds = attacker.name, attacker, []

    def cannot_aim(self, view):
        return None if view.capabilities.edge_gradients else "Only gae is measured."

    def attack(self, view, budget):
        started = process_time()
        edges = self._attacker.attack(view, budget)
        self._seconds.append(process_time() - started)
        return edges

    def __str__(self):
        return f"{self.name} {fmean(self._seconds):.1f} s"


def cora_without_features():
    arrays = np.load(DATA / "cora.npz")
    return sparse.csr_array(tuple(arrays[f"adj_{part}"] for part in ("data", "indices", "indptr")))


def drops(title, network, retrain):
    evade, pgd = Timed(Evade()), Timed(Pgd())
    transfer = {"use": "evade", "assume": "ra", "label": "evade assuming ra"}
    results = linkgame.play(
        network=network,
        targets=20,
        predictors=[{"use": "gae", "retrain": retrain}, "ra"],
        attackers=[transfer, LowestDegrees(), "isolate", evade, pgd],
        budgets=[60],
        trials=5,
    )
    assert not results.failed, results.failed[0].error
    rows = [row for row in results.summary if row.predictor == "gae"]
    noise = pooled_noise(results, "gae")
    print(f"{title}: AUC {rows[0].before.auc.mean:.3f}, noise {noise and round(noise, 3)}")
    print("  " + ", ".join(f"{row.attacker} {row.auc_drop.mean:.3f}" for row in rows))
    print(f"  {evade}, {pgd}", flush=True)


def frozen():
    drops("frozen, USAir", DATA / "USAir.mat", False)
    drops("frozen, Cora", DATA / "cora.npz", False)


def retrained():
    drops("retrained, USAir", DATA / "USAir.mat", True)
    drops("retrained, Cora", DATA / "cora.npz", True)
    drops("retrained, Cora without features", cora_without_features(), True)


def auc():
    game = {"attackers": ["random-del"], "budgets": [0], "targets": 100, "trials": 5}
    gae = {"use": "gae", "retrain": False}
    (row,) = linkgame.play(network=DATA / "cora.npz", predictors=[gae], **game).summary
    print(f"gae on Cora, 100 links: AUC {row.before.auc.mean:.3f}")


def memory():
    """Run this part alone, since the peak is that of the whole process."""
    network = nx.powerlaw_cluster_graph(20_000, 5, 0.5, seed=0)
    game = {"targets": 20, "attackers": ["pgd"], "budgets": [60]}
    gae = {"use": "gae", "retrain": False}
    (played,) = linkgame.play(network=network, predictors=[gae], **game).rounds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, otherwise KiB
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"pgd on 20,000 invented nodes: AUC drop {played.auc_drop:.3f}, {peak / 1e9:.2f} GB")


def embedding():
    seconds = []

    def deepwalk(graph, seed):
        """Factorise how often nodes meet on random walks, as DeepWalk and node2vec do."""
        started, rng, n = process_time(), np.random.default_rng(seed), len(graph)
        steps = nx.to_scipy_sparse_array(graph) + sparse.eye_array(n, format="csr")
        walks = [np.arange(n).repeat(80)]
        for _ in range(80):
            walks.append(steps.indices[rng.integers(*steps.indptr[[walks[-1], walks[-1] + 1]])])
        walks = np.array(walks, dtype=np.int64)
        met = sum(
            np.bincount((walks[:-d] * n + walks[d:]).ravel(), None, n * n) for d in range(1, 11)
        )
        met = met.reshape(n, n) + met.reshape(n, n).T
        lift = met * met.sum() / np.outer(met.sum(axis=0), met.sum(axis=0))
        values, vectors = np.linalg.eigh(np.log(np.maximum(lift, 1)))
        seconds.append(process_time() - started)
        return vectors[:, -32:] * np.sqrt(values[-32:].clip(0))

    started = process_time()
    results = linkgame.evaluate(DATA / "USAir.mat", [linkgame.EmbeddingPredictor(deepwalk)])
    case = results.verdict.worst_cases[-1]
    print(
        f"evaluate on USAir: {len(seconds)} trainings in {sum(seconds):.0f} s, and "
        f"{process_time() - started - sum(seconds):.0f} s for the rest. "
        f"AUC {case.auc_before.mean:.3f} to {case.auc_after.mean:.3f}"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (memory, frozen, retrained, auc, embedding)}
    for name in sys.argv[1:] or parts:
        parts[name]()
