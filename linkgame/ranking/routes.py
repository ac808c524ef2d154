"""Tally all negatives on one graph, by the fastest route that the predictor offers."""

import numpy as np

from linkgame.board.candidates import AtEndpoints, Candidates
from linkgame.board.negatives import ListedPairs, Negatives
from linkgame.graph import Graph, Ints
from linkgame.players.capabilities import ColumnPlan
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.bins import Bins
from linkgame.ranking.endpoints import scores_at_ends
from linkgame.ranking.local import Request, tally_local
from linkgame.ranking.scores import BLOCK_CELLS, listed_scores, row_scores, score

_LARGEST_SAMPLE = 200_000


def sample_size(
    predictor: Predictor, graph: Graph, negatives: Negatives, ranking: str, sample: int | None
) -> int | None:
    """How many negatives to draw, or None to rank them all. A list is sampled only on request."""
    is_listed = isinstance(negatives, ListedPairs)
    if ranking == "exact" or (ranking == "auto" and is_listed) or not len(negatives):
        return None
    affordable = predictor.affordable_pairs(graph)
    if ranking == "auto" and (len(negatives) <= affordable or capabilities(predictor).has_formula):
        return None
    return sample or max(1, int(min(affordable, _LARGEST_SAMPLE)))


def column_plan(
    predictor: Predictor, graph: Graph, negatives: Negatives, ranking: str, sample: int | None
) -> ColumnPlan | None:
    """The plan, if a sample of columns replaces one of pairs. A given `sample` means pairs."""
    plan = capabilities(predictor).column_plan
    if sample or not plan or not isinstance(negatives, Candidates):
        return None
    return plan(graph) if sample_size(predictor, graph, negatives, ranking, sample) else None


def tally_all(
    predictor: Predictor, graph: Graph, negatives: Negatives, bins: Bins, threads: int
) -> Ints:
    """The tally of the whole sequence, whichever targets its pairs belong to."""
    can = capabilities(predictor)
    if isinstance(negatives, ListedPairs):
        return bins.tally(listed_scores(predictor, graph, negatives))
    if isinstance(negatives, AtEndpoints):
        ends, uses = np.unique(negatives.targets, return_counts=True)
        rows = zip(scores_at_ends(predictor, graph, negatives.partners, ends), uses, strict=True)
        return sum((used * bins.tally(*row) for row, used in rows), bins.tally(np.zeros(0)))
    assert isinstance(negatives, Candidates)
    if can.is_local and graph.sides is not None:  # A pair across the sides shares no neighbour.
        return bins.with_zeros(bins.tally(np.zeros(0)), len(negatives))
    if can.is_local:
        return tally_local(graph, negatives, Request(can, bins), threads)
    if can.degree_score:
        return _by_degree_classes(predictor, graph, negatives, bins)
    return _by_rows(predictor, graph, negatives, bins)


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
    if graph.sides is not None:
        second = np.bincount(classes[graph.sides], minlength=len(degrees))
        ordered = np.outer(sizes[degrees] - second, second)
        ordered = ordered + ordered.T
    ordered -= excluded + excluded.T
    cells = np.argwhere(ordered)
    scores = score(predictor, graph, examples[degrees[cells]])
    return bins.tally(scores, ordered[ordered > 0]) // 2


def _by_rows(predictor: Predictor, graph: Graph, candidates: Candidates, bins: Bins) -> Ints:
    n = len(graph)
    tally = bins.tally(np.zeros(0))
    step = max(1, BLOCK_CELLS // n)
    for start in range(0, n, step):
        rows = np.arange(start, min(start + step, n))
        tally += bins.tally(row_scores(predictor, graph, rows, candidates.mask(rows)))
    return tally
