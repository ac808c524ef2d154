"""The data of the plots against budget."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from operator import attrgetter

from linkgame.report import reading
from linkgame.results.caveats import caveats, marks
from linkgame.results.document import Document, Estimate, Summary
from linkgame.results.learned import with_training
from linkgame.results.statistics import grouped
from linkgame.results.worst_cases import worst_cases_of

Curve = dict[int, Estimate | None]
"""The values by budget."""

WORST_FOUND = "worst attack found"


@dataclass(frozen=True)
class Measure:
    axis: str
    caption: str
    before: Callable[[Summary], Estimate | None]
    after: Callable[[Summary], Estimate | None]
    floor: Callable[[Summary], Estimate | None] = lambda row: None
    ceiling: float = 1.0
    """The axis is not extended above this, or below 0, to show an interval."""
    chance: float | None = None
    shared_scale: bool = True


def _one(ratio: Estimate | None) -> Estimate | None:
    return ratio and Estimate(mean=1, low=1, high=1, trials=ratio.trials)


def _remaining(reduction: Estimate | None) -> Estimate | None:
    if not reduction:
        return None
    low, high = (None if end is None else 1 - end for end in (reduction.high, reduction.low))
    return Estimate(mean=1 - reduction.mean, low=low, high=high, trials=reduction.trials)


SIMILARITY = Measure(
    "Similarity, after / before",
    "The targets' total score, divided by its value before the attack. Lower is better hidden.",
    before=lambda row: _one(row.similarity_reduction),
    after=lambda row: _remaining(row.similarity_reduction),
    floor=lambda row: _remaining(row.reduction_bound),
    shared_scale=False,
)
COMMUTE_TIME = Measure(
    "Commute time, after / before",
    "The total commute time between the targets' ends, as a multiple of what it was before the "
    "attack. Higher is better hidden. It is undefined if an attack disconnects a target's ends.",
    before=lambda row: _one(row.distance_ratio),
    after=attrgetter("distance_ratio"),
    ceiling=inf,
)
AUC = Measure(
    "AUC",
    "The probability that a hidden link scores higher than a non-edge. Random guessing gets 0.5.",
    before=attrgetter("before.auc"),
    after=attrgetter("after.auc"),
    chance=0.5,
)
PRECISION = Measure(
    "Precision",
    "The share of hidden links among the predictor's highest-ranked pairs.",
    before=attrgetter("before.precision"),
    after=attrgetter("after.precision"),
)
MRR = Measure(
    "MRR",
    "The mean of 1 / rank over the hidden links. It is 1 if each is ranked first.",
    before=attrgetter("before.mrr"),
    after=attrgetter("after.mrr"),
)


@dataclass(frozen=True)
class Panel:
    title: str
    curves: dict[str, Curve]
    """By their names in the legend."""
    floor: Curve
    band_to: Curve = field(default_factory=dict)
    """The area between the floor and this curve is shaded."""

    def points(self) -> list[Estimate]:
        return [p for curve in [*self.curves.values(), self.floor] for p in curve.values() if p]


def panels_of(measure: Measure, document: Document) -> list[Panel]:
    panels = []
    for predictor, rows in grouped(reading.summary(document), attrgetter("predictor")).items():
        curves = {
            attacker: {0: measure.before(own[0])} | {row.budget: measure.after(row) for row in own}
            for attacker, own in grouped(rows, attrgetter("attacker")).items()
            if any(map(measure.after, own))
        }
        # One attacker's bound holds for all attackers, but only as a mean over the same trials.
        trials = max(row.trials for row in rows)
        proofs = [(r.budget, p) for r in rows if r.trials == trials and (p := measure.floor(r))]
        floor: Curve = dict(sorted(proofs, key=lambda proof: proof[1].mean))
        if floor:
            floor = {0: _one(proofs[0][1])} | floor
        sampled = measure is AUC and not all(row.exact for row in rows)
        if curves:
            title = with_training(document, predictor) + " (sampled)" * sampled
            panels.append(Panel(title, curves, floor))
    return panels


def bracket_panels(document: Document) -> list[Panel]:
    """For each predictor, give the lowest AUC found and the proven floor at each budget."""
    by_predictor = grouped(worst_cases_of(document), attrgetter("predictor"))
    known, panels = caveats(document), []
    for player in document.predictors:
        if cases := by_predictor.get(player.label):
            start: Curve = {0: cases[0].auc_before}
            found = start | {case.budget: reading.worst_auc(document, case) for case in cases}
            # The sampling error of the trials is shown once, on the attacks' curve.
            proven: Curve = {c.budget: _bare(c.auc_floor) for c in cases if c.auc_floor}
            title = with_training(document, player.label) + marks(known, cases[-1])
            panels.append(Panel(title, {WORST_FOUND: found}, proven and start | proven, found))
    return panels


def _bare(estimate: Estimate) -> Estimate:
    return estimate.model_copy(update={"low": None, "high": None})
