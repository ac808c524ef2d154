"""The figures of one ranking, from how many non-edges lie above each target or tie with it."""

from dataclasses import dataclass
from functools import cached_property
from math import fsum

import numpy as np

from linkgame.board.setup import Board
from linkgame.errors import PlayerError
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.bins import Bins
from linkgame.ranking.scores import score, shaped


@dataclass(frozen=True, eq=False)
class Scores:
    """A predictor's scores, on one graph, of the pairs that are not ranked in bulk."""

    targets: Floats
    similarity: float
    links: Floats
    true_edges: Floats | None
    """The target links, then the held-out edges. None if there are too many to score."""
    distances: Floats | None

    @classmethod
    def of(cls, predictor: Predictor, graph: Graph, board: Board, overall: bool = True) -> "Scores":
        targets = score(predictor, graph, board.targets)
        with np.errstate(over="ignore", invalid="ignore"):
            similarity = float(board.weights @ targets)
        if not np.isfinite(similarity):
            raise PlayerError("the weighted sum of the targets' scores overflows.")
        links = targets[board.links]
        true_edges = np.append(links, score(predictor, graph, board.held_out)) if overall else None
        distance = capabilities(predictor).distance
        distances = distance(graph, board.targets) if distance else None
        if distances is not None:
            distances = shaped(distances, targets.shape, "distance")
            if np.isnan(distances).any():
                raise PlayerError("distance gave NaN. Between components it must be infinite.")
        return cls(targets, similarity, links, true_edges, distances)

    @property
    def all(self) -> Floats:
        return np.append(self.targets, [] if self.true_edges is None else self.true_edges)


@dataclass(frozen=True, eq=False)
class RankingMetrics:
    """Some positives ranked among the non-edges. There is at least one of each.

    >>> metrics = RankingMetrics(np.array([5.0, 1.0]), np.array([0, 1]), np.array([0, 2]), 4, top=3)
    >>> metrics.auc, metrics.top_chances.round(2).tolist(), metrics.average_precision
    (0.75, [1.0, 0.33], 0.7)
    """

    scores: Floats
    above: Ints
    tied: Ints
    non_edges: int
    top: int

    @property
    def auc(self) -> float:
        # In whole numbers, so that the order of the positives cannot show in the last digit.
        half_losses = int((2 * self.above + self.tied).sum())
        return 1 - half_losses / (2 * self.non_edges * len(self.scores))

    @property
    def top_chances(self) -> Floats:
        places, peers_tied = self._places_left
        return np.clip(places / (self.tied + peers_tied), 0, 1)

    @property
    def precision(self) -> float:
        return self._share(self.top_chances)

    @property
    def precision_range(self) -> tuple[float, float]:
        places, peers_tied = self._places_left
        last, first = (np.clip(left / peers_tied, 0, 1) for left in (places - self.tied, places))
        return self._share(last), self._share(first)

    @property
    def average_precision(self) -> float:
        found = sum(self._peers)
        return fsum(found / (found + self.above + self.tied)) / len(self.scores)

    @cached_property
    def _peers(self) -> tuple[Ints, Ints]:
        """The positives above each positive, and those tied with it, itself included."""
        bins = Bins(self.scores)
        return bins.above_and_tied(bins.tally(self.scores), self.scores)

    @property
    def _cut(self) -> int:
        return min(self.top, self.non_edges + len(self.scores))

    @property
    def _places_left(self) -> tuple[Ints, Ints]:
        peers_above, peers_tied = self._peers
        return self._cut - self.above - peers_above, peers_tied

    def _share(self, chances: Floats) -> float:
        return fsum(chances) / self._cut


@dataclass(frozen=True, eq=False)
class Ranking:
    """Where the targets stand on one graph."""

    board: Board
    scores: Scores
    bins: Bins
    tally: Ints
    sample: Floats | None = None
    """The scores of the non-edges that were drawn, unless all were tallied."""

    @property
    def exact(self) -> bool:
        return self.sample is None

    @property
    def counted(self) -> int:
        return len(self.board.non_edges) if self.sample is None else len(self.sample)

    @property
    def similarity(self) -> float:
        return self.scores.similarity

    @cached_property
    def above_and_tied(self) -> tuple[Ints, Ints]:
        return self.bins.above_and_tied(self.tally, self.scores.targets)

    @cached_property
    def ranks(self) -> Floats:
        above, tied = self.above_and_tied
        if self.exact:
            # A group's other pairs are non-edges, and none is its own rival.
            return 1 + above + np.maximum(tied - ~self.board.links, 0) / 2
        return 1 + (above + tied / 2) * (len(self.board.non_edges) / self.counted)

    @cached_property
    def links(self) -> RankingMetrics | None:
        return self._metrics(self.scores.links, self.board.top)

    @cached_property
    def overall(self) -> RankingMetrics | None:
        scores = self.scores.true_edges
        return None if scores is None else self._metrics(scores, len(scores))

    def _metrics(self, scores: Floats, top: int) -> RankingMetrics | None:
        if not len(scores) or not self.counted:
            return None
        return RankingMetrics(
            scores, *self.bins.above_and_tied(self.tally, scores), self.counted, top
        )
