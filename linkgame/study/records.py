"""Build the records of a trial and of its rounds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from linkgame.board.candidates import possible_pairs
from linkgame.board.setup import Board
from linkgame.graph import Ints
from linkgame.ranking.intervals import auc_drop_interval, auc_interval, rank_intervals
from linkgame.ranking.metrics import Ranking
from linkgame.ranking.rankers import degree_auc
from linkgame.results.rounds import (
    Intervals,
    MetricIntervals,
    Metrics,
    Pair,
    PrecisionRange,
    Round,
    Target,
    Trial,
)
from linkgame.results.statistics import difference, is_within_noise


def trial_record(board: Board) -> Trial:
    unqueried = possible_pairs(board.truth) - len(board.queried.edges)
    is_all = board.negatives is board.non_edges
    return Trial(
        trial=board.trial,
        nodes=len(board.truth),
        edges=len(board.truth.edges),
        observed_edges=len(board.observed.edges),
        ranked_pairs=unqueried if is_all else len(board.negatives) + len(board.targets),
        non_edges=int(board.negatives.counts(len(board.targets)).max()),
        removable_edges=len(board.removable),
        targets=len(board.targets),
        target_links=int(board.links.sum()),
        top=board.top,
        degree_auc=degree_auc(board),
        ranked_against=board.ranked_against,
        two_mode=board.truth.sides is not None,
        features=0 if (features := board.truth.features) is None else features.shape[1],
    )


def trial_notices(trial: Trial) -> Iterator[str]:
    if not trial.target_links:
        yield "No target is a true link, so AUC and precision are null."
    if not trial.non_edges:
        yield "There is no non-edge to rank against, so AUC and precision are null."
    if trial.has_own_negatives:
        yield "Each link has its own negatives, so there is no top L, and precision is null."
    if not trial.removable_edges:
        yield "No observed edge may be removed, so no attack can change anything."


def metrics_record(ranking: Ranking, before: Ranking) -> Metrics:
    links, overall, exact = ranking.links, ranking.overall, ranking.exact
    has_top = ranking.has_top
    return Metrics(
        similarity=ranking.similarity,
        distance=_distance(ranking, before),
        auc=links.auc if links else None,
        precision=links.precision if links and has_top else None,
        average_precision=links.average_precision if links and has_top else None,
        overall_auc=overall.auc if overall else None,
        overall_precision=overall.precision if overall and has_top else None,
        mrr=links.mrr if links and exact else None,
        hits={str(k): links.hits(k) for k in ranking.board.hits} if links and exact else None,
    )


def _distance(ranking: Ranking, before: Ranking) -> float | None:
    now, at_first = ranking.scores.distances, before.scores.distances
    if now is None or at_first is None or not (joined := np.isfinite(at_first)).any():
        return None
    total = float(ranking.board.weights[joined] @ now[joined])
    return total if np.isfinite(total) else None


def round_record(
    before: Ranking, after: Ranking, removed: Ints, noise: float | None, **known: Any
) -> Round:
    """`known` are the fields that do not follow from the two rankings."""
    first, then = metrics_record(before, before), metrics_record(after, before)
    auc_drop = difference(first.auc, then.auc)
    return Round(
        **known,
        removed=_named(before.board, removed),
        before=first,
        after=then,
        similarity_reduction=_reduction(first.similarity, then.similarity),
        auc_drop=auc_drop,
        within_noise=is_within_noise(auc_drop, noise),
        precision_drop=difference(first.precision, then.precision),
        precision_range=_precision_range(before, after),
        targets=_targets(before, after),
        exact=before.exact,
        intervals=None if before.exact else _intervals(before, after),
    )


def _reduction(before: float, after: float) -> float | None:
    # If the similarity starts below 0, this formula would show a decrease as an increase.
    return 1 - after / before if before > 0 and np.isfinite(after / before) else None


def _named(board: Board, pairs: Ints) -> list[Pair]:
    labels = board.observed.labels
    return [(labels[u], labels[v]) for u, v in pairs.tolist()]


def _targets(before: Ranking, after: Ranking) -> list[Target]:
    board = before.board
    columns = {
        "pair": _named(board, board.targets),
        "weight": board.weights.tolist(),
        "link": board.links.tolist(),
    }
    for side, ranking in (("before", before), ("after", after)):
        chances = np.full(len(board.targets), None)
        if ranking.links and ranking.has_top:
            chances[board.links] = ranking.links.top_chances
        columns[f"score_{side}"] = ranking.scores.targets.tolist()
        columns[f"rank_{side}"] = ranking.ranks.tolist()
        columns[f"top_{side}"] = chances.tolist()
    rows = zip(*columns.values(), strict=True)
    return [Target(**dict(zip(columns, row, strict=True))) for row in rows]


def _precision_range(before: Ranking, after: Ranking) -> PrecisionRange | None:
    if not (before.has_top and before.links and after.links):
        return None
    return PrecisionRange(before=before.links.precision_range, after=after.links.precision_range)


def _intervals(before: Ranking, after: Ranking) -> Intervals:
    return Intervals(
        sample=len(before.columns.sample) if before.columns else before.counted,
        columns=len(before.columns.sample.nodes) if before.columns else None,
        before=_metric_intervals(before),
        after=_metric_intervals(after),
        auc_drop=auc_drop_interval(before, after) if before.links else None,
    )


def _metric_intervals(ranking: Ranking) -> MetricIntervals:
    return MetricIntervals(
        auc=auc_interval(ranking) if ranking.links else None,
        overall_auc=auc_interval(ranking, overall=True) if ranking.overall else None,
        ranks=rank_intervals(ranking).tolist(),
    )
