"""The metrics that have a worst case, and the range of values that each quantity can take."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from linkgame.results.rounds import Interval, Metrics


class RankingMetric(NamedTuple):
    name: str
    """As it is written inside a sentence."""
    digits: int
    headline: bool = True
    """Whether the first screen and the report's first table show it."""


# An entry here gives a field of `Metrics` its worst case, its warning, and its columns in the
# terminal and the report. Each metric lies between 0 and 1, and the attacker wants it low.
RANKING_METRICS = {
    "auc": RankingMetric("AUC", 3),
    "precision": RankingMetric("precision", 2),
    "average_precision": RankingMetric("average precision", 3, headline=False),
    "mrr": RankingMetric("MRR", 3, headline=False),
    "hits": RankingMetric("Hits", 3, headline=False),
}

ANY: Interval = (-inf, inf)
SHARE: Interval = (0, 1)
SHARE_DIFFERENCE: Interval = (-1, 1)
NOT_NEGATIVE: Interval = (0, inf)
AT_MOST_ONE: Interval = (-inf, 1)


def ranking_values(metrics: Metrics) -> dict[str, float]:
    """Return the ranking metrics that are defined, by key.

    A field with a value for each cutoff, such as `hits={"10": 0.2}`, gives the key "hits@10".
    """
    values: dict[str, float | None] = {}
    for field in RANKING_METRICS:
        if isinstance(value := getattr(metrics, field, None), Mapping):
            values |= {f"{field}@{cutoff}": share for cutoff, share in value.items()}
        else:
            values[field] = value
    return {key: value for key, value in values.items() if value is not None}


def described(key: str) -> RankingMetric:
    """Describe a key of `ranking_values`. A key from a later version is shown as it is."""
    field, at, cutoff = key.partition("@")
    metric = RANKING_METRICS.get(field, RankingMetric(field, 3, headline=False))
    return metric._replace(name=metric.name + at + cutoff)


def range_of(field: str) -> Interval:
    """Return the values that a field of `Metrics` can take."""
    return {"similarity": ANY, "distance": NOT_NEGATIVE}.get(field, SHARE)
