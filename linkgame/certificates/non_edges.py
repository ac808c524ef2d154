"""What the proofs know about the non-edges, if the targets are ranked against all of them."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkgame.board.setup import Board
from linkgame.graph import Floats, Ints
from linkgame.players.predictor import Predictor
from linkgame.ranking.bins import IGNORED, TIE, Bins
from linkgame.ranking.routes import tally_all
from linkgame.ranking.wedges import Wedges

MOST_LISTED_WEDGES = 10_000_000


@dataclass(frozen=True, eq=False)
class Neighboring:
    """The non-edges that have a common neighbour. No others can get a local score above 0."""

    count: int
    pairs: Ints | None
    """None if the graph has too many wedges to list them."""
    common: Ints
    """The number of common neighbours of each listed pair."""


class NonEdges:
    """The pairs that the targets are ranked against, on the graph before any attack."""

    def __init__(self, board: Board, predictor: Predictor, threads: int) -> None:
        self._graph, self._candidates = board.observed, board.non_edges
        self._predictor, self._threads = predictor, threads

    def __len__(self) -> int:
        return len(self._candidates)

    def at_least(self, thresholds: Floats) -> Ints:
        """How many score at least each threshold."""
        scores = thresholds / (1 - TIE)  # the range that ties with these starts at the thresholds
        bins = Bins(scores)
        tally = tally_all(self._predictor, self._graph, self._candidates, bins, self._threads)
        above, tied = bins.above_and_tied(tally, scores)
        return above + tied

    @cached_property
    def neighboring(self) -> Neighboring:
        degrees = self._graph.degrees
        listed = degrees @ (degrees - 1) // 2 <= MOST_LISTED_WEDGES
        count, rows = 0, [np.zeros((0, 3), dtype=np.int32)]
        wedges = Wedges(self._graph.adjacency, self._candidates.excluded.adjacency)
        for block in map(copy, wedges.all_pairs()):  # a copy frees its cached factors when done
            product = block.sums(np.ones(len(degrees)))
            entries = np.flatnonzero(product.data != IGNORED)
            count += len(entries)
            if listed:
                columns = [*block.pairs_at(product, entries), product.data[entries]]
                rows.append(np.column_stack(columns).astype(np.int32))
        table = np.concatenate(rows)
        return Neighboring(count, table[:, :2] if listed else None, table[:, 2])
