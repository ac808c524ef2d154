"""The metrics that have a worst case, and the range of values that each quantity can take."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from linkgame.results.rounds import Interval, Metrics


class RankingMetric(NamedTuple):
    name: str
    """As it is written inside a sentence."""
    digits: int
    headline: bool = True
    """Whether the first screen and the report's first table show it."""
    of_benchmarks: bool = False
    """It comes first among those if the scenario has negatives or sets `hits`."""


# An entry here gives a field of `Metrics` its worst case, its warning, and its columns in the
# terminal and the report. Each metric lies between 0 and 1, and the attacker wants it low.
RANKING_METRICS = {
    "auc": RankingMetric("AUC", 3),
    "precision": RankingMetric("precision", 2),
    "average_precision": RankingMetric("average precision", 3, headline=False),
    "mrr": RankingMetric("MRR", 3, headline=False, of_benchmarks=True),
    "hits": RankingMetric("Hits", 3, headline=False, of_benchmarks=True),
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


def is_benchmark(scenario: Mapping[str, Any]) -> bool:
    """Whether a scenario asks for MRR and Hits@K."""
    return "negatives" in scenario or bool(scenario.get("play", {}).get("hits"))


def headline_keys(scenario: Mapping[str, Any], keys: Sequence[str]) -> list[str]:
    """Choose the metrics to show beside the AUC, the most important first."""
    asked = [key for key in keys if described(key).of_benchmarks and is_benchmark(scenario)]
    return [*asked, *(key for key in keys if key != "auc" and described(key).headline)]


def range_of(field: str) -> Interval:
    """Return the values that a field of `Metrics` can take."""
    return {"similarity": ANY, "distance": NOT_NEGATIVE}.get(field, SHARE)
