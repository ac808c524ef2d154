"""The worst case of each predictor, for each budget and each metric.

In every trial the worst attack is chosen first, and the trials are averaged afterwards. An attack
of a smaller budget is also legal at a larger one, and so is deleting nothing. Both count.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import TypeAlias

from linkgame.results.document import Document, Estimate, Worst, WorstCase
from linkgame.results.metrics import SHARE, ranking_values
from linkgame.results.rounds import Certificate, Round, Unattacked
from linkgame.results.statistics import estimate, grouped

Cell: TypeAlias = tuple[str, int]
"""A predictor and a budget."""

_DIGITS = 12
"""Values are compared after rounding, so that rounding noise cannot decide a tie."""


def worst_cases(
    rounds: Sequence[Round],
    certificates: Sequence[Certificate],
    unattacked: Sequence[Unattacked] = (),
) -> list[WorstCase]:
    """Return them by budget, and within a budget by the AUC that remains, highest first."""
    floors = {(c.trial, c.predictor, c.budget): c.auc_floor for c in certificates}
    least_similar = _lowest_rounds(rounds, {i: r.after.similarity for i, r in enumerate(rounds)})
    untested = untested_predictors(unattacked)
    cases = []
    for (predictor, budget), metrics in _worst_by_metric(rounds).items():
        if not (auc := metrics.get("auc")):
            continue
        precision = metrics.get("precision")
        proven = [floors.get((rounds[index].trial, predictor, budget)) for index in auc.rounds]
        reductions = (rounds[i].similarity_reduction for i in least_similar[predictor, budget])
        cases.append(
            WorstCase(
                predictor=predictor,
                budget=budget,
                rank=0,
                attacker=_some_attacker(rounds, auc),
                auc_before=auc.before,
                auc_after=auc.after,
                auc_drop=auc.drop,
                precision_attacker=_some_attacker(rounds, precision) if precision else None,
                precision_before=precision.before if precision else None,
                precision_after=precision.after if precision else None,
                metrics=metrics,
                tested=predictor not in untested,
                # A mean over fewer trials could not be compared with the attacks' mean.
                auc_floor=None if None in proven else estimate(proven, SHARE),
                similarity_reduction=estimate(
                    (max(share, 0) for share in reductions if share is not None), SHARE
                ),
            )
        )
    return _ranked(cases)


def worst_cases_of(document: Document) -> list[WorstCase]:
    """Return the document's worst cases. They are computed again if saved without `metrics`."""
    saved = document.verdict.worst_cases
    if all(case.metrics for case in saved):
        return saved
    return worst_cases(document.rounds, document.certificates, document.unattacked)


def untested_predictors(unattacked: Sequence[Unattacked]) -> list[str]:
    """List the predictors that no deletion can affect: they neither respond nor are retrained."""
    return [
        predictor
        for predictor, rows in grouped(unattacked, attrgetter("predictor")).items()
        if not any(row.responds or row.training == "retrained" for row in rows)
    ]


def _worst_by_metric(rounds: Sequence[Round]) -> dict[Cell, dict[str, Worst]]:
    before = [ranking_values(played.before) for played in rounds]
    after = [ranking_values(played.after) for played in rounds]
    found: dict[Cell, dict[str, Worst]] = {}
    for key in dict.fromkeys(key for values in after for key in values):
        values = {i: own[key] for i, own in enumerate(after) if key in own and key in before[i]}
        for cell, indices in _lowest_rounds(rounds, values).items():
            starts = [before[index][key] for index in indices]
            ends = [min(before[index][key], values[index]) for index in indices]
            drops = [start - end for start, end in zip(starts, ends, strict=True)]
            wins = Counter(
                rounds[index].attacker
                for index, drop in zip(indices, drops, strict=True)
                if round(drop, _DIGITS)
            )
            found.setdefault(cell, {})[key] = Worst(
                attacker=max(wins, key=wins.__getitem__, default=None),
                before=_mean_share(starts),
                after=_mean_share(ends),
                drop=_mean_share(drops),
                rounds=indices,
            )
    return found


def _lowest_rounds(rounds: Sequence[Round], values: Mapping[int, float]) -> dict[Cell, list[int]]:
    """For each predictor and budget, find the round of each trial that has the lowest value.

    Rounds are given by their indices. A tie goes to the smaller budget, and then to the attacker
    that is listed first.
    """
    lowest: dict[Cell, list[int]] = {}
    for predictor, own in grouped(values, lambda index: rounds[index].predictor).items():
        by_trial: dict[int, int] = {}
        for budget, indices in sorted(grouped(own, lambda index: rounds[index].budget).items()):
            for index in indices:
                known = by_trial.setdefault(rounds[index].trial, index)
                if round(values[index] - values[known], _DIGITS) < 0:
                    by_trial[rounds[index].trial] = index
            lowest[predictor, budget] = [by_trial[trial] for trial in sorted(by_trial)]
    return lowest


def _some_attacker(rounds: Sequence[Round], worst: Worst) -> str:
    """`WorstCase.attacker` always names an attacker, even if none lowered the metric."""
    return worst.attacker or rounds[worst.rounds[0]].attacker


def _mean_share(values: Sequence[float]) -> Estimate:
    mean = estimate(values, SHARE)
    assert mean
    return mean


def _ranked(cases: Sequence[WorstCase]) -> list[WorstCase]:
    ranked = []
    for peers in grouped(cases, attrgetter("budget")).values():
        remaining = sorted(map(_standing, peers))
        for case in peers:
            higher = len(peers) - bisect_right(remaining, _standing(case))
            ranked.append(case.model_copy(update={"rank": 1 + higher}))
    return sorted(ranked, key=attrgetter("budget", "rank"))


def _standing(case: WorstCase) -> tuple[bool, float]:
    return case.tested, round(case.auc_after.mean, _DIGITS)
