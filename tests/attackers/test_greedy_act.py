import networkx as nx
import numpy as np
import pytest

from linkgame import Graph
from linkgame_builtin.attackers.greedy_act import GreedyAct
from linkgame_builtin.attackers.local_act import LocalAct
from linkgame_builtin.predictors.act import AverageCommuteTime
from linkgame_builtin.predictors.katz import Katz
from oracles import commute_times, dense, make_view, random_view


@pytest.fixture(params=[6000, 5], ids=["dense", "sparse"])
def route(request, monkeypatch):
    monkeypatch.setattr("linkgame.linear.dense.DENSE_NODES", request.param)


def exhaustive_greedy(view, budget):
    before = commute_times(dense(view.graph))
    joined = np.isfinite(before[*view.targets.T])

    def total(removed):
        times = commute_times(dense(view.graph, removed))
        if np.isinf(times).sum() > np.isinf(before).sum():
            return -np.inf
        return view.weights[joined] @ times[*view.targets[joined].T]

    picks, left = [], view.removable.tolist()
    while left and len(picks) < budget:
        now = total(picks)
        gains = np.array([total([*picks, edge]) for edge in left]) - now
        if gains.max() <= 1e-9 * now:
            break
        picks.append(left.pop(np.argmax(gains >= gains.max() * (1 - 1e-9))))
    return picks


@pytest.mark.parametrize("seed", range(20))
def test_picks_equal_exhaustive_greedy(seed, route):
    view = random_view(seed, AverageCommuteTime(), nodes=9)
    expected = exhaustive_greedy(view, 100)
    for budget in (0, 2, 100):
        assert GreedyAct().attack(view, budget).tolist() == expected[:budget]


@pytest.mark.parametrize(
    "network",
    [
        nx.grid_2d_graph(4, 4),
        nx.barbell_graph(5, 3),
        nx.path_graph(13),
        nx.disjoint_union(nx.complete_graph(5), nx.wheel_graph(8)),
    ],
    ids=str,
)
def test_ties_bridges_and_targets_in_several_components(network, route):
    graph = Graph(list(nx.convert_node_labels_to_integers(network).edges), len(network))
    view = make_view(graph, [(0, 3), (1, 12), (7, 10)], AverageCommuteTime(), weights=[1, 2, 1])
    assert GreedyAct().attack(view, 30).tolist() == exhaustive_greedy(view, 30)


def test_it_aims_only_at_act():
    assert GreedyAct().cannot_aim(random_view(0, AverageCommuteTime())) is None
    assert "act" in GreedyAct().cannot_aim(random_view(0, Katz()))


def test_it_outdoes_local_act_on_facebook(data):
    labels, ends = np.unique(np.loadtxt(data / "1684.edges"), return_inverse=True)
    graph = Graph(ends, len(labels))
    growth = np.zeros(2)
    for seed in range(10):
        targets = np.random.default_rng(seed).choice(graph.edges, 20, replace=False)
        view = make_view(graph, targets, AverageCommuteTime(), rivals=False)
        before = view.predictor.distance(view.graph, targets)
        joined = np.isfinite(before)
        for place, attacker in enumerate([GreedyAct(), LocalAct()]):
            after = view.predictor.distance(view.graph.without(attacker.attack(view, 60)), targets)
            growth[place] += after[joined].sum() / before[joined].sum()
    assert growth[0] >= 1.3 * growth[1]
