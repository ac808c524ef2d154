"""Reasons not to trust an evaluation."""

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from linkgame.results.document import Player
from linkgame.results.metrics import described, ranking_values
from linkgame.results.rounds import Played, Round
from linkgame.results.statistics import difference, estimate, grouped
from linkgame.results.worst_cases import untested_predictors
from linkgame.scenario.suites import TWO_MODE_PREDICTORS

NEAR_CHANCE = 0.6
WIDE_PRECISION_RANGE = 0.25
_NOISE = 1e-12
_LOGITS = " If the scores are probabilities that round to 0 or 1, return the logits instead."


def warn(played: Played, attackers: Sequence[Player], predictors: Sequence[Player]) -> list[str]:
    baselines = {attacker.label for attacker in attackers if attacker.baseline}
    degree_products = {predictor.label for predictor in predictors if predictor.name == "pa"}
    tied = list(_decided_by_ties(played.rounds))
    from_outside = {predictor.label for predictor in predictors if predictor.package != "linkgame"}
    untested = untested_predictors(played.unattacked)
    unresponsive = [row.predictor for row in played.unattacked if not row.responds]
    found = {
        "The scores of {} show no response when edges are deleted, so a drop of 0 does not mean "
        "robustness. A model that looks up what it learned needs retrain = true.": untested,
        "The scores of {} show no response to a deletion before retraining, so attackers could "
        "try only a few attacks, and the true worst case may be lower.": (
            label for label in unresponsive if label not in untested
        ),
        "Every aimed attack on {} was planned against another predictor. Such attacks often do "
        "nothing to a learned model. Add evade or isolate without assume.": (
            _only_transferred(played, baselines)
        ),
        "Only baseline attackers were played against {}, so the true worst case may be much "
        "lower. Add an aimed attacker, such as evade.": _only_baselines(played.rounds, baselines),
        "The targets have unequal weights, and every attack on the ranks of {} used them. "
        "AUC and precision count all links equally, so the true worst case may be much lower. "
        "Play again without weights to find it.": _only_weighted(played.rounds, attackers),
        f"Before any attack, the AUC of {{}} is near chance or worse (below {NEAR_CHANCE}), so "
        "there is little to hide.": _near_chance(played),
        "Even unattacked, {} did no better than the degree product (pa).": (
            label for label in _no_better_than_degrees(played) if label not in degree_products
        ),
        "Ties decide the precision of {}: another order of the tied scores can change it by "
        f"{WIDE_PRECISION_RANGE} or more." + _LOGITS * bool(from_outside.intersection(tied)): tied,
    }
    # If a predictor sees nothing at all, the other warnings about it only distract.
    blind = list(_blind_across_sides(played))
    working = _listed(name for name in TWO_MODE_PREDICTORS if name not in blind)
    named = {
        "In this two-mode network, {} scored every link and every negative 0, so the figures say "
        "nothing about robustness. Nodes on different sides have no common neighbour. Use a "
        f"predictor that works there, such as {working}.": _listed(blind)
    } | {text: _listed(x for x in labels if x not in blind) for text, labels in found.items()}
    return [
        *_withdrawn_floors(played),
        *(f"The {defect.kind} {defect.label} {defect.problem}" for defect in played.defects),
        *_baselines_that_won(played.rounds, attackers),
        *(text.format(labels) for text, labels in named.items() if labels),
    ]


def _withdrawn_floors(played: Played) -> Iterator[str]:
    """Give the first evidence only, since one fault often shows in many certificates."""
    if withdrawn := [record for record in played.uncertified if record.withdrawn]:
        first, labels = withdrawn[0], _listed(record.predictor for record in withdrawn)
        yield f"Floors of {labels} are withdrawn. For {first.predictor}: {first.reason}"


def _listed(names: Iterable[str]) -> str:
    """
    >>> _listed(["cn", "ra", "cn", "katz"])
    'cn, ra and katz'
    """
    *others, last = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def _only_baselines(rounds: Sequence[Round], baselines: set[str]) -> Iterator[str]:
    for predictor, own in grouped(rounds, attrgetter("predictor")).items():
        if all(played.attacker in baselines for played in own):
            yield predictor


def _only_transferred(played: Played, baselines: set[str]) -> Iterator[str]:
    learned = {row.predictor for row in played.unattacked if row.training}
    aimed = (r for r in played.rounds if r.predictor in learned and r.attacker not in baselines)
    for predictor, own in grouped(aimed, attrgetter("predictor")).items():
        if all(r.planned_against != predictor for r in own):
            yield predictor


def _baselines_that_won(rounds: Sequence[Round], attackers: Sequence[Player]) -> Iterator[str]:
    """Write one warning for each baseline that beat all aimed attackers in any trial."""
    baselines = {attacker.label for attacker in attackers if attacker.baseline}
    random = {attacker.label for attacker in attackers if attacker.name == "random-del"}
    # A heuristic can win on a minor metric that no attacker aims at. Random deletion should not.
    notable = [
        (played, key)
        for played, key in _wins(rounds, baselines)
        if played.attacker in random or described(key).headline
    ]
    for baseline, wins in grouped(notable, lambda win: win[0].attacker).items():
        beaten = {
            described(key).name: _listed(played.predictor for played, _ in own)
            for key, own in grouped(wins, lambda win: win[1]).items()
        }
        alike = grouped(beaten, beaten.__getitem__)
        what = ", and ".join(f"the {_listed(names)} of {who}" for who, names in alike.items())
        yield (
            f"The baseline {baseline} lowered {what} more than every aimed attacker did, so the "
            "true worst case may be lower."
        )


def _wins(rounds: Sequence[Round], baselines: set[str]) -> Iterator[tuple[Round, str]]:
    for cell in grouped(rounds, attrgetter("trial", "predictor", "budget")).values():
        aimed = [ranking_values(r.after) for r in cell if r.attacker not in baselines]
        for played in (r for r in cell if aimed and r.attacker in baselines and not r.within_noise):
            to_beat = [ranking_values(played.before), *aimed]
            for key, value in ranking_values(played.after).items():
                if all(value < other.get(key, 0) - _NOISE for other in to_beat):
                    yield played, key


def _only_weighted(rounds: Sequence[Round], attackers: Sequence[Player]) -> Iterator[str]:
    uses_weights = {a.label: a.uses_weights for a in attackers if a.aims_at_rank}
    on_rank = (played for played in rounds if played.attacker in uses_weights)
    for predictor, cell in grouped(on_rank, attrgetter("predictor")).items():
        unequal = len({target.weight for target in cell[0].targets if target.link}) > 1
        if unequal and all(uses_weights[played.attacker] for played in cell):
            yield predictor


def _blind_across_sides(played: Played) -> Iterator[str]:
    if any(trial.two_mode for trial in played.trials):
        for predictor, rows in grouped(played.unattacked, attrgetter("predictor")).items():
            if all((row.figures.similarity, row.figures.auc) == (0, 0.5) for row in rows):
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
