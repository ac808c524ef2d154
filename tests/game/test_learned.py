"""Learned predictors: frozen or retrained, their noise, and models that show no response."""

from dataclasses import dataclass, replace
from statistics import stdev

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import roc_auc_score
from typer.testing import CliRunner

import linkgame
from games import play, timeless
from linkgame import Attacker, Capabilities, EmbeddingPredictor, InputError, NetworkxPredictor
from linkgame.cli.commands import app
from linkgame.report.reproduce import scenario_lines
from linkgame.testing import run_checks


def low_rank(graph):
    values, vectors = np.linalg.eigh(nx.to_numpy_array(graph, weight=None))
    return vectors[:, -4:] * np.sqrt(values[-4:])


def noisy(graph, seed):
    return low_rank(graph) + np.random.default_rng(seed).normal(0, 0.2, (len(graph), 4))


def counted(function, graphs):
    return lambda graph, seed: graphs.append(graph) or function(graph, seed)


@dataclass(frozen=True)
class Memorizer(linkgame.Predictor):
    """It remembers the degrees, and has no parameter for retraining."""

    refits: bool = True
    _degrees: object = None

    def fit(self, graph, rng):
        keeps = self._degrees is not None and not self.refits
        return self if keeps else replace(self, _degrees=graph.degrees)

    def score(self, graph, pairs):
        return self._degrees[pairs].prod(axis=1)


def warned(results, text):
    return any(text in warning for warning in results.verdict.warnings)


@pytest.mark.parametrize(
    ("predictor", "training"),
    [
        ("ra", None),
        ("katz", None),
        (NetworkxPredictor(nx.jaccard_coefficient), None),
        ("stacked", "retrained"),
        ({"use": "stacked", "retrain": False}, "frozen"),
        (EmbeddingPredictor(low_rank), "retrained"),
        (EmbeddingPredictor(low_rank, retrain=False), "frozen"),
        ({"use": EmbeddingPredictor(low_rank), "retrain": False}, "frozen"),
        (NetworkxPredictor(nx.jaccard_coefficient, retrain=True), "retrained"),
        (NetworkxPredictor(nx.jaccard_coefficient, retrain=False), "frozen"),
        (Memorizer(), "retrained"),
        (Memorizer(refits=False), "frozen"),
        ({"use": Memorizer, "retrain": False}, "frozen"),
        ({"use": Memorizer(refits=False), "retrain": True}, "retrained"),
    ],
    ids=str,
)
def test_every_figure_says_whether_the_predictor_was_retrained(predictor, training):
    results = play(predictors=[predictor], attackers=["greedy-base"], budgets=[0, 3])
    (row,), is_retrained = results.unattacked, training == "retrained"
    assert row.training == training
    assert (row.retraining_noise is not None) == is_retrained
    assert [record["retrained"] for record in results.records()] == [is_retrained] * 2


@pytest.mark.parametrize("refits", [True, False])
def test_the_scenario_overrules_the_predictor(refits):
    def after(predictor):
        return play(predictors=[predictor], attackers=["greedy-base"]).rounds[0]

    frozen, retrained = (after({"use": Memorizer(refits), "retrain": r}) for r in (False, True))
    assert frozen.after == frozen.before
    assert retrained.after == after("pa").after != retrained.before


@pytest.mark.parametrize(
    ("predictor", "message"),
    [
        ({"use": "ra", "retrain": False}, "learns nothing"),
        ({"use": "katz", "retrain": True}, "learns nothing"),
        ({"use": Memorizer, "retrain": "no"}, "true or false"),
        ({"use": "stacked", "retrain": "no"}, "retrain"),
    ],
)
def test_a_wrong_choice_is_refused(predictor, message):
    with pytest.raises(InputError, match=message):
        play(predictors=[predictor])


def test_the_noise_is_the_spread_of_auc_over_trainings_that_really_differ():
    runs = []

    def logged(graph, seed):
        runs.append((graph, seed, noisy(graph, seed)))
        return runs[-1][2]

    targets, truth = [(0, 1), (32, 33), (2, 3)], nx.karate_club_graph()
    results = play(predictors=[EmbeddingPredictor(logged)], attackers=["random-del"], budgets=[0])
    trainings = list({seed: (graph, vectors) for graph, seed, vectors in runs}.values())
    assert [len(graph.edges) for graph, _ in trainings] == [75, *[74] * 5]
    ends = {end for pair in targets for end in pair}
    assert all(g.degree[end] == trainings[0][0].degree[end] for g, _ in trainings for end in ends)

    pairs = [*targets, *nx.non_edges(truth)]
    labels = np.arange(len(pairs)) < len(targets)
    aucs = [roc_auc_score(labels, [z[u] @ z[v] for u, v in pairs]) for _, z in trainings]
    assert results.unattacked[0].retraining_noise == pytest.approx(stdev(aucs))


def test_a_model_with_its_own_fixed_seed_is_noisy_too():
    fixed = EmbeddingPredictor(lambda graph: noisy(graph, hash(tuple(graph.edges)) % 2**32))
    assert play(predictors=[fixed], attackers=["random-del"]).unattacked[0].retraining_noise > 0.01


def test_only_a_drop_within_the_noise_is_marked(tmp_path):
    game = {
        "predictors": [EmbeddingPredictor(noisy)],
        "attackers": ["isolate"],
        "targets": [(0, 1)],
    }
    results = play(**game, budgets=[0, 30], out=tmp_path)
    assert [played.within_noise for played in results.rounds] == [True, False]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "noisy (retrained)~" in page and "Within the retraining noise" in page
    assert all(text in results._repr_html_() for text in ("retraining noise", "black box"))


def test_a_failed_control_costs_no_round():
    def fussy(graph):
        assert len(graph.edges) != 74
        return low_rank(graph)

    results = play(predictors=[EmbeddingPredictor(fussy)], attackers=["greedy-base"])
    assert results.rounds and results.unattacked[0].retraining_noise is None
    assert any("noise was not measured" in notice for notice in results.notices)


def test_a_model_that_cannot_respond_is_not_called_robust(tmp_path):
    lookup = EmbeddingPredictor(low_rank, retrain=False)
    results = play(predictors=[lookup, "ra"], attackers=["evade"], budgets=[20], out=tmp_path)
    assert warned(results, "low_rank show no response") and not warned(results, "ra show no")
    first, last = results.verdict.worst_cases
    assert (first.predictor, last.predictor, last.tested) == ("ra", "low_rank", False)
    assert last.auc_after.mean > first.auc_after.mean
    assert "keeps the highest" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_targets_that_score_zero_are_no_sign_of_a_lookup():
    adapted = NetworkxPredictor(nx.jaccard_coefficient)
    assert play(predictors=[adapted], targets=[(0, 11)]).unattacked[0].responds


def test_attacks_that_only_assume_another_predictor_get_a_warning():
    game = {"predictors": ["ra", "stacked"], "attackers": [{"use": "evade", "assume": "ra"}]}
    assert warned(play(**game), "attack on stacked was planned against another")


def test_an_embedding_is_not_trained_for_each_call_of_score():
    graphs = []
    predictor = EmbeddingPredictor(counted(noisy, graphs))
    results = linkgame.evaluate(nx.karate_club_graph(), [predictor], budgets=[6], trials=1)
    assert not results.failed and len(graphs) <= 16
    judged = {frozenset(frozenset(map(int, edge)) for edge in r.removed) for r in results.rounds}
    observed = set(map(frozenset, graphs[0].edges))
    trained = [frozenset(observed - set(map(frozenset, graph.edges))) for graph in graphs]
    assert all(trained.count(attack) == 1 for attack in judged)


def test_evade_lowers_the_auc_of_a_lookup_that_is_retrained():
    common = EmbeddingPredictor(nx.to_numpy_array)
    results = play(predictors=[common, "cn"], attackers=["evade"], budgets=[8])
    assert results.rounds[0].auc_drop >= 0.8 * results.rounds[1].auc_drop > 0
    assert warned(results, "could try only a few attacks")


def test_an_inductive_embedding_follows_every_deletion():
    common = EmbeddingPredictor(nx.to_numpy_array, inductive=True)
    adapted, built_in = play(predictors=[common, "cn"], attackers=["greedy"]).rounds
    assert adapted.after.similarity == built_in.after.similarity < built_in.before.similarity


def test_an_attacker_foresees_the_ranks_after_retraining():
    foreseen = []

    class Seer(Attacker):
        def attack(self, view, budget):
            foreseen.append(view.ranks_after(view.removable[:budget]).tolist())
            return view.removable[:budget]

    (played,) = play(predictors=[EmbeddingPredictor(noisy)], attackers=[Seer()]).rounds
    assert foreseen[0] == [target.rank_after for target in played.targets]


def test_the_command_freezes_and_says_so():
    command = "evaluate scenarios/gang.csv -p stacked ra -k 2 -n 2 -t 1 --frozen"
    done = CliRunner().invoke(app, command.split(), env={"COLUMNS": "100"})
    assert done.exit_code == 0, done.output
    for text in ("stacked (frozen)‡", "black box", "--frozen"):
        assert text in done.stdout
    with pytest.raises(InputError, match="None of the predictors learns"):
        linkgame.evaluate(nx.karate_club_graph(), ["ra"], retrain=False)


def test_the_saved_scenario_keeps_the_choice(tmp_path):
    network = {"builtin": "karate"}
    results = linkgame.evaluate(network, ["stacked"], budgets=[2], trials=1, retrain=False)
    assert results.unattacked[0].parameters["retrain"] is False
    (file := tmp_path / "again.toml").write_text("\n".join(scenario_lines(results.scenario)))
    assert timeless(linkgame.play(file))["rounds"] == timeless(results)["rounds"]


@dataclass(frozen=True)
class SoftDegrees(linkgame.Predictor):
    error: float = 1.0

    def score(self, graph, pairs):
        return graph.degrees[pairs].sum(axis=1)

    def declare_capabilities(self):
        return Capabilities(edge_gradients=self._edge_gradients)

    def _edge_gradients(self, graph, weights, pairs):
        def backward(slopes):
            at_nodes = np.bincount(pairs.ravel(), slopes.repeat(2), len(graph))
            return self.error * at_nodes[graph.edges].sum(axis=1)

        degrees = np.bincount(graph.edges.ravel(), weights.repeat(2), len(graph))
        return degrees[pairs].sum(axis=1), backward


def test_the_kit_checks_gradients():
    def passed(predictor):
        return next(f.passed for f in run_checks(predictor) if f.check == "edge gradients")

    assert passed(SoftDegrees()) and not passed(SoftDegrees(error=-1))
