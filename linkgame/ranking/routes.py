"""Tally all candidate pairs on one graph, by the fastest route that the predictor offers."""

import numpy as np

from linkgame.board.candidates import Candidates
from linkgame.graph import Graph, Ints, read_only
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.bins import Bins
from linkgame.ranking.local import Request, tally_local
from linkgame.ranking.scores import finite, score, shaped

BLOCK_CELLS = 1_000_000
_LARGEST_SAMPLE = 200_000


def sample_size(
    predictor: Predictor, graph: Graph, candidates: Candidates, ranking: str, sample: int | None
) -> int | None:
    """How many candidate pairs to draw, or None to rank them all."""
    if ranking == "exact" or not len(candidates):
        return None
    affordable = predictor.affordable_pairs(graph)
    if ranking == "auto" and (len(candidates) <= affordable or capabilities(predictor).has_formula):
        return None
    return sample or max(1, int(min(affordable, _LARGEST_SAMPLE)))


def tally_all(
    predictor: Predictor, graph: Graph, candidates: Candidates, bins: Bins, threads: int
) -> Ints:
    can = capabilities(predictor)
    if can.is_local:
        return tally_local(graph, candidates, Request(can, bins), threads)
    if can.degree_score:
        return _by_degree_classes(predictor, graph, candidates, bins)
    return _by_rows(predictor, graph, candidates, bins)


def _by_degree_classes(
    predictor: Predictor, graph: Graph, candidates: Candidates, bins: Bins
) -> Ints:
    sizes = np.bincount(graph.degrees)
    degrees = np.flatnonzero(sizes)
    examples = np.zeros(len(sizes), dtype=np.int64)
    examples[graph.degrees] = np.arange(len(graph))
    classes = np.searchsorted(degrees, np.arange(len(sizes)))[graph.degrees]

    u, v = candidates.excluded.edges.T
    excluded = np.bincount(classes[u] * len(degrees) + classes[v], minlength=len(degrees) ** 2)
    excluded = excluded.reshape(len(degrees), -1)
    ordered = np.outer(sizes[degrees], sizes[degrees]) - np.diag(sizes[degrees])
    ordered -= excluded + excluded.T
    cells = np.argwhere(ordered)
    scores = score(predictor, graph, examples[degrees[cells]])
    return bins.tally(scores, ordered[ordered > 0]) // 2


def _by_rows(predictor: Predictor, graph: Graph, candidates: Candidates, bins: Bins) -> Ints:
    n, score_rows = len(graph), capabilities(predictor).score_rows
    tally = bins.tally(np.zeros(0))
    step = max(1, BLOCK_CELLS // n)
    for start in range(0, n, step):
        rows = read_only(np.arange(start, min(start + step, n)))
        mask = candidates.mask(rows)
        block = score_rows(graph, rows) if score_rows else None
        if block is None:
            scores = score(predictor, graph, np.argwhere(mask) + np.array([start, 0]))
        else:
            scores = finite(shaped(block, mask.shape, "score_rows")[mask], "score_rows")
        tally += bins.tally(scores)
    return tally
