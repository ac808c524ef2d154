"""Whether a rank was reached, and what is proven about the deletions that it takes."""

from contextlib import suppress

from linkgame.board.setup import Board
from linkgame.certificates.prover import NoProof, Prover
from linkgame.ranking.scores import fit
from linkgame.results.advice import Advice, UntilRank
from linkgame.scenario.resolved import Scenario


def until_rank_record(
    scenario: Scenario, board: Board, advice: Advice, rank: float, largest_budget: int
) -> UntilRank:
    reached = advice.best_rank > rank
    # One more than the removable edges stands for "no budget".
    enough = len(advice.removed) if reached else len(board.removable) + 1
    needed = enough if rank >= 1 + len(board.non_edges) else 0
    for spec in scenario.predictors:
        if spec.label in advice.assumed and needed < enough:
            fitted = fit(spec.player, board.observed, board.rng(f"fit/{spec.label}"))
            with suppress(NoProof):
                prover = Prover(board, fitted, retrain=spec.retrain)
                needed = _deletions_needed(prover, rank, needed, enough)
    impossible = needed > len(board.removable)
    return UntilRank(
        rank=rank,
        reached=reached,
        largest_budget_tried=largest_budget,
        at_least=None if impossible else needed or None,
        impossible=impossible,
    )


def _deletions_needed(prover: Prover, rank: float, known: int, enough: int) -> int:
    """Raise the `known` lower bound by bisection, at most to `enough`.

    If a link's rank ceiling at budget k is not above the rank, more than k deletions are needed.
    """
    budget = known  # Most predictors add nothing to the bound, which this first probe shows.
    while known < enough:
        if prover.rank_ceilings(budget).min() <= rank:
            known = budget + 1
        else:
            enough = budget
        budget = (known + enough) // 2
    return known
