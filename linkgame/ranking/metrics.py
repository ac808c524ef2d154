"""The figures of one ranking, from how many negatives lie above each target or tie with it."""

from dataclasses import dataclass
from functools import cached_property
from math import fsum

import numpy as np

from linkgame.board.setup import Board
from linkgame.errors import PlayerError
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.bins import Bins
from linkgame.ranking.columns import ColumnCounts
from linkgame.ranking.scores import score, shaped


@dataclass(frozen=True, eq=False)
class Scores:
    """A predictor's scores, on one graph, of the pairs that are not ranked in bulk."""

    targets: Floats
    similarity: float
    links: Floats
    held_out: Floats | None
    """None if the held-out edges are too many to score, or have no negatives."""
    distances: Floats | None

    @classmethod
    def of(cls, predictor: Predictor, graph: Graph, board: Board, overall: bool = True) -> "Scores":
        targets = score(predictor, graph, board.targets)
        with np.errstate(over="ignore", invalid="ignore"):
            similarity = float(board.weights @ targets)
        if not np.isfinite(similarity):
            raise PlayerError("the weighted sum of the targets' scores overflows.")
        overall = overall and not (len(board.held_out) and board.negatives.per_target)
        held_out = score(predictor, graph, board.held_out) if overall else None
        distance = capabilities(predictor).distance
        distances = distance(graph, board.targets) if distance else None
        if distances is not None:
            distances = shaped(distances, targets.shape, "distance")
            if np.isnan(distances).any():
                raise PlayerError("distance gave NaN. Between components it must be infinite.")
        return cls(targets, similarity, targets[board.links], held_out, distances)

    @property
    def all(self) -> Floats:
        return np.append(self.targets, [] if self.held_out is None else self.held_out)


@dataclass(frozen=True, eq=False)
class RankingMetrics:
    """Some positives ranked among the negatives. There is at least one of each.

    `negatives` is their number, or each positive's own number. Precision needs one shared number.

    >>> metrics = RankingMetrics(np.array([5.0, 1.0]), np.array([0, 1]), np.array([0, 2]), 4, top=3)
    >>> metrics.auc, metrics.top_chances.round(2).tolist(), metrics.average_precision
    (0.75, [1.0, 0.33], 0.7)
    >>> metrics.ranks.tolist(), round(metrics.mrr, 3), metrics.hits(2)
    ([1.0, 3.0], 0.667, 0.5)
    """

    scores: Floats
    above: Ints
    tied: Ints
    negatives: int | Ints
    top: int

    @property
    def auc(self) -> float:
        # In exact sums, so that the order of the positives cannot show in the last digit.
        half_losses = 2 * self.above + self.tied
        if isinstance(self.negatives, int):
            return 1 - int(half_losses.sum()) / (2 * self.negatives * len(self.scores))
        return 1 - fsum(half_losses / self.negatives) / (2 * len(self.scores))

    @property
    def ranks(self) -> Floats:
        return 1 + self.above + self.tied / 2

    @property
    def mrr(self) -> float:
        return fsum(1 / self.ranks) / len(self.scores)

    def hits(self, cutoff: int) -> float:
        return int((self.ranks <= cutoff).sum()) / len(self.scores)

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
        assert isinstance(self.negatives, int)
        return min(self.top, self.negatives + len(self.scores))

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
    above: Ints
    """For each of `scores.all`, how many of the counted negatives score higher."""
    tied: Ints
    sample: Floats | None = None
    """The scores of the negatives that were drawn, unless all were counted.

    If each target has its own negatives, there is a row for each target.
    """
    columns: ColumnCounts | None = None
    """Set if the counts are estimates from a sample of columns. Its groups are the targets, one
    by one, and then all held-out edges."""

    @property
    def exact(self) -> bool:
        return self.sample is None and self.columns is None

    @property
    def has_top(self) -> bool:
        """Whether all links stand in one complete ranking, so that it has a top L."""
        return self.exact and not self.board.negatives.per_target

    @property
    def totals(self) -> Ints:
        """How many negatives each target has."""
        return self.board.negatives.counts(len(self.board.targets))

    @property
    def counted(self) -> int:
        """How many of a target's negatives the counts refer to. If that differs, the most."""
        return int(self.totals.max()) if self.sample is None else self.sample.shape[-1]

    @property
    def link_sample(self) -> Floats | None:
        if self.sample is None or self.sample.ndim == 1:
            return self.sample
        return self.sample[self.board.links]

    @property
    def similarity(self) -> float:
        return self.scores.similarity

    @property
    def above_and_tied(self) -> tuple[Ints, Ints]:
        targets = len(self.board.targets)
        return self.above[:targets], self.tied[:targets]

    @cached_property
    def ranks(self) -> Floats:
        above, tied = self.above_and_tied
        if self.exact:
            return 1 + above + np.maximum(tied - self.board.among_negatives, 0) / 2
        return 1 + (above + tied / 2) * (self.totals / self.counted)

    @cached_property
    def links(self) -> RankingMetrics | None:
        return self._metrics(np.flatnonzero(self.board.links), self.board.top)

    @cached_property
    def overall(self) -> RankingMetrics | None:
        """Of the target links and the held-out edges together."""
        if self.scores.held_out is None:
            return None
        is_edge = np.append(self.board.links, np.ones(len(self.scores.held_out), dtype=bool))
        return self._metrics(np.flatnonzero(is_edge), int(is_edge.sum()))

    def _metrics(self, positives: Ints, top: int) -> RankingMetrics | None:
        if not len(positives) or not self.counted:
            return None
        is_own = self.exact and self.board.negatives.per_target
        return RankingMetrics(
            self.scores.all[positives],
            self.above[positives],
            self.tied[positives],
            self.totals[positives] if is_own else self.counted,
            top,
        )
