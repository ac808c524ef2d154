"""Rank a board under one predictor, before and after each of a list of attacks."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from statistics import stdev
from typing import Protocol

import numpy as np

from linkgame.board.negatives import ListedPairs
from linkgame.board.setup import Board
from linkgame.graph import Floats, Graph, Ints
from linkgame.players.capabilities import ColumnPlan
from linkgame.players.local import EndpointDegrees
from linkgame.players.predictor import Predictor, capabilities, overrides
from linkgame.ranking.bins import Bins
from linkgame.ranking.columns import ColumnSample
from linkgame.ranking.counts import above_and_tied, among_listed
from linkgame.ranking.local import LocalTallies, Request
from linkgame.ranking.metrics import Ranking, Scores
from linkgame.ranking.scores import listed_scores
from linkgame.ranking.training import Training

_NOISE_SAMPLE = 20_000


class Ranker(Protocol):
    def before(self) -> Ranking: ...

    def after(self, attack: int) -> tuple[Ranking, bool]:
        """The ranking after that attack, and whether the predictor stayed as it was fitted."""


def is_fixed_local(predictor: object) -> bool:
    """Whether it is a local metric that learns nothing, so that a `LocalRanker` can serve it."""
    if not isinstance(predictor, Predictor) or overrides(predictor, Predictor, "fit"):
        return False
    with suppress(Exception):  # A broken declaration fails the predictor's own rounds later.
        return capabilities(predictor).is_local
    return False


@dataclass(frozen=True, eq=False)
class PlainRanker:
    """Ranks each graph afresh: all its negatives, or the same sample of them every time."""

    board: Board
    fitted: Predictor
    refit: Callable[[Ints], Predictor]
    """From the deleted edges to the predictor that is then judged."""
    attacks: Sequence[Ints]
    sample_size: int | None
    threads: int
    column_plan: ColumnPlan | None = None
    """If given, the sample is one of columns."""

    def before(self) -> Ranking:
        return self._before

    def after(self, attack: int) -> tuple[Ranking, bool]:
        attacked = self.board.observed.without(self.attacks[attack])
        refitted = self.refit(self.attacks[attack])
        ranking = self._before if attacked is self.board.observed else self.rank(refitted, attacked)
        return ranking, refitted is self.fitted

    @cached_property
    def _before(self) -> Ranking:
        return self.rank(self.fitted, self.board.observed)

    @cached_property
    def _sample(self) -> ListedPairs:
        return self.board.negatives.sampled(self.sample_size or 0, self.board.rng("sample"))

    @cached_property
    def _columns(self) -> ColumnSample | None:
        board, plan = self.board, self.column_plan
        if not plan:
            return None
        return ColumnSample(
            board.observed, board.non_edges, plan, board.rng("sample"), board.targets
        )

    def rank(self, predictor: Predictor, graph: Graph) -> Ranking:
        board, exact = self.board, self.sample_size is None
        overall = exact or len(board.held_out) <= self.fitted.affordable_pairs(board.observed)
        scores = Scores.of(predictor, graph, board, overall)
        if exact:
            counts = above_and_tied(predictor, graph, board.negatives, scores.all, self.threads)
            return Ranking(board, scores, *counts)
        if self._columns:
            groups = np.minimum(np.arange(len(scores.all)), len(board.targets))
            found = self._columns.count(predictor, graph, scores.all, groups)
            return Ranking(board, scores, found.above, found.tied, columns=found)
        sample = listed_scores(predictor, graph, self._sample)
        counts = among_listed(self._sample, sample, scores.all)
        shape = (len(board.targets), -1) if self._sample.per_target else (-1,)
        return Ranking(board, scores, *counts, sample.reshape(shape))


@dataclass(frozen=True, eq=False)
class LocalRanker:
    """Reads a local metric's rankings from a pass that it may share with other metrics."""

    board: Board
    tallies: LocalTallies
    request: Request
    scores: Sequence[Scores]
    """Before any attack, then after each."""

    def before(self) -> Ranking:
        return self._ranking(0, self.tallies.before(self.request))

    def after(self, attack: int) -> tuple[Ranking, bool]:
        return self._ranking(1 + attack, self.tallies.after(self.request, attack)), True

    def _ranking(self, index: int, tally: Ints) -> Ranking:
        scores = self.scores[index]
        return Ranking(self.board, scores, *self.request.bins.above_and_tied(tally, scores.all))


def local_rankers(
    board: Board, cases: Sequence[tuple[Predictor, Sequence[Ints]]], threads: int
) -> list[LocalRanker]:
    """A ranker for each metric and its attacks, from one pass over the two-step paths.

    The board must rank against all non-edges of a one-mode network.
    """
    requests, listed = [], []
    for metric, attacks in cases:
        graphs = chain([board.observed], map(board.observed.without, attacks))
        scores = [Scores.of(metric, graph, board) for graph in graphs]
        bins = Bins(np.concatenate([on_graph.all for on_graph in scores]))
        requests.append(Request(capabilities(metric), bins, attacks))
        listed.append(scores)
    tallies = LocalTallies(board.observed, board.non_edges, requests, threads)
    return [LocalRanker(board, tallies, *case) for case in zip(requests, listed, strict=True)]


def retraining_noise(ranker: PlainRanker, training: Training) -> float | None:
    """The standard deviation of AUC over the first training and the controls.

    On a large graph they share one sample of the non-edges, which is enough to compare them.
    """
    board = ranker.board
    if (ranker.sample_size or len(board.negatives)) > _NOISE_SAMPLE:
        ranker = replace(ranker, sample_size=_NOISE_SAMPLE)
    if not ranker.before().links:
        return None
    rankings = [ranker.before(), *(ranker.rank(*control) for control in training.controls())]
    return stdev(ranking.links.auc for ranking in rankings if ranking.links)


class _DegreeProduct(EndpointDegrees):
    def combine(self, degree_u: Floats, degree_v: Floats) -> Floats:
        return degree_u * degree_v


def degree_auc(board: Board) -> float | None:
    """The AUC that degrees alone reach: a predictor below it has found no structure."""
    product = _DegreeProduct()
    links = PlainRanker(board, product, lambda edges: product, [], None, 1).before().links
    return links.auc if links else None
