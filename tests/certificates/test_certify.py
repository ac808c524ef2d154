"""Certificates as a study plays, records and checks them."""

from dataclasses import dataclass, replace

import networkx as nx
import numpy as np
import pytest

import linkgame
from games import Opaque, play, random_game, timeless
from linkgame import CommonNeighborDegree, InputError, WeightedCommonNeighbor
from linkgame.certificates import solver
from linkgame.certificates.prover import Prover
from linkgame_builtin.predictors.katz import Katz
from linkgame_builtin.predictors.local import ResourceAllocation
from oracles import LOCAL


def least_auc(results, certificate):
    return min(
        played.after.auc
        for played in results.rounds
        if (played.predictor, played.budget) == (certificate.predictor, certificate.budget)
    )


def test_every_trial_and_budget_gets_a_certificate_and_a_round():
    keys = {"predictors": ["ra", "katz"], "budgets": [0, 2], "trials": 2, "certify": True}
    results = play(**keys, targets=3)
    cells = [(t, p, k) for t in (0, 1) for p in ("ra", "katz") for k in (0, 2)]
    own = [played for played in results.rounds if played.attacker == "certificate"]
    for records in (results.certificates, own):
        assert [(r.trial, r.predictor, r.budget) for r in records] == cells
    for certificate, played in zip(results.certificates, own, strict=True):
        assert [t.pair for t in certificate.targets] == [t.pair for t in played.targets]
        if certificate.budget == 0:
            assert certificate.auc_floor == played.before.auc
    assert results.attackers[-1].label == "certificate"
    assert timeless(results) == timeless(play(**keys, targets=3))


@pytest.mark.parametrize("seed", range(6))
def test_the_referee_finds_no_breach(seed):
    game = random_game(seed) | {"predictors": [*LOCAL[seed % 3 :: 3], "katz"], "budgets": [3]}
    results = linkgame.play(**game, attackers=["greedy-base", "random-del"], certify=True)
    assert (len(results.certificates), results.uncertified) == (4, [])


def test_the_program_s_attack_is_near_the_floor_on_the_gang():
    keys = {"predictors": ["cn", "ra", "jaccard"], "attackers": ["random-del"], "budgets": [4]}
    results = linkgame.play("gang", **keys, certify=True)
    gaps = [least_auc(results, c) - c.auc_floor for c in results.certificates]
    assert len(gaps) == 3
    assert 0 <= min(gaps) <= max(gaps) < 0.015


def test_the_floors_are_tight_on_a_facebook_network(data):
    keys = {"predictors": ["cn", "ra", "jaccard"], "attackers": ["random-del"], "budgets": [60]}
    results = linkgame.play(network=data / "1684.edges", targets=20, **keys, certify=True)
    assert max(least_auc(results, c) - c.auc_floor for c in results.certificates) < 0.005


@pytest.mark.parametrize("predictor", ["jaccard", "katz"])
def test_protected_edges_raise_the_floor(predictor):
    edges = list(nx.karate_club_graph().edges)
    free, bound = (
        play(predictors=[predictor], rules=rules, certify=True)
        for rules in ({}, {"protected": edges})
    )
    assert free.certificates[0].auc_floor < bound.certificates[0].auc_floor
    assert bound.certificates[0].auc_floor == bound.unattacked[0].figures.auc


class PrefersHubs(CommonNeighborDegree):
    def weight(self, degree):
        return degree


class PrefersBusyEnds(WeightedCommonNeighbor):
    def denominator(self, a, b, c):
        return 1 / (a + b)


class Rooted(ResourceAllocation):
    def score(self, graph, pairs):
        return super().score(graph, pairs) ** 0.5


@dataclass(frozen=True)
class Retuned(CommonNeighborDegree):
    """It keeps its fit on most graphs, but an attack can change it."""

    power: int = 1

    def weight(self, degree):
        return degree**-self.power

    def fit(self, graph, rng):
        return self if graph.degrees.max() > 12 else replace(self, power=2)


class RefittedKatz(Katz):
    def fit(self, graph, rng):
        return Katz.fit(RefittedKatz(), graph, rng)


class PicksAMetric(ResourceAllocation):
    """Its fitted form never changes, but the scenario can ask for a new one after each attack."""

    def fit(self, graph, rng):
        return ResourceAllocation() if graph.degrees.max() > 12 else PrefersHubs()


@pytest.mark.parametrize("predictor", [{"use": Retuned(), "retrain": False}, PicksAMetric()])
def test_a_frozen_metric_gets_the_floor_of_its_fitted_formula(predictor):
    frozen, plain = (play(predictors=[p], certify=True).certificates for p in (predictor, "ra"))
    assert frozen[0].auc_floor == pytest.approx(plain[0].auc_floor, abs=1e-3)


@pytest.mark.parametrize(
    ("predictor", "keys", "reason"),
    [
        ("act", {}, "cover only"),
        (Opaque(ResourceAllocation()), {}, "cover only"),
        (Rooted(), {}, "cover only"),
        (PrefersHubs(), {}, "monotone"),
        (PrefersBusyEnds(), {}, "monotone"),
        (Retuned(), {}, "fitted again"),
        ({"use": PicksAMetric(), "retrain": True}, {}, "fitted again"),
        (RefittedKatz(), {}, "fitted again"),
        ("ra", {"ranking": "sampled"}, "sampled"),
        ("ra", {"targets": {"group": [0, 9, 14]}}, "no AUC"),
    ],
)
def test_a_missing_floor_has_a_reason(predictor, keys, reason):
    results = play(predictors=[predictor], attackers=["random-del"], certify=True, **keys)
    (missing,) = results.uncertified
    assert reason in missing.reason
    assert not (missing.withdrawn or results.certificates or results.failed)
    assert [attacker.label for attacker in results.attackers] == ["random-del"]


def crash(proof):
    raise ZeroDivisionError("no divisor")


@pytest.mark.parametrize(
    ("spoil", "evidence"),
    [
        (lambda proof: replace(proof, auc_floor=proof.auc_floor + 0.1), "below the floor"),
        (lambda proof: replace(proof, rank_ceilings=proof.rank_ceilings / 2), "past the ceiling"),
        (lambda proof: replace(proof, attack=np.array([[0, 0]])), "illegal move"),
        (crash, "no divisor"),
    ],
)
def test_a_false_or_failed_proof_is_withdrawn_as_our_fault(monkeypatch, spoil, evidence):
    prove = Prover.prove
    monkeypatch.setattr(Prover, "prove", lambda self, budget: spoil(prove(self, budget)))
    results = play(certify=True, budgets=[1, 3])
    assert not results.certificates
    assert [missing.withdrawn for missing in results.uncertified] == [True, True]
    (warning,) = (text for text in results.verdict.warnings if "withdrawn" in text)
    assert evidence in warning
    assert "a fault in linkgame" in warning
    assert results.verdict.worst_cases[0].auc_floor is None


@pytest.mark.parametrize(
    ("name", "value", "limit"), [("_NODES", 1, "work"), ("_SECONDS", 0, "time")]
)
def test_a_floor_is_valid_when_the_solver_is_stopped(monkeypatch, name, value, limit):
    keys = {"predictors": ["cn"], "attackers": ["random-del"], "budgets": [12], "certify": True}
    (finished,) = linkgame.play("gang", **keys).certificates
    monkeypatch.setattr(solver, name, value)
    monkeypatch.setattr(solver, "_FEW_ENTRIES", 0)
    results = linkgame.play("gang", **keys)
    (stopped,) = results.certificates
    assert (finished.stopped_by, stopped.stopped_by) == (None, f"{limit} limit")
    assert 0.4 < stopped.auc_floor <= finished.auc_floor + 0.001
    assert results.rounds[-1].repeatable == (limit == "work")


def test_the_label_of_the_program_is_reserved():
    attackers = [{"use": "random-del", "label": "certificate"}]
    assert play(attackers=attackers).rounds
    with pytest.raises(InputError, match="another label"):
        play(attackers=attackers, certify=True)
