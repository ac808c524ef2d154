"""SimRank."""

from dataclasses import dataclass
from functools import lru_cache
from numbers import Real

import numpy as np
from scipy import sparse

from linkgame import Capabilities, DeletionModel, Graph, InputError, Predictor
from linkgame_builtin.arrays import Bools, Floats, Ints

_TOLERANCE = 1e-7
_BLOCK_NODES = 100
_SEARCHED_EXACTLY = 100_000  # nodes × edges
_MOST_NODES, _MOST_NODES_TIMES_EDGES = 5000, 100_000_000


@dataclass(frozen=True)
class SimRank(Predictor):
    """SimRank: `decay` times the mean score between the two nodes' neighbours, with s(u, u) = 1.

    It iterates on a dense matrix, so it refuses large graphs. Source: Jeh and Widom (2002).

    >>> SimRank().score(Graph([(0, 1), (1, 2)], 4), [(0, 2), (0, 3)]).round(9).tolist()
    [0.8, 0.0]
    """

    name = "simrank"
    decay: float = 0.8

    def __post_init__(self) -> None:
        if not (isinstance(self.decay, Real) and 0 < self.decay < 1):
            raise InputError(f"simrank's decay must lie between 0 and 1, not {self.decay!r}.")

    def validate(self, graph: Graph) -> None:
        nodes, edges = len(graph), len(graph.edges)
        if nodes > _MOST_NODES or nodes * edges > _MOST_NODES_TIMES_EDGES:
            raise InputError(
                f"This graph of {nodes:,} nodes and {edges:,} edges is too large for simrank, "
                f"which takes up to {_MOST_NODES:,} nodes and {_MOST_NODES_TIMES_EDGES:,} for "
                "nodes × edges. Use pagerank or katz instead."
            )

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        self.validate(graph)
        u, v = np.reshape(pairs, (-1, 2)).T
        return _similarities(graph, self.decay)[u, v]

    def score_rows(self, graph: Graph, rows: Ints) -> Floats:
        return _similarities(graph, self.decay)[rows]

    def declare_capabilities(self) -> Capabilities:
        return Capabilities(deletion_model=lambda *problem: _Model(self, *problem))


@lru_cache(maxsize=2)
def _similarities(graph: Graph, decay: float) -> Floats:
    walk = sparse.diags_array(decay**0.5 / np.maximum(graph.degrees, 1)) @ graph.adjacency
    scores, sizes = np.zeros(walk.shape), np.bincount(graph.components)
    # Components do not affect each other, so iterate on blocks of whole components.
    blocks = sizes.cumsum()[graph.components] // _BLOCK_NODES
    for block in np.unique(blocks):
        nodes = np.flatnonzero(blocks == block)
        scores[np.ix_(nodes, nodes)] = _fixed_point(walk[nodes][:, nodes])
    return scores


def _fixed_point(walk: sparse.csr_array) -> Floats:
    scores, change = np.eye(walk.shape[0]), 1.0
    walk = walk.toarray() if len(scores) < _BLOCK_NODES else walk
    while change > _TOLERANCE:
        scores, previous = walk @ (walk @ scores).T, scores
        np.fill_diagonal(scores, 1)
        change = (scores - previous).max()
    return (scores + scores.T) / 2


class _Model(DeletionModel):
    def __init__(self, predictor: SimRank, graph: Graph, pairs: Ints, edges: Ints) -> None:
        super().__init__(predictor.score, graph, pairs, edges)
        self.predictor = predictor

    def approximation(self) -> DeletionModel:
        if len(self.graph) * len(self.graph.edges) <= _SEARCHED_EXACTLY:
            return self
        return _OneStep(self.predictor, self.graph, self.pairs, self.edges)


class _OneStep(_Model):
    """One step of the iteration on the attacked graph, from the scores before the attack."""

    def scores(self, plans: Bools) -> Floats:
        before = _similarities(self.graph, self.predictor.decay)
        scores = np.empty((len(plans), len(self.pairs)))
        for column, (u, v) in enumerate(self.pairs):
            kept_u, kept_v = self.kept_neighbors(plans, u), self.kept_neighbors(plans, v)
            between = before[np.ix_(self.graph.neighbors(u), self.graph.neighbors(v))]
            sums = (kept_u @ between * kept_v).sum(axis=1)
            scores[:, column] = sums / np.maximum(kept_u.sum(axis=1) * kept_v.sum(axis=1), 1)
        return self.predictor.decay * scores

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        return 60 * len(self.pairs), 1 + float(self.graph.degrees[self.pairs].sum()) / 100
