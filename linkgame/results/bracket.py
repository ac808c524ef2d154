"""The verdict in words: a proven floor under AUC, and the lowest AUC that an attack reached."""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_FLOOR, Decimal
from operator import attrgetter

from linkgame.results.document import Document, WorstCase
from linkgame.results.learned import could_be_noise, with_training
from linkgame.results.statistics import grouped


def rounded_down(floor: float) -> str:
    """Show a floor with three decimals. Rounding it up would claim more than was proven.

    >>> rounded_down(0.8329), rounded_down(0.83)
    ('0.832', '0.830')
    """
    return str(Decimal(repr(floor)).quantize(Decimal("0.001"), ROUND_FLOOR))


def at_largest_budget(cases: Sequence[WorstCase]) -> list[WorstCase]:
    return [case for case in cases if case.budget == cases[-1].budget]


def evenly_spaced(budgets: Sequence[int], most: int) -> set[int]:
    """Choose which of many sorted budgets to show. The largest is always among them.

    >>> sorted(evenly_spaced(range(1, 101), 4))
    [25, 50, 75, 100]
    """
    shown = min(max(1, most), len(budgets))
    return {budgets[len(budgets) * step // shown - 1] for step in range(1, shown + 1)}


def metric_keys(cases: Sequence[WorstCase]) -> list[str]:
    """List the ranking metrics that are defined in any of the cases."""
    return list(dict.fromkeys(key for case in cases for key in case.metrics))


def leading_case(cases: Sequence[WorstCase]) -> WorstCase:
    """Choose the most robust predictor at the largest budget, preferring one with a floor."""
    return min(at_largest_budget(cases), key=lambda case: (case.auc_floor is None, case.rank))


def no_verdict(document: Document) -> str:
    """Explain why the document has no worst case."""
    if not document.rounds:
        return "No round was played, so there is no verdict."
    return (
        "AUC is undefined here, so there is no verdict. It needs a target that is a true link, "
        "and an unqueried pair that is not a link."
    )


def bracket(document: Document, case: WorstCase, shown: Callable[[str], str] = str) -> str:
    """State a worst case in one sentence. `shown` may shorten the players' labels."""
    auc, predictor = case.metrics["auc"], with_training(document, case.predictor, shown)
    if not case.tested:
        return f"No deletion changes the scores of {predictor}, so its robustness was not tested."
    chosen = [document.rounds[index] for index in auc.rounds]
    about = "" if all(played.exact for played in chosen) else "≈"
    before, after = (f"{about}{side.mean:.3f}" for side in (auc.before, auc.after))
    deletions = f"{case.budget:,} deletion{'s' * (case.budget != 1)}"
    metric = f"the {'mean ' * (auc.after.trials > 1)}AUC of {predictor}"
    attackers = {played.attacker for played in chosen}
    attack = shown(*attackers) if len(attackers) == 1 else "the best attack found"
    if case.auc_floor:
        proof = f"No attack of {deletions} takes {metric} below {rounded_down(case.auc_floor.mean)}"
        if auc.attacker is None:
            return f"{proof}, and no attack played lowered it from {before}."
        return f"{proof}, and {attack} reaches {after} (from {before})."
    if auc.attacker is None:
        return f"With at most {deletions}, no attack played lowered {metric} from {before}."
    noise = ", which is within the retraining noise" * could_be_noise(
        document, case.predictor, auc.drop
    )
    return f"With at most {deletions}, {attack} takes {metric} from {before} to {after}{noise}."


def missing_floors(document: Document) -> Iterator[str]:
    """Explain each floor that was asked for and not proven, with one sentence for each reason."""
    # A warning explains each withdrawn floor.
    missing = [record for record in document.uncertified if not record.withdrawn]
    for reason, records in grouped(missing, attrgetter("reason")).items():
        predictors = list(dict.fromkeys(record.predictor for record in records))
        everywhere = len(records) == len(predictors) * len(document.trials) * len(document.budgets)
        where = "" if everywhere else " in some trials or at some budgets"
        yield f"No floor for {', '.join(predictors)}{where}. {reason}"
