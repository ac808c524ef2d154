"""Means over trials, and attackers compared on the same trials."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from itertools import combinations
from math import fsum, hypot, sqrt
from operator import attrgetter
from typing import TypeVar

from linkgame.results.document import Comparison, Estimate, Means, Summary
from linkgame.results.metrics import (
    ANY,
    AT_MOST_ONE,
    NOT_NEGATIVE,
    SHARE,
    SHARE_DIFFERENCE,
    range_of,
)
from linkgame.results.rounds import Interval, Metrics, Round

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def estimate(samples: Iterable[float | None], limits: Interval = ANY) -> Estimate | None:
    """Return the mean of the values that are defined, with Student's 95% interval.

    The interval is clipped to `limits`, the range that the quantity can take.

    >>> found = estimate([1, 2, None, 3], limits=(0, 5))
    >>> found.mean, found.low, round(found.high, 3), found.trials
    (2.0, 0.0, 4.484, 3)
    """
    values = [value for value in samples if value is not None]
    if not (count := len(values)):
        return None
    least, most = min(values), max(values)
    mean = least if least == most else fsum(values) / count
    if count == 1:
        return Estimate(mean=mean, low=None, high=None, trials=1)
    error = hypot(*(value - mean for value in values)) / sqrt(count * (count - 1))
    margin = _student(count - 1) * error
    # Negative scores can put a similarity reduction above 1. A limit that is passed is no limit.
    low = max(mean - margin, limits[0]) if least >= limits[0] else mean - margin
    high = min(mean + margin, limits[1]) if most <= limits[1] else mean + margin
    return Estimate(mean=mean, low=low, high=high, trials=count)


@cache
def _student(degrees_of_freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, 0.975))


def distance_ratio(played: Round) -> float | None:
    before, after = played.before.distance, played.after.distance
    return after / before if before and after is not None else None


_EFFECTS: dict[str, tuple[Callable[[Round], float | None], Interval]] = {
    "similarity_reduction": (attrgetter("similarity_reduction"), AT_MOST_ONE),
    "auc_drop": (attrgetter("auc_drop"), SHARE_DIFFERENCE),
    "precision_drop": (attrgetter("precision_drop"), SHARE_DIFFERENCE),
    "distance_ratio": (distance_ratio, NOT_NEGATIVE),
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
            **{
                name: estimate(map(effect, cell), limits)
                for name, (effect, limits) in _EFFECTS.items()
            },
            reduction_bound=_reduction_bound(cell),
            exact=all(played.exact for played in cell),
        )
        for (attacker, predictor, budget), cell in cells.items()
    ]


def means(metrics: Sequence[Metrics]) -> Means:
    hits = [each.hits for each in metrics if each.hits is not None]
    return Means(
        **{
            name: estimate(map(attrgetter(name), metrics), range_of(name))
            for name in Means.model_fields.keys() - {"hits"}
        },
        hits={k: estimate((each[k] for each in hits), SHARE) for k in hits[0]} if hits else None,
    )


def _reduction_bound(cell: Sequence[Round]) -> Estimate | None:
    defined = [played for played in cell if played.similarity_reduction is not None]
    bounds = [
        1 - played.bound.similarity / played.before.similarity
        for played in defined
        if played.bound and played.before.similarity > 0
    ]
    return estimate(bounds, AT_MOST_ONE) if len(bounds) == len(defined) else None


def compare(rounds: Sequence[Round]) -> list[Comparison]:
    """Compare attackers by paired differences, which cancel the variation between trials."""
    comparisons = []
    for (predictor, budget), cell in grouped(rounds, lambda r: (r.predictor, r.budget)).items():
        by_attacker = grouped(cell, attrgetter("attacker"))
        for first, second in combinations(by_attacker, 2):
            others = {played.trial: played for played in by_attacker[second]}
            pairs = [(one, others[one.trial]) for one in by_attacker[first] if one.trial in others]
            if len(pairs) > 1:
                differences = {
                    name: estimate(
                        (difference(effect(one), effect(other)) for one, other in pairs),
                        (low - high, high - low),
                    )
                    for name, (effect, (low, high)) in _EFFECTS.items()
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


def noise_limit(noise: float) -> float:
    """The largest drop that retraining noise explains: two standard deviations of a difference."""
    return 2 * sqrt(2) * noise


def is_within_noise(drop: float | None, noise: float | None) -> bool | None:
    return None if drop is None or noise is None else abs(drop) <= noise_limit(noise)
