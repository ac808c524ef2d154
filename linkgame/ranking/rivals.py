"""The ranking as an attacker may compute it, without knowing which unqueried pairs are edges."""

from dataclasses import dataclass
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


@dataclass(frozen=True, eq=False)
class UnqueriedPairs:
    """The host's side of `View.rivals`. It follows the scenario's `ranking` and `sample`."""

    _observed: Graph
    _queried: Graph
    _links: Ints
    _predictor: Predictor
    _threads: int = 1
    _ranking: str = "auto"
    _sample: int | None = None

    def __len__(self) -> int:
        return len(self._candidates)

    @cached_property
    def sample_size(self) -> int | None:
        return sample_size(
            self._predictor, self._observed, self._candidates, self._ranking, self._sample
        )

    def all_pairs(self) -> Ints:
        return self._candidates.at(np.arange(len(self)))

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return self._candidates.sample(size, rng)

    def ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        graph = self._observed if graph is None else graph
        wanted = np.asarray(scores, dtype=float).ravel()
        bins, scale = Bins(wanted), 1.0
        if size := self.sample_size:
            pairs = self.sample(size, np.random.default_rng(0))
            tally, scale = bins.tally(score(self._predictor, graph, pairs)), len(self) / size
        else:
            tally = tally_all(self._predictor, graph, self._candidates, bins, self._threads)
        above, tied = bins.above_and_tied(tally, wanted)
        return (1 + scale * (above + tied / 2)).reshape(np.shape(scores))

    @cached_property
    def _candidates(self) -> Candidates:
        return Candidates(with_all(self._queried, self._links))
