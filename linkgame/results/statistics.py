"""Means over trials, and attackers compared on the same trials."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from itertools import combinations
from math import fsum, hypot, sqrt
from operator import attrgetter
from typing import TypeVar

from linkgame.results.document import Comparison, Estimate, Means, Summary
from linkgame.results.rounds import Metrics, Round

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def estimate(figures: Iterable[float | None]) -> Estimate | None:
    """The mean of the figures that are defined, with Student's 95% interval.

    >>> found = estimate([1, 2, None, 3])
    >>> found.mean, round(found.high, 3), found.trials
    (2.0, 4.484, 3)
    """
    values = [value for value in figures if value is not None]
    if not (count := len(values)):
        return None
    mean = values[0] if min(values) == max(values) else fsum(values) / count
    if count == 1:
        return Estimate(mean=mean, low=None, high=None, trials=1)
    error = hypot(*(value - mean for value in values)) / sqrt(count * (count - 1))
    margin = _student(count - 1) * error
    return Estimate(mean=mean, low=mean - margin, high=mean + margin, trials=count)


@cache
def _student(degrees_of_freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, 0.975))


def distance_ratio(played: Round) -> float | None:
    before, after = played.before.distance, played.after.distance
    return after / before if before and after is not None else None


_EFFECTS: dict[str, Callable[[Round], float | None]] = {
    "similarity_reduction": attrgetter("similarity_reduction"),
    "auc_drop": attrgetter("auc_drop"),
    "precision_drop": attrgetter("precision_drop"),
    "distance_ratio": distance_ratio,
}


def summarize(rounds: Sequence[Round]) -> list[Summary]:
    cells = grouped(rounds, lambda r: (r.attacker, r.predictor, r.budget))
    return [
        Summary(
            attacker=attacker,
            predictor=predictor,
            budget=budget,
            trials=len(cell),
            before=means([played.before for played in cell]),
            after=means([played.after for played in cell]),
            **{name: estimate(map(effect, cell)) for name, effect in _EFFECTS.items()},
            reduction_bound=_reduction_bound(cell),
            exact=all(played.exact for played in cell),
        )
        for (attacker, predictor, budget), cell in cells.items()
    ]


def means(figures: Sequence[Metrics]) -> Means:
    return Means(**{name: estimate(map(attrgetter(name), figures)) for name in Means.model_fields})


def _reduction_bound(cell: Sequence[Round]) -> Estimate | None:
    defined = [played for played in cell if played.similarity_reduction is not None]
    bounds = [
        1 - played.bound.similarity / played.before.similarity
        for played in defined
        if played.bound and played.before.similarity > 0
    ]
    return estimate(bounds) if len(bounds) == len(defined) else None


def compare(rounds: Sequence[Round]) -> list[Comparison]:
    """Paired differences, whose intervals are free of the luck that both attackers shared."""
    comparisons = []
    for (predictor, budget), cell in grouped(rounds, lambda r: (r.predictor, r.budget)).items():
        by_attacker = grouped(cell, attrgetter("attacker"))
        for first, second in combinations(by_attacker, 2):
            others = {played.trial: played for played in by_attacker[second]}
            pairs = [(one, others[one.trial]) for one in by_attacker[first] if one.trial in others]
            if len(pairs) > 1:
                differences = {
                    name: estimate(difference(effect(one), effect(other)) for one, other in pairs)
                    for name, effect in _EFFECTS.items()
                }
                comparisons.append(
                    Comparison(
                        first=first,
                        second=second,
                        predictor=predictor,
                        budget=budget,
                        **differences,
                    )
                )
    return comparisons


def difference(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first - second
