"""How often the 95% intervals of a sample of columns hold the exact value.

    python benchmarks/interval_coverage.py NETWORK [SAMPLES [COLUMNS]]

The network must be small enough to rank exactly. Each predictor is attacked by `evade` and by
`random-del`, and the same rankings are then estimated from many independent samples.
"""

import sys
from dataclasses import replace

import numpy as np

import linkgame
from linkgame.api.play import assemble
from linkgame.board.setup import set_up
from linkgame.linear.importance import centrality, conductance
from linkgame.players.capabilities import ColumnPlan
from linkgame.ranking.intervals import auc_drop_interval, auc_interval, rank_intervals
from linkgame.ranking.rankers import PlainRanker

PLAY = {"attackers": ["evade", "random-del"], "budgets": [40], "ranking": "exact"}


class Table(linkgame.Predictor):
    """All scores on one graph, computed once for all samples."""

    def __init__(self, fitted, graph):
        self._scores = fitted.score_rows(graph, np.arange(len(graph)))

    def score(self, graph, pairs):
        return self._scores[pairs[:, 0], pairs[:, 1]]

    def score_rows(self, graph, rows):
        return self._scores[rows]


def coverage(network, name, samples, columns):
    """For each kind of interval, the share that hold the exact value, and their mean width."""
    game = {"network": network, "targets": 20, "predictors": [name], **PLAY}
    scenario = assemble(
        {}, None, network, {"targets": {"random": 20}}, PLAY | {"predictors": [name]}
    )
    board = set_up(scenario, 0)
    graph, numbers = board.observed, {label: i for i, label in enumerate(board.observed.labels)}
    attacks = [
        np.array([[numbers[end] for end in edge] for edge in played.removed])
        for played in linkgame.play(**game).rounds
    ]
    fitted = scenario.predictors[0].player.fit(graph, np.random.default_rng(0))
    graphs = [graph, *map(graph.without, attacks)]
    cases = [(Table(fitted, each), each) for each in graphs]
    exact = PlainRanker(board, fitted, lambda _: fitted, attacks, None, 1)
    truths = [exact.rank(*case) for case in cases]
    # These are the plans for a large core, where the intervals are widest.
    importance = conductance(graph) if name == "act" else centrality(fitted._base.system)
    plan = ColumnPlan(columns=columns, importance=lambda: importance, whole=name != "act")

    found = {"AUC": [], "drop": [], "rank": []}
    for sample in range(samples):
        ranker = replace(exact, board=replace(board, seed=sample), sample_size=1, column_plan=plan)
        rankings = [ranker.rank(*case) for case in cases]
        for ranking, truth in zip(rankings, truths, strict=True):
            found["AUC"].append((*auc_interval(ranking), truth.links.auc))
            found["rank"].extend(np.column_stack([rank_intervals(ranking), truth.ranks]))
        for ranking, truth in zip(rankings[1:], truths[1:], strict=True):
            drop = truths[0].links.auc - truth.links.auc
            found["drop"].append((*auc_drop_interval(rankings[0], ranking), drop))
    return {kind: _summary(*np.transpose(rows)) for kind, rows in found.items()}


def _summary(low, high, truth):
    return float(np.mean((low <= truth) & (truth <= high))), float(np.mean(high - low))


def report(network, samples=100, columns=300):
    for name in ["katz", "pagerank", "act"]:
        found = coverage(network, name, samples, columns).items()
        parts = [f"{kind} {share:.1%} (width {width:.2g})" for kind, (share, width) in found]
        yield f"{name}: {', '.join(parts)}"


if __name__ == "__main__":
    for line in report(sys.argv[1], *map(int, sys.argv[2:])):
        print(line, flush=True)
