"""Views of the results document that both the tables and the plots use."""

from typing import NamedTuple

from linkgame.results.document import Document, Estimate, Summary, WorstCase
from linkgame.results.learned import with_training
from linkgame.results.rounds import Interval, Round, Target


class Ranked(NamedTuple):
    """A target, with the intervals of its ranks if they are estimates."""

    target: Target
    before: Interval | None
    after: Interval | None


def summary(document: Document) -> list[Summary]:
    """Return the summary's rows. A single sampled trial takes the interval of its sample."""
    sampled = {(r.attacker, r.predictor, r.budget): r.intervals for r in document.rounds}
    rows = []
    for row in document.summary:
        if row.trials == 1 and (intervals := sampled[row.attacker, row.predictor, row.budget]):
            sides = {
                name: side.model_copy(update={"auc": _within(side.auc, found.auc)})
                for name, side, found in [
                    ("before", row.before, intervals.before),
                    ("after", row.after, intervals.after),
                ]
            }
            drop = _within(row.auc_drop, intervals.auc_drop)
            row = row.model_copy(update={**sides, "auc_drop": drop})
        rows.append(row)
    return rows


def _within(estimate: Estimate | None, interval: Interval | None) -> Estimate | None:
    if estimate and interval:
        return estimate.model_copy(update={"low": interval[0], "high": interval[1]})
    return estimate


def is_exact(document: Document, case: WorstCase) -> bool:
    return all(document.rounds[index].exact for index in case.metrics["auc"].rounds)


def worst_auc(document: Document, case: WorstCase) -> Estimate | None:
    """Return the lowest AUC found. A single sampled trial takes the interval of its sample."""
    first, *others = (document.rounds[index] for index in case.metrics["auc"].rounds)
    if others or not first.intervals:
        return case.auc_after
    side = first.intervals.after if case.auc_drop.mean else first.intervals.before
    return _within(case.auc_after, side.auc)


def largest_budget(document: Document) -> int:
    return max((row.budget for row in document.summary), default=0)


def ranked_targets(played: Round) -> list[Ranked]:
    """Sort the targets: true links first, and then by their rank before the attack."""
    found = played.intervals
    targets = [
        Ranked(target, found.before.ranks[index], found.after.ranks[index])
        if found
        else Ranked(target, None, None)
        for index, target in enumerate(played.targets)
    ]
    return sorted(targets, key=lambda ranked: (not ranked.target.link, ranked.target.rank_before))


def round_name(document: Document, played: Round) -> str:
    trial = f", in trial {played.trial}" if len(document.trials) > 1 else ""
    aim = played.planned_against
    plan = "" if aim == played.predictor else f" (aimed at {aim})"
    predictor = with_training(document, played.predictor)
    return f"{played.attacker}{plan} against {predictor} at budget {played.budget}{trial}"
