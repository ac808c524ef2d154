"""95% intervals for figures that rest on a sample of the negatives.

Each figure is the mean, over the sample, of a bounded value. Those values are often nearly all
alike, where the normal interval is too narrow. So, as Agresti and Coull do for proportions, a
few made-up draws at both extremes are added first.
"""

import numpy as np

from linkgame.graph import Floats
from linkgame.ranking.bins import tie_range
from linkgame.ranking.metrics import Ranking

_Z = 1.959964


def auc_interval(positives: Floats, sample: Floats) -> tuple[float, float]:
    wins = _wins(positives, sample)
    low, high = _interval(wins.sum(), wins @ wins, len(wins), least=0, added=_Z**2 / 2)
    return float(low), float(high)


def auc_drop_interval(before: Ranking, after: Ranking) -> tuple[float, float]:
    """Paired: the same negatives are scored before and after."""
    first, then = before.link_sample, after.link_sample
    assert first is not None and then is not None
    lost = _wins(before.scores.links, first) - _wins(after.scores.links, then)
    low, high = _interval(lost.sum(), lost @ lost, len(lost), least=-1, added=0.5)
    return float(low), float(high)


def rank_intervals(ranking: Ranking) -> Floats:
    above, tied = ranking.above_and_tied
    shares = _interval(above + tied / 2, above + tied / 4, ranking.counted, 0, _Z**2 / 2)
    return 1 + np.column_stack(shares) * ranking.totals[:, None]


def _wins(positives: Floats, sample: Floats) -> Floats:
    """For each negative, the share of the positives that outscore it, a tie counting half.

    If each positive has its own row of the sample, a column of it counts as one draw.
    """
    if sample.ndim == 2:
        starts, ends = tie_range(positives[:, None])
        wins: Floats = ((sample < starts).mean(axis=0) + (sample < ends).mean(axis=0)) / 2
        return wins
    starts, ends = tie_range(np.sort(positives))
    not_above = np.searchsorted(starts, sample, side="right")
    below = np.searchsorted(ends, sample, side="right")
    return 1 - (not_above + below) / (2 * len(positives))


def _interval(
    total: Floats | float, squares: Floats | float, size: int, least: int, added: float
) -> tuple[Floats, Floats]:
    """For the mean of `size` values from `least` to 1, given their sum and sum of squares."""
    count = size + 2 * added
    mean = (total + added * (least + 1)) / count
    variance = (squares + added * (least**2 + 1)) / count - mean**2
    margin = _Z * np.sqrt(np.maximum(variance, 0) / count)
    low, high = np.minimum(mean - margin, total / size), np.maximum(mean + margin, total / size)
    return np.clip(low, least, 1), np.clip(high, least, 1)
