"""Prove what no attack can do to one predictor on one board."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from linkgame.board.setup import Board
from linkgame.certificates.ceilings import score_ceiling
from linkgame.certificates.katz import KatzBounds
from linkgame.certificates.levels import Levels, Steps
from linkgame.certificates.local import LocalBounds
from linkgame.certificates.non_edges import NonEdges
from linkgame.certificates.program import Outcome, solve
from linkgame.certificates.solver import Limit
from linkgame.certificates.spare import Rebate, spare_limits
from linkgame.graph import Floats, Ints, distinct
from linkgame.players.predictor import Predictor, capabilities, keeps_its_fit
from linkgame.ranking.bins import TIE
from linkgame.ranking.counts import above_and_tied

_ROUNDING = TIE / 4
"""The relative error that is allowed for in a computed score."""
_COUNT_ROUNDING = 1e-9
_SUM_ROUNDING = 1e-12
_NEGLIGIBLE_LIFTS = 0.003


class NoProof(Exception):
    """The proofs do not cover this case. The message is a whole sentence that says why."""


class Bounds(Protocol):
    """What the proof needs to know about a family of predictors."""

    def applies(self, budget: int) -> bool: ...

    def levels(self, budget: int) -> list[Levels]:
        """How far each target's score can fall."""

    def most_at_least(self, thresholds: Floats, budget: int, spare: int) -> Floats:
        """The most non-edges at or above each of these rising, positive scores after an attack.

        At most `spare` of its deletions are of edges that are in no link's triad.
        """

    def loss_classes(self, shares: Floats) -> Ints:
        """Number losses, as shares of the non-edges, so that close ones get the same number."""


@dataclass(frozen=True, eq=False)
class Proof:
    auc_floor: float
    rank_ceilings: Floats
    attack: Ints
    """The edges that the program would delete: a legal attack, and often a strong one."""
    stopped_by: Limit | None


class Prover:
    """`fitted` is the predictor as fitted on the observed graph. Any call may raise `NoProof`.

    `retrain` is the scenario's key for the predictor, which overrules its own `fit`.
    """

    def __init__(
        self, board: Board, fitted: Predictor, threads: int = 1, retrain: bool | None = None
    ) -> None:
        self._board, self._non_edges = board, NonEdges(board, fitted, threads)
        self._fitted, self._threads = fitted, threads
        self._sizes = board.negatives.counts(len(board.targets))
        can = capabilities(fitted)
        if not (can.is_local or can.katz_inverse):
            raise NoProof("The proofs cover only CND metrics, WCN metrics and the Katz index.")
        if retrain or (retrain is None and not keeps_its_fit(fitted)):
            raise NoProof(
                "It may be fitted again after an attack. Set retrain = false to freeze it."
            )
        self._bounds: Bounds = (
            KatzBounds(board, self._non_edges, can.katz_inverse)
            if can.katz_inverse
            else LocalBounds(board, self._non_edges, can)
        )

    def rank_ceilings(self, budget: int) -> Floats:
        """For each target, a rank that no attack of at most `budget` deletions takes it past.

        This needs no solver. A ceiling below R proves that reaching rank R takes more deletions.
        """
        budget = min(budget, len(self._board.removable))
        least = [levels.scores[-1:] for levels in self._levels(budget)]
        return self._ranks(self._losses(least, budget, budget))

    def prove(self, budget: int) -> Proof:
        board, non_edges = self._board, int(self._sizes.max())
        links = np.flatnonzero(board.links)
        if not (comparisons := len(links) * non_edges):
            raise NoProof("There is no AUC without a target link and a non-edge.")
        budget = min(budget, len(board.removable))
        levels = self._levels(budget)
        scores = [each.scores for each in levels]
        losses = self._losses(scores, budget, budget)
        # A link with fewer negatives loses more of the AUC to each of them.
        scaled = [each * (non_edges / size) for each, size in zip(losses, self._sizes, strict=True)]
        steps = [
            Steps.of(
                levels[link], scaled[link], self._bounds.loss_classes(scaled[link] / non_edges)
            )
            for link in links
        ]
        rebate = self._rebate(scores, losses, steps, budget)
        steps = [link for link in steps if len(link.gains)]
        outcome = (
            solve(steps, budget, comparisons, rebate) if steps else Outcome(0, links[:0], None)
        )
        gain = min(outcome.most_gain, sum(link.gains.sum() for link in steps))
        half_losses = 2 * (sum(scaled[link][0] for link in links) + gain)
        if board.negatives.per_target:
            floor = max(1 - half_losses / (2 * comparisons) - _SUM_ROUNDING, 0)
        else:
            floor = 1 - int(half_losses) / (2 * comparisons)
        return Proof(
            auc_floor=float(floor),
            rank_ceilings=self._ranks(losses),
            attack=board.observed.edges[outcome.edges],
            stopped_by=outcome.stopped_by,
        )

    def _levels(self, budget: int) -> list[Levels]:
        if not self._bounds.applies(budget):
            raise NoProof(
                "The metric was not shown to be monotone. Its score must never rise with a degree, "
                "fall with the number of common neighbours, or be negative."
            )
        return self._bounds.levels(budget)

    def _rebate(
        self, scores: list[Floats], losses: list[Floats], steps: list[Steps], budget: int
    ) -> Rebate | None:
        """None if lifts are not shared among the negatives, or cost too little AUC to matter."""
        if self._board.negatives is not self._board.non_edges:
            return None
        links = np.flatnonzero(self._board.links)
        scores, losses = [scores[link] for link in links], [losses[link] for link in links]
        lifts = map(np.subtract, losses, self._losses(scores, 0, 0))
        if np.mean([each.max() for each in lifts]) < _NEGLIGIBLE_LIFTS * len(self._non_edges):
            return None
        limits = spare_limits(budget)
        tables = zip(
            *(self._losses(scores, budget, spare) for spare in limits), losses, strict=True
        )
        # A bound for more spare deletions holds for fewer too.
        rising = [np.minimum.accumulate(table[::-1])[::-1] for table in tables]
        return Rebate.of(limits, rising, steps)

    def _losses(self, scores: list[Floats], budget: int, spare: int) -> list[Floats]:
        """The most negatives above a target that keeps each score, a tie counting half."""
        flat, lengths = np.concatenate(scores), [len(each) for each in scores]
        owners = np.arange(len(scores)).repeat(lengths)
        # The referee's range of ties starts and ends at these, moved down to allow for rounding.
        limits = flat * np.array([[1 - TIE - _ROUNDING], [1 + TIE - _ROUNDING]])
        limits = np.maximum(limits, np.finfo(float).tiny)
        if self._board.negatives is self._board.non_edges:
            tied_or_above, above = self._most_non_edges(limits, budget, spare)
        else:
            tied_or_above, above = self._most_negatives(limits, owners, budget)
        at_zero = limits[0] == np.finfo(float).tiny
        tied_or_above = np.where(at_zero, self._sizes[owners], tied_or_above)
        return np.split((tied_or_above + above) / 2, np.cumsum(lengths)[:-1])

    def _most_non_edges(self, limits: Floats, budget: int, spare: int) -> Floats:
        """The most that can be at or above each limit, if they share the attack's budget."""
        thresholds = distinct(limits.ravel())
        most = np.minimum(
            self._bounds.most_at_least(thresholds, budget, spare), len(self._non_edges)
        )
        most = np.floor(np.minimum.accumulate(most) * (1 + _COUNT_ROUNDING))
        return most[np.searchsorted(thresholds, limits)]

    def _most_negatives(self, limits: Floats, owners: Ints, budget: int) -> Floats:
        """The same for the negatives of each limit's target, if each reaches its own ceiling."""
        board, levels = self._board, np.arange(len(owners)) - np.searchsorted(owners, owners)
        scores = np.ones((2, levels.max() + 1, len(board.targets)))
        scores[:, levels, owners] = limits / (1 - TIE)  # what ties with these starts at the limits
        ceiling = score_ceiling(self._fitted, budget)
        above, tied = above_and_tied(
            ceiling, board.observed, board.negatives, scores, self._threads
        )
        return (above + tied)[:, levels, owners].astype(float)

    def _ranks(self, losses: list[Floats]) -> Floats:
        ranks: Floats = (
            1 + np.array([each[-1] for each in losses]) - self._board.among_negatives / 2
        )
        return ranks
