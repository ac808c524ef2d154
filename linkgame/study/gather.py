"""Join the tasks of a study in a fixed order, and add the notices about the whole study."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any

from linkgame.results.document import Player
from linkgame.results.rounds import Played, Round
from linkgame.results.statistics import grouped
from linkgame.scenario.player_specs import PlayerSpec
from linkgame.scenario.resolved import Scenario
from linkgame.study.certification import PROGRAM_RECORD


def join(scenario: Scenario, parts: Sequence[Played]) -> Played:
    """`parts` are in the order of their tasks."""
    predictors = {spec.label: place for place, spec in enumerate(scenario.predictors)}

    def merged(name: str) -> list[Any]:
        return [record for part in parts for record in getattr(part, name)]

    def in_order(name: str) -> list[Any]:
        return sorted(merged(name), key=lambda r: (r.trial, predictors[r.predictor]))

    alike = grouped(merged("skipped"), attrgetter("attacker", "predictor", "reason")).values()
    skipped = [same[0].model_copy(update={"trials": [s.trials[0] for s in same]}) for same in alike]
    played = Played(
        trials=merged("trials"),
        unattacked=in_order("unattacked"),
        rounds=in_order("rounds"),
        skipped=sorted(skipped, key=lambda record: predictors[record.predictor]),
        failed=in_order("failed"),
        certificates=in_order("certificates"),
        uncertified=in_order("uncertified"),
        defects=[
            same[0]
            for same in grouped(
                merged("defects"), lambda d: (d.kind, d.label, d.problem.partition(":")[0])
            ).values()
        ],
    )
    notices = [*scenario.notices, *merged("notices"), *_notices(scenario, played)]
    played.notices.extend(dict.fromkeys(notices))
    return played.model_copy(update={"rounds": _marked_unrepeatable(played)})


def _marked_unrepeatable(played: Played) -> list[Round]:
    """Players are checked on the first trial, and what is found there holds for all trials."""
    unseeded = {(defect.kind, defect.label) for defect in played.defects if not defect.repeatable}

    def marked(r: Round) -> Round:
        players = {
            ("attacker", r.attacker),
            *(("predictor", p) for p in (r.predictor, r.planned_against)),
        }
        return r.model_copy(update={"repeatable": False}) if players & unseeded else r

    return list(map(marked, played.rounds))


def attacker_records(scenario: Scenario, played: Played) -> list[Player]:
    """The scenario's attackers, and the integer program if any of its attacks was played."""
    records = [player_record(spec) for spec in scenario.attackers]
    has_proofs = played.certificates or any(record.withdrawn for record in played.uncertified)
    return [*records, PROGRAM_RECORD] if has_proofs else records


def player_record(spec: PlayerSpec[Any]) -> Player:
    return Player(
        label=spec.label,
        name=spec.name,
        package=spec.source.package if spec.source else None,
        baseline=bool(getattr(spec.made, "baseline", False)),
        aims_at_rank=bool(getattr(spec.made, "aims_at_rank", False)),
        uses_gradients=bool(getattr(spec.made, "uses_gradients", False)),
        uses_weights=bool(getattr(spec.made, "uses_weights", True)),
    )


def _notices(scenario: Scenario, played: Played) -> Iterator[str]:
    unattacked, rounds = played.unattacked, played.rounds
    ranked = {
        trial.trial
        for trial in played.trials
        if trial.non_edges and trial.target_links and not trial.has_own_negatives
    }
    found = {
        "The targets' similarity is not above 0 before the attack, so its reduction is null": [
            row.predictor for row in unattacked if row.figures.similarity <= 0
        ],
        "Ranked against a sample of the non-edges, so AUC and ranks are estimates with 95% "
        "intervals, and precision, MRR and Hits@K are null": [
            row.predictor for row in unattacked if not row.exact
        ],
        "Too many edges are held out to score them all, so the overall AUC is null": [
            row.predictor
            for row in unattacked
            if row.trial in ranked and row.figures.overall_auc is None
        ],
        "An attack disconnected the two nodes of a target, so the distance after it is null": [
            r.predictor for r in rounds if r.before.distance and r.after.distance is None
        ],
        "A time limit ended these attacks, so another run may differ": [
            f"{r.attacker} on {r.planned_against}" for r in rounds if not r.repeatable
        ],
    }
    for text, labels in found.items():
        if labels:
            yield f"{text}: {', '.join(dict.fromkeys(labels))}."

    fewest = min(trial.removable_edges for trial in played.trials)
    if 0 < fewest < scenario.tables.play.budgets[-1]:
        yield f"Budgets above the {fewest} removable edges can delete no more than those."
    if len(played.trials) > 1 and not scenario.varies:
        yield (
            "Every trial has the same network, targets and queries, so intervals show only "
            "the randomness of the players."
        )
