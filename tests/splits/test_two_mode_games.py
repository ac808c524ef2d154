"""Games on two-mode networks, and the predictor that is made for them."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import linkgame
from games import play, timeless
from linkgame import Attacker, Graph, InputError
from linkgame.board.candidates import AtEndpoints, Candidates
from linkgame.testing import check
from linkgame_builtin.predictors import three_steps
from linkgame_builtin.predictors.three_steps import ThreeStepAllocation
from split_games import split_game

MEMBERS = np.array([[1, 1, 0, 0], [1, 1, 1, 0], [0, 1, 1, 1], [0, 0, 1, 0], [1, 0, 0, 1]])
ON_SIDES = {"predictors": ["ra3"], "attackers": ["random-del"]}


def test_the_sides_come_from_a_matrix_two_columns_or_an_attribute(tmp_path):
    np.savetxt(tmp_path / "pairs.txt", np.argwhere(MEMBERS), "%d")
    marked = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(MEMBERS))
    games = [
        {"network": sparse.csr_array(MEMBERS), "two_mode": True, "targets": [(1, 1)]},
        {"network": sparse.csr_array(MEMBERS), "targets": [("col:1", "row:1")]},
        {"network": tmp_path / "pairs.txt", "two_mode": True, "targets": [(1, 1)]},
        {"network": marked, "targets": [(1, 6)]},
    ]
    # Without the target, both of its ends have degree 2.
    rest = MEMBERS.copy()
    rest[1, 1] = 0
    products = np.outer(rest.sum(axis=1), rest.sum(axis=0))[MEMBERS == 0]
    expected = np.mean((products < 4) + (products == 4) / 2)
    for game in games:
        results = play(**game, predictors=["pa"], attackers=["random-del"])
        assert results.rounds[0].before.auc == pytest.approx(expected)
        assert (results.trials[0].non_edges, results.trials[0].ranked_pairs) == (9, 10)


@pytest.mark.parametrize("seed", range(4))
def test_pairs_are_numbered_and_masked_alike(seed):
    rng = np.random.default_rng(seed)
    sides = rng.random(9) < 0.4 if seed else None
    possible = np.triu(np.ones((9, 9), bool) if sides is None else sides[:, None] != sides, 1)
    is_edge = possible & (rng.random((9, 9)) < 0.4)
    graph, free = Graph(np.argwhere(is_edge), 9, sides=sides), possible & ~is_edge
    assert Candidates(graph).all_pairs().tolist() == np.argwhere(free).tolist()
    assert (Candidates(graph).mask(np.arange(9)) == free).all()
    at_ends = AtEndpoints(graph, graph.edges)
    runs = np.split(at_ends.all_pairs(), at_ends.starts[1:-1])
    for edge, run in zip(graph.edges, runs, strict=True):
        expected = [pair for pair in np.argwhere(free).tolist() if set(pair) & set(edge)]
        assert sorted(run.tolist()) == expected


@pytest.mark.parametrize(
    "queries", [{"model": "pairs", "fraction": 0.5}, {"model": "nodes", "watched": [0, 1, 2]}]
)
def test_only_pairs_across_the_sides_are_queried_or_sampled(queries):
    class Looks(Attacker):
        name = "looks"

        def attack(self, view, budget):
            first, second = view.graph.sides[view.rivals.sample(200, view.rng)].T
            assert (first != second).all()
            return []

    game = split_game(0, "non-edges", two_mode=True)
    results = play(**game, queries=queries, predictors=["pa"], attackers=[Looks()])
    trial = results.trials[0]
    assert not results.failed
    assert trial.ranked_pairs == trial.non_edges + trial.edges - trial.observed_edges < 6 * 8


def test_a_predictor_that_scores_every_pair_0_gets_one_warning():
    game = split_game(0, "non-edges", two_mode=True)
    results = play(**game, predictors=["cn", "simrank", "ra3"], attackers=["evade"])
    (warning,) = [text for text in results.verdict.warnings if "cn" in text]
    assert "cn and simrank scored every link and every negative 0" in warning
    assert "ra3, katz and pa" in warning
    stars = play(network=np.eye(3, 4), targets=[(0, 0)], **ON_SIDES)
    assert any("such as katz and pa" in text for text in stars.verdict.warnings)


def test_a_target_within_one_side_overrules_only_sides_that_come_from_the_file():
    davis = {"builtin": "davis"}
    women = ["Evelyn Jefferson", "Laura Mandeville"]
    for targets in ([women], {"group": women}):
        with pytest.raises(InputError, match=r"same side.*two_mode = false"):
            play(network=davis, targets=targets, two_mode=True)
        results = play(network=davis, targets=targets)
        assert results.trials[0].ranked_pairs == 407
        assert any("the sides are ignored" in notice for notice in results.notices)
    assert play(network=davis, targets=[women], two_mode=False).trials[0].non_edges == 406
    assert play(network=davis, targets={"group": [*women, "E1"]}).trials[0].targets == 2


def test_a_name_on_both_sides_needs_its_prefix_in_a_list_of_nodes():
    game = {"network": MEMBERS, "two_mode": True, "targets": [(1, 1)]}
    with pytest.raises(InputError, match="Write 'row:1' or 'col:1'"):
        play(**game, rules={"controlled": [1]})
    assert play(**game, rules={"controlled": [4, "col:2"]}).trials[0].removable_edges == 5


def test_an_added_node_takes_the_side_opposite_its_partner():
    network = [("Ana", "chess"), ("Bo", "chess"), ("Bo", "go")]
    targets = [("Cy", "go"), ("Ana", "polo"), ("Di", "judo"), ("chess", "Eve")]
    results = play(network=network, two_mode=True, targets=targets, unknown="add", **ON_SIDES)
    assert results.trials[0].non_edges == 5 * 4 - 7


def test_evaluate_chooses_predictors_that_work_across_the_sides():
    results = linkgame.evaluate(MEMBERS, two_mode=True, budgets=1, trials=1)
    assert [predictor.label for predictor in results.predictors] == ["ra3", "katz", "pa"]
    assert not results.failed


@pytest.mark.parametrize("power", [0, 0.5, 1])
def test_ra3_sums_over_the_paths_that_networkx_lists(power, monkeypatch):
    monkeypatch.setattr(three_steps, "_BATCH_WALKS", 40)
    network = nx.gnp_random_graph(12, 0.3, seed=1)
    pairs, degree = list(nx.non_edges(network)), network.degree
    paths = [[p for p in nx.all_simple_paths(network, *pair, 3) if len(p) == 4] for pair in pairs]
    expected = [sum((degree[a] * degree[b]) ** -power for _, a, b, _ in own) for own in paths]
    scores = ThreeStepAllocation(power).score(Graph(list(network.edges), 12), pairs)
    assert scores == pytest.approx(expected)


def test_ra3_passes_the_conformance_checks():
    check(ThreeStepAllocation(power=0.7))


def test_ra3_is_attacked_without_its_list_of_paths_too(monkeypatch):
    game = split_game(2, "non-edges", two_mode=True) | {"predictors": ["ra3"], "budgets": [1]}
    with_paths = play(**game, attackers=["evade"])
    monkeypatch.setattr(three_steps, "_MOST_LISTED_PATHS", 0)
    assert timeless(play(**game, attackers=["evade"])) == timeless(with_paths)
    assert with_paths.rounds[0].auc_drop > 0
