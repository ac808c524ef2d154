"""Prove what no attack can do to one predictor on one board."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from linkgame.board.setup import Board
from linkgame.certificates.katz import KatzBounds
from linkgame.certificates.levels import Levels, Steps
from linkgame.certificates.local import LocalBounds
from linkgame.certificates.non_edges import NonEdges
from linkgame.certificates.program import Outcome, solve
from linkgame.certificates.solver import Limit
from linkgame.graph import Floats, Ints, distinct
from linkgame.players.predictor import Predictor, capabilities, keeps_its_fit
from linkgame.ranking.bins import TIE

_ROUNDING = TIE / 4
"""The relative error that is allowed for in a computed score."""
_COUNT_ROUNDING = 1e-9


class NoProof(Exception):
    """The proofs do not cover this case. The message is a whole sentence that says why."""


class Bounds(Protocol):
    """What the proof needs to know about a family of predictors."""

    def applies(self, budget: int) -> bool: ...

    def levels(self, budget: int) -> list[Levels]:
        """How far each target's score can fall."""

    def most_at_least(self, thresholds: Floats, budget: int) -> Floats:
        """The most non-edges at or above each of these rising, positive scores after an attack."""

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
    """`fitted` is the predictor as fitted on the observed graph. Any call may raise `NoProof`."""

    def __init__(self, board: Board, fitted: Predictor, threads: int = 1) -> None:
        self._board, self._non_edges = board, NonEdges(board, fitted, threads)
        can = capabilities(fitted)
        if not (can.is_local or can.katz_inverse):
            raise NoProof("The proofs cover only CND metrics, WCN metrics and the Katz index.")
        if not keeps_its_fit(fitted):
            raise NoProof("The predictor may be fitted again after an attack.")
        self._bounds: Bounds = (
            KatzBounds(board, self._non_edges, can.katz_inverse(board.observed))
            if can.katz_inverse
            else LocalBounds(board, self._non_edges, can)
        )

    def rank_ceilings(self, budget: int) -> Floats:
        """For each target, a rank that no attack of at most `budget` deletions takes it past.

        This needs no solver. A ceiling below R proves that reaching rank R takes more deletions.
        """
        budget = min(budget, len(self._board.removable))
        least = [levels.scores[-1:] for levels in self._levels(budget)]
        return self._ranks(self._losses(least, budget))

    def prove(self, budget: int) -> Proof:
        board, non_edges = self._board, len(self._non_edges)
        links = np.flatnonzero(board.links)
        if not (comparisons := len(links) * non_edges):
            raise NoProof("There is no AUC without a target link and a non-edge.")
        budget = min(budget, len(board.removable))
        levels = self._levels(budget)
        losses = self._losses([each.scores for each in levels], budget)
        steps = [
            Steps.of(
                levels[link], losses[link], self._bounds.loss_classes(losses[link] / non_edges)
            )
            for link in links
        ]
        steps = [link for link in steps if len(link.gains)]
        outcome = solve(steps, budget, comparisons) if steps else Outcome(0, links[:0], None)
        gain = min(outcome.most_gain, sum(link.gains.sum() for link in steps))
        half_losses = int(2 * (sum(losses[link][0] for link in links) + gain))
        return Proof(
            auc_floor=1 - half_losses / (2 * comparisons),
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

    def _losses(self, scores: list[Floats], budget: int) -> list[Floats]:
        """The most non-edges above a target that keeps each score, a tie counting half."""
        flat = np.concatenate(scores)
        # The referee's range of ties starts and ends at these, moved down to allow for rounding.
        limits = flat * np.array([[1 - TIE - _ROUNDING], [1 + TIE - _ROUNDING]])
        limits = np.maximum(limits, np.finfo(float).tiny)
        thresholds = distinct(limits.ravel())
        most = np.minimum(self._bounds.most_at_least(thresholds, budget), len(self._non_edges))
        most = np.floor(np.minimum.accumulate(most) * (1 + _COUNT_ROUNDING))
        tied_or_above, above = most[np.searchsorted(thresholds, limits)]
        tied_or_above[limits[0] == np.finfo(float).tiny] = len(self._non_edges)
        return np.split((tied_or_above + above) / 2, np.cumsum([len(each) for each in scores])[:-1])

    def _ranks(self, losses: list[Floats]) -> Floats:
        # A target that is not a link is among the non-edges, and is not its own rival.
        ranks: Floats = 1 + np.array([each[-1] for each in losses]) - ~self._board.links / 2
        return ranks
