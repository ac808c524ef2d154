import networkx as nx
import numpy as np
import pytest

from linkgame import CommonNeighborDegree, Graph, InputError, Predictor
from linkgame_builtin.attackers.greedy import Greedy
from linkgame_builtin.predictors import linkgame_predictors
from oracles import make_view, random_view


class LovesHubs(CommonNeighborDegree):
    """Edges outside every triad lower this one."""

    name = "loves-hubs"

    def weight(self, degree):
        return degree**2


class LongWalks(Predictor):
    """A black box with negative scores, which counts how often it is asked."""

    name = "long-walks"
    questions = 0

    def score(self, graph, pairs):
        self.questions += 1
        return np.linalg.matrix_power(graph.adjacency.toarray(), 3)[tuple(pairs.T)] - 50


PREDICTORS = {kind.name: kind for kind in [*linkgame_predictors(), LovesHubs, LongWalks]}


def assert_exhaustive_greedy(view, edges, budget):
    """Each step is as good as any, each helps, and it stops early only if nothing does."""
    edges, rounding = np.asarray(edges).tolist(), 1e-9 * abs(view.similarity())
    assert len(edges) <= budget
    for step in range(min(len(edges) + 1, budget)):
        done = edges[:step]
        now = view.similarity(done)
        options = [edge for edge in view.removable.tolist() if edge not in done]
        least = min((view.similarity([*done, edge]) for edge in options), default=now)
        if step == len(edges):
            assert least >= now - rounding
        else:
            assert edges[step] in options
            assert view.similarity(edges[: step + 1]) <= least + rounding
            assert least < now


@pytest.mark.parametrize("name", PREDICTORS)
def test_it_equals_exhaustive_greedy(name):
    for seed in range(8):
        view = random_view(seed, PREDICTORS[name](), group=4 if seed > 5 else None)
        assert_exhaustive_greedy(view, Greedy().attack(view, 5), 5)


@pytest.mark.parametrize("name", ["ra", "jaccard", "pa", "katz", "act", "pagerank", "loves-hubs"])
def test_a_known_formula_needs_no_limit_on_candidates(name):
    karate = Graph(list(nx.karate_club_graph().edges), 34)
    view = make_view(karate, [(0, 1), (2, 32), (16, 29)], PREDICTORS[name](), [1, 2, 5])
    assert_exhaustive_greedy(view, Greedy(candidates=1).attack(view, 3), 3)


def test_on_a_large_graph_act_is_tried_on_the_edges_with_most_current(monkeypatch):
    karate = Graph(list(nx.karate_club_graph().edges), 34)
    monkeypatch.setattr("linkgame.linear.dense.DENSE_NODES", 10)
    view = make_view(karate, [(0, 1), (11, 29)], PREDICTORS["act"]())
    assert_exhaustive_greedy(view, Greedy().attack(view, 3), 3)


def test_a_black_box_is_asked_only_about_the_nearest_edges():
    ring = Graph(list(nx.circulant_graph(60, [1, 2]).edges), 60)
    view = make_view(ring, [(30, 31)], LongWalks())
    edges = Greedy(candidates=6).attack(view, 1)
    assert view.predictor.questions <= 6 + 2
    assert_exhaustive_greedy(view, edges, 1)


@pytest.mark.parametrize("name", ["aa", "lhn", "act", "long-walks"])
def test_a_smaller_budget_plays_a_prefix(name):
    view = random_view(2, PREDICTORS[name](), nodes=10)
    longest = Greedy().attack(view, 1000).tolist()
    assert Greedy.nested
    assert 1 < len(longest) < len(view.removable)
    for budget in range(4):
        assert Greedy().attack(view, budget).tolist() == longest[:budget]


@pytest.mark.parametrize("name", PREDICTORS)
def test_with_nothing_removable_it_plays_nothing(name):
    path = Graph([(0, 1), (1, 2)], 3)
    view = make_view(path, [(0, 2)], PREDICTORS[name](), removable=path.edges[:0])
    assert len(Greedy().attack(view, 2)) == 0


@pytest.mark.parametrize("candidates", [0, -1, 2.5, "all"])
def test_bad_candidates_are_refused(candidates):
    with pytest.raises(InputError, match="candidates"):
        Greedy(candidates=candidates)
