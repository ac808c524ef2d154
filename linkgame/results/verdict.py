"""The verdict: the worst that the attacks did to each predictor and to each target."""

from collections.abc import Sequence
from operator import attrgetter

from linkgame.results.document import Escape, Estimate, Summary, Verdict
from linkgame.results.rounds import Played, Round
from linkgame.results.statistics import grouped
from linkgame.results.worst_cases import worst_cases

_LIKELY = 0.5
"""A link that ties at position L counts as in the top L if its chance is at least this."""


def reach_verdict(played: Played, summary: Sequence[Summary], warnings: list[str]) -> Verdict:
    rounds = played.rounds
    return Verdict(
        worst_cases=worst_cases(rounds, played.certificates, played.unattacked),
        targets=_escapes(rounds),
        warnings=warnings,
        strongest_round=_strongest_round(rounds, summary),
    )


def _mean(estimate: Estimate | None) -> float:
    """Round the mean, so that a tie goes to the attacker listed first and not to noise."""
    return round(estimate.mean, 12) if estimate else -float("inf")


def _escapes(rounds: Sequence[Round]) -> list[Escape]:
    escapes = []
    for (trial, predictor), cell in grouped(rounds, lambda r: (r.trial, r.predictor)).items():
        cell = sorted(cell, key=attrgetter("budget"))
        for index, target in enumerate(cell[0].targets):
            if target.top_before is None:
                continue
            budget: int | None = 0
            attacker = None
            if target.top_before >= _LIKELY:
                hid = (r for r in cell if (r.targets[index].top_after or 0) < _LIKELY)
                budget, attacker = next(((r.budget, r.attacker) for r in hid), (None, None))
            escapes.append(
                Escape(
                    trial=trial,
                    predictor=predictor,
                    pair=target.pair,
                    budget=budget,
                    attacker=attacker,
                )
            )
    return escapes


def _strongest_round(rounds: Sequence[Round], summary: Sequence[Summary]) -> int | None:
    if not summary:
        return None
    # Take the first trial of the best pairing. Its best trial would overstate the attack.
    best = max(summary, key=lambda row: (_mean(row.auc_drop), _mean(row.similarity_reduction)))
    cell = attrgetter("attacker", "predictor", "budget")
    return next(index for index, played in enumerate(rounds) if cell(played) == cell(best))
