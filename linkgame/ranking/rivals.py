"""The ranking as an attacker may compute it, without knowing which unqueried pairs are edges."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from linkgame.board.candidates import Candidates
from linkgame.board.negatives import ListedPairs, Negatives
from linkgame.board.queries import with_all
from linkgame.errors import InputError
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.predictor import Predictor
from linkgame.ranking.bins import Bins
from linkgame.ranking.columns import ColumnSample
from linkgame.ranking.counts import above_and_tied, among_listed
from linkgame.ranking.routes import column_plan, sample_size, tally_all
from linkgame.ranking.scores import listed_scores

_ATTACKERS_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class RivalPairs:
    """The host's side of `View.rivals`. It follows the scenario's `ranking` and `sample`."""

    _observed: Graph
    _pairs: Negatives
    _predictor: Predictor
    _threads: int = 1
    _ranking: str = "auto"
    _sample: int | None = None

    @classmethod
    def unqueried(cls, graph: Graph, links: Ints, predictor: Predictor) -> "RivalPairs":
        """For a game in which only the graph's edges were queried."""
        return cls(graph, Candidates(with_all(graph, links)), predictor)

    def __len__(self) -> int:
        return len(self._pairs)

    @property
    def sizes(self) -> Ints | None:
        return None if self._pairs.sizes is None else self._pairs.sizes.copy()

    @cached_property
    def sample_size(self) -> int | None:
        if self._columns:
            return len(self._columns)
        return sample_size(
            self._predictor, self._observed, self._pairs, self._ranking, self._sample
        )

    def all_pairs(self) -> Ints:
        return self._pairs.all_pairs()

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        return self._pairs.sample(size, rng)

    def ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        graph = self._observed if graph is None else graph
        wanted, counted = np.asarray(scores, dtype=float).ravel(), self._pairs
        if self._columns:
            found = self._columns.count(self._predictor, graph, wanted)
            return (1 + found.above + found.tied / 2).reshape(np.shape(scores))
        if size := self.sample_size:
            counted = ListedPairs(self.sample(size, np.random.default_rng(0)))
        bins, scale = Bins(wanted), len(self) / size if size else 1.0
        tally = tally_all(self._predictor, graph, counted, bins, self._threads)
        above, tied = bins.above_and_tied(tally, wanted)
        return (1 + scale * (above + tied / 2)).reshape(np.shape(scores))

    def link_ranks(self, scores: ArrayLike, graph: Graph | None = None) -> Floats:
        if (sizes := self._pairs.sizes) is None:
            return self.ranks(scores, graph)
        wanted = np.asarray(scores, dtype=float)
        if wanted.shape[-1:] != sizes.shape:
            raise InputError(
                f"link_ranks needs scores whose last axis has the {len(sizes)} target links, "
                f"not the shape {wanted.shape}."
            )
        graph, counted = self._observed if graph is None else graph, self._counted
        if graph is self._observed and isinstance(counted, ListedPairs):
            above, tied = among_listed(counted, self._observed_scores, wanted)
        else:
            above, tied = above_and_tied(self._predictor, graph, counted, wanted, self._threads)
        ranks: Floats = 1 + (above + tied / 2) * (sizes / counted.counts(len(sizes)))
        return ranks

    def of_links(self, links: Ints) -> "RivalPairs":
        pairs = self._pairs.of_targets(np.asarray(links))
        return self if pairs is self._pairs else replace(self, _pairs=pairs)

    def under(self, predictor: Predictor) -> "RivalPairs":
        return replace(self, _predictor=predictor)

    @cached_property
    def _columns(self) -> ColumnSample | None:
        """This sample is independent of the referee's, so that no attack can overfit that one."""
        graph, pairs = self._observed, self._pairs
        plan = column_plan(self._predictor, graph, pairs, self._ranking, self._sample)
        if not plan or not isinstance(pairs, Candidates):
            return None
        plan = replace(plan, columns=ceil(_ATTACKERS_SHARE * plan.columns))
        return ColumnSample(graph, pairs, plan, np.random.default_rng(0))

    @cached_property
    def _counted(self) -> Negatives:
        size = self.sample_size
        return self._pairs.sampled(size, np.random.default_rng(0)) if size else self._pairs

    @cached_property
    def _observed_scores(self) -> Floats:
        assert isinstance(self._counted, ListedPairs)
        return listed_scores(self._predictor, self._observed, self._counted)
