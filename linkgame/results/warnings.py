"""Reasons not to trust an evaluation."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from linkgame.results.document import Player, Summary
from linkgame.results.rounds import Played, Round
from linkgame.results.statistics import difference, estimate, grouped

NEAR_CHANCE = 0.6
WIDE_PRECISION_RANGE = 0.25
_NOISE = 1e-12
_LOGITS = " If the scores are probabilities that round to 0 or 1, return the logits instead."


def warn(
    played: Played,
    summary: Sequence[Summary],
    attackers: Sequence[Player],
    predictors: Sequence[Player],
) -> list[str]:
    baselines = {attacker.label for attacker in attackers if attacker.baseline}
    degree_products = {predictor.label for predictor in predictors if predictor.name == "pa"}
    tied = list(_decided_by_ties(played.rounds))
    from_outside = {predictor.label for predictor in predictors if predictor.package != "linkgame"}
    found = {
        "Only baseline attackers were played against {}, so the worst case is far too kind. "
        "Add an aimed attacker, such as evade.": _only_baselines(summary, baselines),
        **{
            f"{_escaped(label)} lowered the AUC of {{}} more than every aimed attacker did, so "
            "those are too weak here to show the worst case.": _beaten(summary, label, baselines)
            for label in sorted(baselines)
        },
        "The targets have unequal weights, and every attack on the ranks of {} followed them. "
        "AUC and precision count all links equally, so the true worst case may be much lower. "
        "Play again without weights to find it.": _only_weighted(played.rounds, attackers),
        f"Near chance or worse before any attack (AUC below {NEAR_CHANCE}): {{}}. "
        "There was little to hide.": _near_chance(played),
        "No better than pa, the mere product of degrees, before any attack: {}.": (
            label for label in _no_better_than_degrees(played) if label not in degree_products
        ),
        "Ties decide the precision of {}: breaking them another way can move it by "
        f"{WIDE_PRECISION_RANGE} or more." + _LOGITS * bool(from_outside.intersection(tied)): tied,
    }
    named = {text: ", ".join(dict.fromkeys(labels)) for text, labels in found.items()}
    return [
        *(f"The {defect.kind} {defect.label} {defect.problem}" for defect in played.defects),
        *(text.format(labels) for text, labels in named.items() if labels),
    ]


def _escaped(label: str) -> str:
    return label.replace("{", "{{").replace("}", "}}")


def _only_baselines(summary: Sequence[Summary], baselines: set[str]) -> Iterator[str]:
    for predictor, rows in grouped(summary, attrgetter("predictor")).items():
        if all(row.attacker in baselines for row in rows):
            yield predictor


def _beaten(summary: Sequence[Summary], baseline: str, baselines: set[str]) -> Iterator[str]:
    for (predictor, _), rows in grouped(summary, lambda row: (row.predictor, row.budget)).items():
        drops = {row.attacker: row.auc_drop.mean for row in rows if row.auc_drop}
        aimed = [drop for attacker, drop in drops.items() if attacker not in baselines]
        if aimed and drops.get(baseline, 0) > max(*aimed, 0) + _NOISE:
            yield predictor


def _only_weighted(rounds: Sequence[Round], attackers: Sequence[Player]) -> Iterator[str]:
    uses_weights = {a.label: a.uses_weights for a in attackers if a.aims_at_rank}
    on_rank = (played for played in rounds if played.attacker in uses_weights)
    for predictor, cell in grouped(on_rank, attrgetter("predictor")).items():
        unequal = len({target.weight for target in cell[0].targets if target.link}) > 1
        if unequal and all(uses_weights[played.attacker] for played in cell):
            yield predictor


def _near_chance(played: Played) -> Iterator[str]:
    for predictor, rows in grouped(played.unattacked, attrgetter("predictor")).items():
        auc = estimate(row.figures.auc for row in rows)
        if auc and auc.mean < NEAR_CHANCE:
            yield predictor


def _no_better_than_degrees(played: Played) -> Iterator[str]:
    degree_auc = {trial.trial: trial.degree_auc for trial in played.trials}
    for predictor, rows in grouped(played.unattacked, attrgetter("predictor")).items():
        lead = estimate(difference(row.figures.auc, degree_auc[row.trial]) for row in rows)
        if lead and lead.mean <= _NOISE:
            yield predictor


def _decided_by_ties(rounds: Sequence[Round]) -> Iterator[str]:
    for (predictor, _, _), cell in grouped(
        rounds, lambda r: (r.predictor, r.attacker, r.budget)
    ).items():
        ranges = [r.precision_range for r in cell if r.precision_range]
        for side in map(attrgetter, ["before", "after"]):
            width = estimate(high - low for low, high in map(side, ranges))
            if width and width.mean >= WIDE_PRECISION_RANGE - _NOISE:
                yield predictor
