"""95% intervals for figures that rest on a sample of the negatives.

In a sample of pairs, each figure is the mean of a bounded value. If those values are nearly all
alike, the normal interval is too narrow. So a few imaginary draws at both extremes are added
first, as Agresti and Coull do for proportions.

In a sample of columns, the variance comes from the differences within each stratum. A share gets
Wilson's interval at its effective sample size, as Korn and Graubard suggest for surveys.
"""

import numpy as np

from linkgame.graph import Floats, Ints
from linkgame.ranking.bins import tie_range
from linkgame.ranking.columns import ColumnCounts, ColumnSample
from linkgame.ranking.metrics import Ranking

_Z = 1.959964


def auc_interval(ranking: Ranking, overall: bool = False) -> tuple[float, float]:
    """Of the target links or, if `overall`, of those and the held-out edges."""
    metrics = ranking.overall if overall else ranking.links
    assert metrics
    if ranking.columns:
        losses, residuals = _of_positives(ranking, ranking.columns, overall)
        least, most = _share_interval(ranking.columns.sample, losses, residuals)
        return min(1 - float(most[0]), metrics.auc), max(1 - float(least[0]), metrics.auc)
    assert ranking.link_sample is not None
    wins = _wins(metrics.scores, ranking.link_sample)
    low, high = _interval(wins.sum(), wins @ wins, len(wins), least=0, added=_Z**2 / 2)
    return float(low), float(high)


def auc_drop_interval(before: Ranking, after: Ranking) -> tuple[float, float]:
    """Paired: the same negatives are scored before and after."""
    if before.columns and after.columns:
        sample = before.columns.sample
        old, old_residuals = _of_positives(before, before.columns)
        new, new_residuals = _of_positives(after, after.columns)
        variance, quantile = _stratified_variance(sample, new_residuals - old_residuals)
        # The sample may hold none of the few nodes that lost an edge, so allow for their pairs.
        share = min(max(old[0], new[0]) / sample.total, 0.5)
        unseen = after.columns.changed_share * np.sqrt(share * (1 - share)) / 2
        error = np.sqrt(variance[0] + sample.resolution**2) / sample.total
        margin = np.hypot(quantile[0] * error, unseen)
        drop = (new[0] - old[0]) / sample.total
        return max(float(drop - margin), -1), min(float(drop + margin), 1)
    first, then = before.link_sample, after.link_sample
    assert first is not None and then is not None
    lost = _wins(before.scores.links, first) - _wins(after.scores.links, then)
    low, high = _interval(lost.sum(), lost @ lost, len(lost), least=-1, added=0.5)
    return float(low), float(high)


def rank_intervals(ranking: Ranking) -> Floats:
    above, tied = ranking.above_and_tied
    if ranking.columns:
        counts, targets = ranking.columns, slice(len(above))
        shares = _share_interval(
            counts.sample, counts.losses[targets], counts.residuals[:, targets]
        )
    else:
        shares = _interval(above + tied / 2, above + tied / 4, ranking.counted, 0, _Z**2 / 2)
    return 1 + np.column_stack(shares) * ranking.totals[:, None]


def _of_positives(
    ranking: Ranking, counts: ColumnCounts, overall: bool = False
) -> tuple[Floats, Floats]:
    """The losses and residuals of the average positive, as one group."""
    links, held_out = ranking.board.links, len(ranking.board.held_out) if overall else 0
    shares = np.append(links, overall)[: len(counts.losses), None] / (links.sum() + held_out)
    return counts.losses @ shares, counts.residuals @ shares


def _share_interval(
    sample: ColumnSample, losses: Floats, residuals: Floats
) -> tuple[Floats, Floats]:
    """For the shares of all candidates that these losses are."""
    variance, quantile = _stratified_variance(sample, residuals)
    share, unit = np.clip(losses / sample.total, 0, 1), sample.resolution
    # The variance for each pair counted. One imaginary pair keeps it above 0 if none was seen.
    dispersion = (variance + unit**2) / (sample.total * share * (1 - share) + unit)
    spread = quantile**2 * dispersion / sample.total
    center, margin = share + spread / 2, np.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = (center - margin) / (1 + spread), (center + margin) / (1 + spread)
    return np.clip(low, 0, share), np.clip(high, share, 1)


def _stratified_variance(sample: ColumnSample, residuals: Floats) -> tuple[Floats, Floats]:
    """The variance of each sum over the columns, and the quantile of Student's t to go with it."""
    from scipy.special import stdtrit

    seconds: Ints = 1 + np.flatnonzero(np.diff(sample.strata) == 0)
    unsampled = 1 - 2 / sample.sizes[sample.strata[seconds], None]
    parts = unsampled * (residuals[seconds] - residuals[seconds - 1]) ** 2
    if not sample.whole:
        parts *= 4  # A node also decides its entry in every other column.
    variance = parts.sum(axis=0)
    # Satterthwaite's degrees of freedom are few if a few strata make most of the variance.
    squares = (parts**2).sum(axis=0)
    freedom = np.divide(variance**2, squares, out=np.full(len(squares), np.inf), where=squares > 0)
    # A few unusual nodes make much of the variance and are often missed, so one stratum is added.
    return variance + parts.max(axis=0, initial=0), stdtrit(2 + freedom, 0.975)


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
