from pathlib import Path

import linkgame_paths
import numpy as np
import pytest
from linkgame_paths import LengthThree, LocalPath

import linkgame
from linkgame.testing import check


def local_path(a):
    return a @ a + 0.3 * a @ a @ a


def length_three(a):
    degrees = np.maximum(a.sum(axis=1), 1)
    return np.einsum("ux,xy,yv,xy->uv", a, a, a, 1 / np.sqrt(np.outer(degrees, degrees)))


@pytest.mark.parametrize("density", [0, 0.08, 0.4])
@pytest.mark.parametrize(
    ("predictor", "formula"), [(LocalPath(epsilon=0.3), local_path), (LengthThree(), length_three)]
)
def test_scores_match_the_dense_formula(predictor, formula, density, monkeypatch):
    monkeypatch.setattr(linkgame_paths, "_BATCH_WALKS", 100)
    pairs = np.column_stack(np.triu_indices(25, 1))
    graph = linkgame.Graph(pairs[np.random.default_rng(0).random(len(pairs)) < density], 25)
    expected = formula(graph.adjacency.toarray())
    np.testing.assert_allclose(predictor.score(graph, pairs), expected[tuple(pairs.T)])
    np.testing.assert_allclose(predictor.score_rows(graph, np.arange(5, 20)), expected[5:20])


@pytest.mark.parametrize("name", ["local-path", "l3"])
def test_conformance(name):
    check(name)


@pytest.mark.parametrize("epsilon", [-1, float("nan"), float("inf")])
def test_a_senseless_epsilon_is_refused(epsilon):
    with pytest.raises(linkgame.InputError, match="epsilon"):
        LocalPath(epsilon)


def test_l3_finds_links_where_common_neighbours_cannot():
    scenario = Path(__file__).parents[1] / "scenario.toml"
    results = linkgame.play(scenario, attackers=["greedy-base"], budgets=[0], trials=1)
    auc = {played.predictor: played.before.auc for played in results.rounds}
    assert auc["cn"] == 0.5 < auc["l3"]
