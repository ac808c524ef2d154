"""Attackers ask what a predictor can do, so outsiders are treated exactly as built-ins are."""

import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import linkgame
import linkgame_builtin
from linkgame import Capabilities, DeletionModel, LinearKernel, Predictor, ResistanceDistance
from linkgame.testing import run_checks
from linkgame_builtin.attackers import linkgame_attackers
from linkgame_builtin.predictors import linkgame_predictors
from oracles import random_view

BUILT_IN = {kind.name: kind for kind in linkgame_predictors()}
ATTACKERS = [kind.name for kind in linkgame_attackers()]
FOR_ONE_FAMILY = {kind.name for kind in linkgame_attackers() if kind.aims_at != "any predictor"}


class Forest(LinearKernel):
    def coupling(self, graph):
        return 1.0

    def diagonal(self, degree):
        return 1 + degree


class Resistance(ResistanceDistance):
    def scale(self, volume):
        return 1.0


class OwnCount(Predictor):
    """Declares a formula without inheriting from any family."""

    def score(self, graph, pairs):
        return graph.common_neighbors(pairs).sum(axis=1)

    def declare_capabilities(self):
        return Capabilities(cnd_weight=lambda degrees: 1.0 * (degrees >= 2))


def play(predictor, attackers=ATTACKERS):
    results = linkgame.play(
        network=nx.karate_club_graph(),
        targets=[(0, 1), (2, 32)],
        predictors=[{"use": predictor, "label": "it"}],
        attackers=attackers,
        budgets=[3],
    )
    assert not results.failed
    return {played.attacker: played for played in results.rounds}


def outcome(rounds):
    return {name: (r.removed, r.after, r.bound) for name, r in rounds.items()}


@pytest.mark.parametrize("name", ["ra", "salton", "pa", "katz", "act", "pagerank"])
def test_an_unchanged_subclass_is_attacked_as_its_parent_is(name):
    assert outcome(play(type("Mine", (BUILT_IN[name],), {}))) == outcome(play(name))


def test_a_declared_formula_earns_what_the_family_does():
    assert outcome(play(OwnCount)) == outcome(play("cn"))


@pytest.mark.parametrize("name", ["ra", "salton", "pa", "katz", "act", "pagerank", "simrank"])
def test_overriding_score_loses_every_shortcut_and_bound(name):
    class Negated(BUILT_IN[name]):
        def score(self, graph, pairs):
            return -super().score(graph, pairs)

    assert linkgame.capabilities(Negated()) == Capabilities()
    rounds = play(Negated, [*FOR_ONE_FAMILY, "greedy-base"])
    assert list(rounds) == ["greedy-base"]
    mine, parents = rounds["greedy-base"], play(name, ["greedy-base"])["greedy-base"]
    assert mine.after.auc == pytest.approx(1 - parents.after.auc)
    assert mine.after.distance is None


def test_a_score_set_on_the_object_loses_them_too():
    predictor = BUILT_IN["ra"]()
    predictor.score = lambda graph, pairs: np.zeros(len(pairs))
    assert linkgame.capabilities(predictor) == Capabilities()


def test_another_formula_loses_the_claims_of_the_old_one():
    class Halved(BUILT_IN["katz"]):
        def scale(self, degree_u, degree_v):
            return 0.5

    class LovesHubs(BUILT_IN["jaccard"]):
        def denominator(self, degree_u, degree_v, common):
            return 1 / (degree_u + degree_v)

    assert not linkgame.capabilities(Halved()).katz_inverse
    assert not linkgame.capabilities(Resistance()).commute_inverse
    assert linkgame.capabilities(BUILT_IN["jaccard"]()).monotone
    assert play(LovesHubs, ["approx-local"])["approx-local"].bound is None


@pytest.mark.parametrize("kind", [*BUILT_IN.values(), Forest, Resistance, OwnCount])
def test_a_deletion_model_answers_as_score_does(kind):
    for seed in range(4):
        view = random_view(seed, kind())
        graph, edges, pairs = view.graph, view.removable, view.rivals.pairs
        model, weights = view.deletion_model(edges, pairs), view.rng.random(len(pairs))
        plans = view.rng.random((8, len(edges))) < np.linspace(0, 0.8, 8)[:, None]

        def after(plan, view=view, graph=graph, edges=edges, pairs=pairs):
            return view.predictor.score(graph.without(edges[plan]), pairs)

        np.testing.assert_allclose(model.scores(plans), list(map(after, plans)), 1e-9, 1e-15)
        plan = plans[2]
        both = np.fmin(*(model.changes(plan, weights, restore=way) for way in (False, True)))
        flips = plan ^ np.eye(len(plan), dtype=bool)
        expected = [weights @ (after(flip) - after(plan)) for flip in flips]
        np.testing.assert_allclose(both, expected, atol=1e-9)


@pytest.mark.parametrize("kind", [Forest, Resistance, OwnCount])
def test_outsiders_in_a_family_pass_the_kit(kind):
    assert [
        found for found in run_checks(kind()) if not found.passed and found.check != "name"
    ] == []


class Forgetful(DeletionModel):
    def scores(self, plans):
        return super().scores(plans & False)


class Blind(DeletionModel):
    def affects(self):
        return np.zeros(len(self.edges), dtype=bool)


class Backwards(DeletionModel):
    def changes(self, *arguments, **keywords):
        return -super().changes(*arguments, **keywords)


@pytest.mark.parametrize("model", [Forgetful, Blind, Backwards])
def test_the_kit_catches_a_wrong_deletion_model(model):
    class Faulty(OwnCount):
        name = "faulty"

        def declare_capabilities(self):
            return Capabilities(deletion_model=lambda *problem: model(self.score, *problem))

    assert [found.check for found in run_checks(Faulty()) if not found.passed] == ["deletion model"]


@pytest.mark.parametrize("name", ["ra", "salton", "pa", "katz", "act"])
def test_the_kit_catches_a_formula_that_is_not_the_score(name):
    class Doubled(BUILT_IN[name]):
        def score(self, graph, pairs):
            return 2 * super().score(graph, pairs)

        def declare_capabilities(self):
            return replace(super().declare_capabilities(), deletion_model=None)

    assert "capabilities" in [found.check for found in run_checks(Doubled()) if not found.passed]


def test_a_sampled_ranking_reaches_the_attackers():
    class Counting(Predictor):
        most = 0

        def score(self, graph, pairs):
            Counting.most = max(Counting.most, len(pairs))
            return graph.common_neighbors(pairs).sum(axis=1)

    results = linkgame.play(
        network=nx.powerlaw_cluster_graph(200, 3, 0.5, seed=0),
        targets=3,
        predictors=[Counting()],
        attackers=["evade"],
        budgets=[3],
        ranking="sampled",
        sample=500,
    )
    assert results.rounds[0].auc_drop > 0
    assert Counting.most == 500


def test_no_plugin_tests_the_class_of_a_predictor():
    test = re.compile(
        r"(isinstance|type|issubclass)\([\w.]*(predictor|metric)|match [\w.]*predictor"
    )
    files = list(Path(linkgame_builtin.__file__).parent.rglob("*.py"))
    assert files
    assert [file.name for file in files if test.search(file.read_text())] == []
