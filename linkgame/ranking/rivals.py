"""The ranking as an attacker may work it out, not knowing which unqueried pairs are edges."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from linkgame.board.candidates import Candidates
from linkgame.board.queries import with_all
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.predictor import Predictor
from linkgame.ranking.bins import Bins
from linkgame.ranking.routes import sample_size, tally_all
from linkgame.ranking.scores import score


class UnqueriedPairs:
    """The host's side of `View.rivals`."""

    def __init__(
        self, observed: Graph, queried: Graph, links: Ints, predictor: Predictor, threads: int = 1
    ) -> None:
        self._observed, self._queried, self._links = observed, queried, links
        self._predictor, self._threads = predictor, threads

    def __len__(self) -> int:
        return len(self._candidates)

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return self._candidates.sample(size, rng)

    def ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        graph = self._observed if graph is None else graph
        wanted = np.asarray(scores, dtype=float).ravel()
        bins = Bins(wanted)
        if size := sample_size(self._predictor, graph, self._candidates, "auto", None):
            pairs = self.sample(size, np.random.default_rng(0))
            tally, scale = bins.tally(score(self._predictor, graph, pairs)), len(self) / size
        else:
            tally, scale = (
                tally_all(self._predictor, graph, self._candidates, bins, self._threads),
                1,
            )
        above, tied = bins.above_and_tied(tally, wanted)
        return (1 + scale * (above + tied / 2)).reshape(np.shape(scores))

    @cached_property
    def _candidates(self) -> Candidates:
        return Candidates(with_all(self._queried, self._links))
