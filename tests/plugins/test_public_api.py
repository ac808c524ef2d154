"""Users' scripts and plugins depend on all of this. Add to it, but change and remove nothing."""

import dataclasses
import inspect
from operator import attrgetter

import pytest

import linkgame
import linkgame.testing

NAMES = """
    Attacker CommonNeighborDegree EmbeddingPredictor EndpointDegrees Graph InputError LinkgameError
    Move NetworkxPredictor PlayerError Predictor Results View WeightedCommonNeighbor __version__
    evaluate hide hookimpl load play Capabilities DeletionModel LinearKernel ResistanceDistance
    capabilities quiet_solver
"""
SIGNATURES = {
    "play": "(scenario=None, *, network=None, two_mode=None, largest_component=None, "
    "features=None, targets=None, unknown=None, negatives=None, queries=None, rules=None, "
    "predictors=None, attackers=None, suite=None, budgets=None, trials=None, seed=None, "
    "top=None, hits=None, "
    "ranking=None, sample=None, certify=None, title=None, jobs=1, scheduler=None, out=None, "
    "force=False, progress=None)",
    "evaluate": "(network, predictors=None, *, budgets=None, targets=None, trials=None, "
    "seed=None, two_mode=None, largest_component=None, features=None, unknown=None, "
    "negatives=None, hits=None, retrain=None, "
    "jobs=1, scheduler=None, out=None, force=False, progress=None)",
    "hide": "(network, links, budget=None, *, until_rank=None, predictor=None, attacker='evade', "
    "own_edges=False, others=True, allow_isolated=False, two_mode=None, largest_component=None, "
    "seed=None, out=None, force=False, progress=None)",
    "load": "(path)",
    "Results.records": "(self)",
    "Results.save": "(self, folder, *, force=False)",
    "Results.to_dict": "(self)",
    "Results.to_json": "(self)",
    "Graph": "(edges, labels, *, features=None, rows=None, sides=None)",
    "Graph.common_neighbors": "(self, pairs)",
    "Graph.edge_numbers": "(self, pairs)",
    "Graph.neighbors": "(self, node)",
    "Graph.to_networkx": "(self)",
    "Graph.without": "(self, edges)",
    "Predictor.affordable_pairs": "(self, graph)",
    "Predictor.distance": "(self, graph, pairs)",
    "Predictor.exact_ranking_bytes": "(self, graph)",
    "Predictor.fit": "(self, graph, rng)",
    "Predictor.score": "(self, graph, pairs)",
    "Predictor.score_rows": "(self, graph, rows)",
    "Predictor.validate": "(self, graph)",
    "CommonNeighborDegree.weight": "(self, degree)",
    "WeightedCommonNeighbor.denominator": "(self, degree_u, degree_v, common)",
    "EndpointDegrees.combine": "(self, degree_u, degree_v)",
    "NetworkxPredictor": "(function, *, name=None, affordable=500000, network=None, retrain=None)",
    "EmbeddingPredictor": "(function, *, similarity='dot', name=None, network=None, "
    "retrain=True, inductive=False)",
    "Attacker.attack": "(self, view, budget)",
    "Attacker.cannot_aim": "(self, view)",
    "Move": "(edges, bound=None, optimal=False, repeatable=True, prefix_bounds=())",
    "View.ranks_after": "(self, removed=())",
    "View.similarity": "(self, removed=())",
    "testing.Finding": "(check, passed, message)",
    "testing.check": "(player, *, against=())",
    "testing.run_checks": "(player, *, against=())",
}


def test_the_names():
    assert set(linkgame.__all__) == set(NAMES.split())
    assert all(hasattr(linkgame, name) for name in linkgame.__all__)
    assert linkgame.testing.__all__ == ["Finding", "check", "run_checks"]


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    signature = inspect.signature(attrgetter(name)(linkgame))
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    assert str(inspect.Signature(bare)) == SIGNATURES[name]


def test_what_a_player_may_read():
    fields = {field.name for field in dataclasses.fields(linkgame.View)}
    assert fields >= {"graph", "targets", "weights", "links", "removable", "predictor", "rng"}
    assert fields >= {"top", "rivals"}
    graph = linkgame.Graph([], 1)
    assert {"adjacency", "components", "degrees", "edges", "labels"} <= set(dir(graph))


@pytest.mark.parametrize(
    ("base", "method"),
    [
        (linkgame.Predictor, "score"),
        (linkgame.CommonNeighborDegree, "weight"),
        (linkgame.WeightedCommonNeighbor, "denominator"),
        (linkgame.EndpointDegrees, "combine"),
        (linkgame.Attacker, "attack"),
    ],
)
def test_a_player_writes_one_method(base, method):
    assert base.__abstractmethods__ == {method}


def test_an_attacker_claims_nothing_by_default():
    assert not (linkgame.Attacker.nested or linkgame.Attacker.blind or linkgame.Attacker.baseline)


def test_errors_share_a_base():
    assert issubclass(linkgame.InputError, linkgame.LinkgameError)
    assert issubclass(linkgame.PlayerError, linkgame.LinkgameError)


def test_importing_loads_no_heavy_library_and_no_plugin(python):
    done = python("-c", "import sys, linkgame; print(*sys.modules)")
    assert "linkgame" in done.stdout.split()
    assert not {"numpy", "networkx", "linkgame_builtin"} & set(done.stdout.split())
