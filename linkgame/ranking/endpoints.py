"""Score the non-edges at single nodes, by the fastest route that the predictor offers."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from linkgame.board.candidates import Partners
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.local import bounded_slices
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.scores import BLOCK_CELLS, finite, row_scores

Row: TypeAlias = tuple[Floats, Ints | None]
"""Some scores, and how many pairs have each. None means one pair each."""


def scores_at_ends(
    predictor: Predictor, graph: Graph, partners: Partners, ends: Ints
) -> Iterator[Row]:
    """For each of the `ends`, the scores of the pairs that it forms with its partners."""
    can = capabilities(predictor)
    route = _local if can.is_local else _by_degree if can.degree_score else _dense
    return route(predictor, graph, partners, ends)


def _dense(predictor: Predictor, graph: Graph, partners: Partners, ends: Ints) -> Iterator[Row]:
    for block in bounded_slices(np.full(len(ends), len(graph)), BLOCK_CELLS):
        scores = row_scores(predictor, graph, ends[block], partners.mask(ends[block]))
        for row in np.split(scores, np.cumsum(partners.counts[ends[block]])[:-1]):
            yield row, None


def _local(predictor: Predictor, graph: Graph, partners: Partners, ends: Ints) -> Iterator[Row]:
    """Only the partners that are two steps away can score other than 0."""
    can, adjacency, degrees = capabilities(predictor), graph.adjacency, graph.degrees
    weights = finite(can.cnd_weight(degrees), "weight") if can.cnd_weight else np.ones(len(graph))
    weighted = sparse.diags_array(weights) @ adjacency
    for block in bounded_slices(1 + (adjacency @ degrees)[ends], BLOCK_CELLS):
        rows = ends[block]
        product = (adjacency[rows] @ weighted).tocoo()
        kept = partners.includes(rows[product.row], product.col)
        places, v, scores = product.row[kept], product.col[kept], product.data[kept]
        if can.wcn_score and not can.cnd_weight:
            scores = can.wcn_score(degrees[rows[places]], degrees[v], scores.astype(np.int64))
            finite(scores, "denominator")
        stops = np.cumsum(np.bincount(places, minlength=len(rows)))
        for row, count in zip(np.split(scores, stops[:-1]), partners.counts[rows], strict=True):
            yield np.append(row, 0), np.append(np.ones(len(row), np.int64), count - len(row))


def _by_degree(predictor: Predictor, graph: Graph, partners: Partners, ends: Ints) -> Iterator[Row]:
    formula = capabilities(predictor).degree_score
    assert formula
    degrees, classes = np.unique(graph.degrees, return_inverse=True)
    for end, counts in zip(ends, partners.class_counts(ends, classes), strict=True):
        present = np.flatnonzero(counts)
        scores = formula(np.full(len(present), graph.degrees[end]), degrees[present])
        yield finite(scores, "score"), counts[present]
