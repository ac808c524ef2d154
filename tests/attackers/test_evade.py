from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import linkgame
from linkgame import Graph, InputError, Predictor
from linkgame_builtin.attackers.evade import Evade
from linkgame_builtin.evasion import batches
from linkgame_builtin.evasion.rank_table import RankTable
from linkgame_builtin.predictors import linkgame_predictors
from oracles import LOCAL, dense, dense_scores, legal_attacks, make_view, random_view

PAPERS = ["approx-local", "greedy-cnd", "greedy-katz", "local-act", "greedy-base", "random-del"]


class Secret(Predictor):
    """Resource allocation less 7, as a black box that counts how often it is asked."""

    name = "secret"
    questions = 0

    def score(self, graph, pairs):
        self.questions += 1
        return graph.common_neighbors(pairs) @ (1 / np.maximum(graph.degrees, 1)) - 7


class Dear(Secret):
    def affordable_pairs(self, graph):
        return 500


PREDICTORS = {kind.name: kind for kind in [*linkgame_predictors(), Secret]}


def worth(view, edges, goal="auc"):
    """From dense formulas: the links' weighted ranks, or their weight outside the top L."""
    name = "ra" if view.predictor.name == "secret" else view.predictor.name
    scores = dense_scores(name, dense(view.graph, edges), getattr(view.predictor, "beta", None))
    links, pool = scores[tuple(view.targets.T)], scores[tuple(view.rivals.pairs.T)]
    if goal == "precision":
        pool = np.append(pool, links)
    tied = abs(pool - links[:, None]) <= 1e-9 * links[:, None] + 1e-14
    above = ((pool > links[:, None]) & ~tied).sum(axis=1)
    if goal == "precision":
        return view.weights @ (1 - np.clip((view.top - above) / tied.sum(axis=1), 0, 1))
    return view.weights @ (1 + above + tied.sum(axis=1) / 2)


def played(view, budget, **parameters):
    """Evade's move, checked against the rules."""
    edges = Evade(**parameters).attack(view, budget).tolist()
    assert len({*map(tuple, edges)}) == len(edges) <= budget
    assert all(edge in view.removable.tolist() for edge in edges)
    return edges


def clustered(nodes, seed=0):
    return Graph(list(nx.powerlaw_cluster_graph(nodes, 3, 0.7, seed=seed).edges), nodes)


def with_crowd(edges):
    """These edges on nodes below 40, beside enough others for the graph not to count as small."""
    return Graph([*edges, *(clustered(100).edges + 40)], 140)


@pytest.mark.parametrize("goal", ["auc", "precision"])
@pytest.mark.parametrize("name", [*LOCAL, "pa", "katz", "act", "secret"])
def test_on_tiny_graphs_it_equals_brute_force(name, goal):
    for seed in range(4):
        view = random_view(seed, PREDICTORS[name](), nodes=7)
        best = max(worth(view, edges, goal) for edges in legal_attacks(view, 2))
        assert worth(view, played(view, 2, goal=goal), goal) == pytest.approx(best)


@pytest.mark.parametrize("name", ["ra", "jaccard", "katz", "act", "secret"])
def test_where_it_cannot_try_every_attack_it_comes_near_brute_force(name):
    gained = possible = 0
    for seed in range(2):
        graph = clustered(11, seed)
        view = make_view(graph, graph.edges[[1, 9, 17]], PREDICTORS[name]())
        before = worth(view, [])
        gained += worth(view, played(view, 3, effort=0.2)) - before
        possible += max(worth(view, edges) for edges in legal_attacks(view, 3)) - before
    assert gained >= 0.9 * possible > 0


@pytest.mark.parametrize("name", [*LOCAL, "pa", "katz", "act"])
def test_the_models_agree_with_dense_formulas(name):
    for seed in range(6):
        view = random_view(seed, PREDICTORS[name]())
        graph, edges, pairs = view.graph, view.removable, view.rivals.pairs
        plans = view.rng.random((12, len(edges))) < np.linspace(0, 0.8, 12)[:, None]
        plans[:, :2] = seed % 2  # edges that all plans share take another path
        beta = getattr(view.predictor, "beta", None)
        tables = [dense_scores(name, dense(graph, edges[plan]), beta) for plan in plans]
        expected = np.array([table[tuple(pairs.T)] for table in tables])
        model = view.deletion_model(edges, pairs)
        scores = model.scores(plans)
        np.testing.assert_allclose(scores, expected, rtol=1e-9)
        if name == "act":
            after = [graph.without(edges[plan]) for plan in plans]
            volumes = [np.bincount(g.components, g.degrees)[g.components] for g in [graph, *after]]
            expected *= (volumes[1:] / np.maximum(volumes[0], 1))[:, pairs[:, 0]]
        scores = model.approximation().scores(plans)
        np.testing.assert_allclose(scores, expected, rtol=1e-3 if name == "act" else 1e-9)


@pytest.mark.parametrize("name", ["cn", "jaccard", "katz", "secret"])
def test_the_rank_table_never_overrates_a_fall(name):
    graph = clustered(130)
    view = make_view(graph, graph.edges[::40], PREDICTORS[name]())
    scores = view.predictor.score(view.graph.without(view.graph.edges[::5]), view.rivals.pairs)
    errors = view.rivals.ranks(scores) - RankTable.of(view)(scores)
    assert errors.min() >= 0
    assert errors.mean() < 0.002 * len(view.rivals)


@pytest.mark.parametrize("name", ["cn", "ra", "salton", "katz", "secret"])
def test_it_takes_the_last_common_neighbor_rather_than_the_greatest_scores(name):
    strong = [(end, neighbor) for end in (0, 1) for neighbor in range(2, 12)]
    weak = [(end, neighbor) for end in (20, 21) for neighbor in (40, 41, 42)]
    view = make_view(with_crowd([*strong, *weak]), [(0, 1), (20, 21)], PREDICTORS[name]())
    attacked = view.graph.without(played(view, 3))
    assert attacked.common_neighbors(view.targets).sum(axis=1).tolist() == [10, 0]


@pytest.mark.parametrize("name", ["cn", "jaccard", "secret"])
def test_it_counts_edges_that_serve_several_links(name):
    shared = [(member, neighbor) for member in range(5) for neighbor in (10, 11, 12)]
    lone = [(20, 22), (21, 22)]
    targets = [(0, 4), (1, 4), (2, 4), (3, 4), (20, 21)]
    view = make_view(with_crowd([*shared, *lone]), targets, PREDICTORS[name]())
    assert sorted(played(view, 3)) == [[4, 10], [4, 11], [4, 12]]


@pytest.mark.parametrize("name", ["katz", "act"])
def test_it_finds_a_small_cut_far_from_both_ends(name):
    clique = list(combinations(range(8), 2))
    view = make_view(with_crowd([*clique, (6, 139), (7, 138)]), [(0, 40)], PREDICTORS[name]())
    assert sorted(played(view, 4)) == [[6, 139], [7, 138]]


@pytest.mark.parametrize("name", ["ra", "hdi", "katz", "secret"])
def test_weights_and_rules_decide_between_two_alike_links(name):
    graph = with_crowd([(0, 2), (1, 2), (10, 12), (11, 12)])
    for weights, center in [([1, 3], 12), ([3, 1], 2)]:
        view = make_view(graph, [(0, 1), (10, 11)], PREDICTORS[name](), weights)
        assert played(view, 1)[0][1] == center
    assert played(replace(view, removable=graph.edges[3:]), 1) == [[11, 12]]


@pytest.mark.parametrize("name", ["cn", "jaccard", "secret"])
def test_it_keeps_the_budget_that_would_buy_nothing(name):
    graph = with_crowd([(0, 2), (1, 2), (0, 3), (1, 3), (0, 4), (1, 5)])
    assert len(played(make_view(graph, [(0, 1)], PREDICTORS[name]()), 20)) == 2


def test_a_groups_other_pairs_get_none_of_the_budget():
    graph = with_crowd([(0, 5), (1, 5), (1, 6), (2, 6)])
    view = make_view(graph, [(0, 1), (0, 2), (1, 2)], PREDICTORS["ra"]())
    (edge,) = played(replace(view, links=np.array([False, False, True])), 5)
    assert edge[1] == 6
    assert played(replace(view, links=np.zeros(3, dtype=bool)), 5) == []


@pytest.mark.parametrize("name", ["cn", "ra", "secret"])
def test_each_goal_wins_on_its_own_figure(name):
    graph = clustered(150)
    order = np.argsort(-graph.common_neighbors(graph.edges).sum(axis=1), kind="stable")
    view = make_view(graph, graph.edges[order[[1, 3, 5, 7, 200, 220, 240]]], PREDICTORS[name]())
    for_auc, for_precision = played(view, 5), played(view, 5, goal="precision")
    assert worth(view, for_auc) > worth(view, for_precision)
    assert worth(view, for_precision, "precision") > worth(view, for_auc, "precision")


@pytest.mark.parametrize("goal", ["auc", "precision"])
@pytest.mark.parametrize("name", PREDICTORS)
def test_odd_games_get_legal_moves(name, goal):
    path, matching = [(0, 1), (1, 2)], [(0, 2), (1, 3)]
    for graph in [Graph(path, 3), Graph(matching, 5), Graph([], 4), Graph(matching[1:], 130)]:
        view = make_view(graph, [(0, 2)], PREDICTORS[name]())
        for budget in (0, 1, 10**9):
            played(view, budget, goal=goal)


def test_the_same_seed_gives_the_same_move_and_a_black_box_gets_bounded_questions():
    graph = clustered(300)
    views = [make_view(graph, graph.edges[::30], Secret()) for _ in range(2)]
    assert played(views[0], 10) == played(views[1], 10)
    assert views[0].predictor.questions < 700


def test_a_sample_is_enough_where_scores_are_costly():
    graph = clustered(150)
    cheap, dear = (make_view(graph, graph.edges[::60], kind()) for kind in (Secret, Dear))
    dear.rivals.sample_size = 500
    dear.rivals.ranks = None  # a ranking must not be asked for
    before = worth(cheap, [])
    assert worth(dear, played(dear, 6)) - before > 0.9 * (worth(cheap, played(cheap, 6)) - before)


@pytest.mark.parametrize("name", ["ra", "katz"])
def test_batches_of_links_lose_little(name, monkeypatch):
    graph = clustered(200)
    view = make_view(graph, graph.edges[::14], PREDICTORS[name]())
    before, at_once = worth(view, []), worth(view, played(view, 30))
    monkeypatch.setattr(batches, "_BATCH_LINKS", 10)
    assert worth(view, played(view, 30)) - before > 0.75 * (at_once - before)


def assert_beats_the_paper(results, factors):
    drops = {}
    for row in results.to_dict()["rounds"]:
        game = drops.setdefault((row["predictor"], row["budget"]), {})
        game[row["attacker"]] = game.get(row["attacker"], 0) + row["auc_drop"]
    assert drops
    for (predictor, _), game in drops.items():
        assert game.pop("evade") >= factors.get(predictor, 1) * max(game.values()) - 1e-12


def test_it_never_loses_to_the_paper_on_the_gang():
    paper = ["approx-local", "greedy-cnd", "greedy-katz", "local-act", "greedy-base", "random-del"]
    assert_beats_the_paper(linkgame.play("gang", attackers=["evade", *paper]), {})


def test_it_never_loses_to_the_paper_on_a_scale_free_graph():
    results = linkgame.play(
        network={"generator": "scale-free", "nodes": 300, "gamma": 2},
        targets={"random": 8},
        predictors=["cn", "ra", "lhn", "katz", "act"],
        attackers=["evade", *PAPERS],
        budgets=[5, 30],
    )
    assert_beats_the_paper(results, {})


def test_on_facebook_it_takes_three_times_what_the_paper_does(data):
    results = linkgame.play(
        network=data / "1684.edges",
        targets={"random": 20},
        predictors=["cn", "ra", "sorensen"],
        attackers=["evade", *PAPERS],
        budgets=[60],
        trials=2,
    )
    assert_beats_the_paper(results, {"cn": 3, "ra": 3})


@pytest.mark.parametrize(
    ("key", "value"), [("goal", "rank"), ("goal", []), ("effort", 0), ("effort", float("nan"))]
)
def test_bad_parameters_are_refused(key, value):
    with pytest.raises(InputError, match=key):
        Evade(**{key: value})
