"""Count the negatives that lie above some scores or tie with them, whatever the negatives are."""

import numpy as np

from linkgame.board.candidates import AtEndpoints
from linkgame.board.negatives import ListedPairs, Negatives
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.predictor import Predictor
from linkgame.ranking.bins import Bins, tie_range
from linkgame.ranking.endpoints import scores_at_ends
from linkgame.ranking.routes import tally_all
from linkgame.ranking.scores import listed_scores


def above_and_tied(
    predictor: Predictor, graph: Graph, negatives: Negatives, scores: Floats, threads: int
) -> tuple[Ints, Ints]:
    """If each target has its own negatives, the last axis of `scores` runs over the targets."""
    if isinstance(negatives, ListedPairs):
        return among_listed(negatives, listed_scores(predictor, graph, negatives), scores)
    if isinstance(negatives, AtEndpoints):
        return _at_endpoints(predictor, graph, negatives, scores)
    bins = Bins(scores.ravel())
    return _shaped(bins, tally_all(predictor, graph, negatives, bins, threads), scores)


def among_listed(listed: ListedPairs, values: Floats, scores: Floats) -> tuple[Ints, Ints]:
    """The same, given the `values` that the listed pairs score."""
    if not listed.per_target:
        bins = Bins(scores.ravel())
        return _shaped(bins, bins.tally(values), scores)
    limits = np.array(tie_range(scores))
    at_least = np.empty(limits.shape, dtype=np.int64)
    for target, run in enumerate(np.split(values, listed.starts[1:-1])):
        at_least[..., target] = _at_least(run, None, limits[..., target])
    return at_least[1], at_least[0] - at_least[1]


def _at_endpoints(
    predictor: Predictor, graph: Graph, negatives: AtEndpoints, scores: Floats
) -> tuple[Ints, Ints]:
    order = np.argsort(negatives.targets, axis=None, kind="stable")
    ends, firsts = np.unique(negatives.targets.ravel()[order], return_index=True)
    rows = scores_at_ends(predictor, graph, negatives.partners, ends)
    limits = np.array(tie_range(scores))
    at_least = np.zeros(limits.shape, dtype=np.int64)
    for targets, row in zip(np.split(order // 2, firsts[1:]), rows, strict=True):
        at_least[..., targets] += _at_least(*row, limits[..., targets])
    return at_least[1], at_least[0] - at_least[1]


def _at_least(values: Floats, repeats: Ints | None, limits: Floats) -> Ints:
    if repeats is None:
        return len(values) - np.searchsorted(np.sort(values), limits)
    order = np.argsort(values)
    below = np.append(0, np.cumsum(repeats[order]))
    counts: Ints = below[-1] - below[np.searchsorted(values[order], limits)]
    return counts


def _shaped(bins: Bins, tally: Ints, scores: Floats) -> tuple[Ints, Ints]:
    above, tied = bins.above_and_tied(tally, scores.ravel())
    return above.reshape(scores.shape), tied.reshape(scores.shape)
