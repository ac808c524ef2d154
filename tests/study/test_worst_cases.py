"""The worst case is never kinder than an attack that was played."""

from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import linkgame
from games import AnyEdges, Scripted, play
from linkgame.results.metrics import RANKING_METRICS, RankingMetric, described
from linkgame.results.worst_cases import worst_cases, worst_cases_of

METRICS = ["auc", "precision", "average_precision"]
LES_MISERABLES = {"builtin": "les-miserables"}


@pytest.fixture(scope="module")
def results():
    attackers = ["approx-local", "greedy-base", "random-del", AnyEdges()]
    game = {"predictors": ["cn", "ra", "lhn"], "attackers": attackers, "budgets": [1, 2, 6]}
    return play(**game, targets=5, trials=6, top=20)


@pytest.mark.parametrize("metric", METRICS)
def test_each_metric_takes_the_worst_attack_of_each_trial(results, metric):
    assert len(results.verdict.worst_cases) == 9
    for case in results.verdict.worst_cases:
        legal = [
            r for r in results.rounds if r.predictor == case.predictor and r.budget <= case.budget
        ]
        lowest = [
            min(
                getattr(side, metric) for r in legal if r.trial == t for side in (r.before, r.after)
            )
            for t in range(6)
        ]
        worst = case.metrics[metric]
        assert worst.after.mean == pytest.approx(np.mean(lowest))
        assert worst.drop.mean == pytest.approx(worst.before.mean - np.mean(lowest))
        named = [results.rounds[index] for index in worst.rounds]
        reached = [min(getattr(r.before, metric), getattr(r.after, metric)) for r in named]
        assert reached == pytest.approx(lowest)


def test_the_released_fields_agree_and_rank_the_predictors(results):
    for budget in results.budgets:
        cases = [case for case in results.verdict.worst_cases if case.budget == budget]
        remaining = [case.auc_after.mean for case in cases]
        assert [case.rank for case in cases] == [1, 2, 3]
        assert remaining == sorted(remaining, reverse=True)
        assert all(case.auc_after == case.metrics["auc"].after for case in cases)
        assert all(case.precision_after == case.metrics["precision"].after for case in cases)


@dataclass(frozen=True)
class OnlyAtOne(Scripted):
    def attack(self, view, budget):
        return super().attack(view, budget) if budget == 1 else []


def test_an_attack_of_a_smaller_budget_counts_for_a_larger_one():
    game = {"targets": [(4, 10)], "predictors": ["cn"], "budgets": [0, 1, 5]}
    none, one, five = play(**game, attackers=[OnlyAtOne(((0, 4),))]).verdict.worst_cases
    assert none.metrics["auc"].attacker is None and none.auc_drop.mean == 0
    assert five.auc_after.mean == one.auc_after.mean < one.auc_before.mean


def test_results_of_the_first_release_get_the_same_treatment():
    saved = linkgame.load(Path(__file__).parent / "saved" / "format-1.json")
    cases = {(case.predictor, case.budget): case for case in worst_cases_of(saved)}
    for old in saved.verdict.worst_cases:
        assert cases[old.predictor, old.budget].metrics["auc"].after.mean <= old.auc_after.mean


def test_intervals_stay_within_the_range_of_their_metric():
    results = play(targets=2, trials=2, budgets=[2], predictors=["cn", "jaccard"])
    shares = [getattr(s.before, metric) for s in results.summary for metric in METRICS]
    shares += [worst.after for c in results.verdict.worst_cases for worst in c.metrics.values()]
    assert all(0 <= share.low <= share.mean <= share.high <= 1 for share in shares)
    assert any(share.low == 0 < share.mean for share in shares)
    assert all(row.similarity_reduction.high <= 1 for row in results.summary)


class Idle(linkgame.Attacker):
    def attack(self, view, budget):
        return []


def test_random_deletion_that_wins_on_precision_alone_is_flagged():
    game = {"predictors": ["ra"], "budgets": [4]}
    results = linkgame.play("gang", **game, attackers=["evade", "random-del"])
    aimed, random = (played.after for played in results.rounds)
    assert random.auc > aimed.auc and random.precision < aimed.precision
    (warning,) = (text for text in results.verdict.warnings if "random-del" in text)
    assert "lowered the precision" in warning and "AUC" not in warning


@pytest.mark.parametrize(
    ("baseline", "metrics"),
    [
        ("random-del", "AUC, precision, average precision, MRR and Hits@10"),
        ("greedy-base", "AUC and precision"),
    ],
)
def test_a_baseline_that_beats_an_idle_attacker_is_flagged(baseline, metrics):
    results = linkgame.play("gang", predictors=["cn"], attackers=[Idle(), baseline], budgets=[12])
    expected = f"{baseline} lowered the {metrics} of cn more"
    assert any(expected in text for text in results.verdict.warnings)


def test_a_metric_with_cutoffs_needs_only_an_entry_in_the_table(monkeypatch):
    monkeypatch.setitem(RANKING_METRICS, "recall", RankingMetric("Recall", 2))
    (played,) = play().rounds
    sides = {
        side: getattr(played, side).model_copy(update={"recall": {"5": value}})
        for side, value in (("before", 0.75), ("after", 0.25))
    }
    (case,) = worst_cases([played.model_copy(update=sides)], [])
    assert case.metrics["recall@5"].drop.mean == 0.5 and described("recall@5").name == "Recall@5"


def _closest_friends(name, size):
    network = nx.les_miserables_graph()
    friends = sorted(network[name], key=lambda other: (-network[name][other]["weight"], other))
    group = {"group": [name, *friends[: size - 1]]}
    return {"network": LES_MISERABLES, "targets": group, "predictors": ["ra", "jaccard", "katz"]}


GROUPS = {
    "gang": {"scenario": "gang"},
    "valjean": _closest_friends("Valjean", 5),
    "enjolras": _closest_friends("Enjolras", 6),
    "fantine": _closest_friends("Fantine", 5),
}


@pytest.mark.parametrize("group", GROUPS)
def test_random_deletion_never_beats_the_suite_on_precision(group):
    draws = [{"use": "random-del", "label": f"draw-{number}"} for number in range(5)]
    results = linkgame.play(
        **GROUPS[group],
        suite="standard-1",
        attackers=draws,
        certify=False,
        budgets=[4, 8, 12],
    )
    baselines = {attacker.label for attacker in results.attackers if attacker.baseline}
    losses = []
    for random in results.rounds:
        if random.attacker.startswith(("draw", "random")):
            aimed = min(
                r.after.precision
                for r in results.rounds
                if (r.predictor, r.budget) == (random.predictor, random.budget)
                and r.attacker not in baselines
            )
            if random.after.precision < aimed - 1e-9:
                losses.append((random.predictor, random.budget, random.after.precision, aimed))
    assert not results.failed and not losses
