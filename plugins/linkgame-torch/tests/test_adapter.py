import random

import networkx as nx
import numpy as np
import pytest
import torch
from linkgame_torch import TorchPredictor
from torch_geometric.data import Data
from torch_geometric.nn import GAE, GAT, GCN, GraphSAGE
from torch_geometric.utils import negative_sampling

from linkgame import Graph, InputError
from linkgame.testing import check

KARATE = nx.karate_club_graph()
EDGES = torch.tensor(list(KARATE.to_directed().edges)).T
X = torch.randn(34, 5, generator=torch.Generator().manual_seed(0))
DATA = Data(x=X, edge_index=EDGES)
SHARED = GCN(5, 8, 2)


def train(model, data):
    optimizer = torch.optim.Adam(model.parameters(), lr=0.02)
    for _ in range(3):
        optimizer.zero_grad()
        z = getattr(model, "encode", model)(data.x, data.edge_index)
        others = negative_sampling(data.edge_index, data.num_nodes)
        linked, unlinked = ((z[u] * z[v]).sum(1) for u, v in (data.edge_index, others))
        (unlinked.sigmoid().sum() - linked.sigmoid().sum()).backward()
        optimizer.step()


def untrained(model, data):
    pass


class Adjacency(torch.nn.Module):
    """Its products count common neighbours."""

    def forward(self, x, edge_index):
        return torch.zeros(34, 34).index_put(tuple(edge_index), torch.tensor(1.0))


class Decoded(torch.nn.Module):
    def __init__(self, data):
        super().__init__()
        self.table = torch.nn.Embedding(data.num_nodes, 4)
        self.gcn, self.judge = GCN(4, 8, 1), torch.nn.Linear(16, 1)

    def encode(self, x, edge_index, edge_weight=None):
        return self.gcn(self.table.weight, edge_index, edge_weight)

    def decode(self, z, pairs):
        return self.judge(torch.cat([z[pairs[0]], z[pairs[1]].tanh()], dim=1))


def test_a_module_plays_as_the_same_formula_does(play):
    adapted, built_in = (play(p).rounds[0] for p in (TorchPredictor(Adjacency(), untrained), "cn"))
    assert (adapted.before, adapted.after) == (built_in.before, built_in.after)


def test_training_sees_the_callers_order_and_no_target_link(play):
    seen = []
    results = play(TorchPredictor(GCN(5, 8, 2), lambda m, data: seen.append(data)), network=DATA)
    observed = set(KARATE.edges) - {(0, 1), (32, 33), (2, 3)}
    graphs = [{(u, v) for u, v in data.edge_index.T.tolist() if u < v} for data in seen]
    assert graphs[0] == observed and all(edges <= observed for edges in graphs)
    removed = {tuple(sorted(map(int, edge))) for edge in results.rounds[0].removed}
    assert observed - removed in graphs
    assert all(torch.equal(data.x, X) and data.is_undirected() for data in seen)


def test_scores_belong_to_the_callers_nodes_when_some_rows_are_missing(play):
    class Lookup(torch.nn.Module):
        def forward(self, x, edge_index):
            return X

    network = KARATE.subgraph(set(KARATE) - {5, 20})
    (played,) = play(TorchPredictor(Lookup(), untrained), network=network).rounds
    expected = [float(X[int(u)] @ X[int(v)]) for u, v in (t.pair for t in played.targets)]
    assert [t.score_before for t in played.targets] == pytest.approx(expected, abs=1e-5)


def test_huge_node_numbers_need_compact():
    graph, rng, seen = Graph([(0, 1)], ["10", "2", "9000000000"]), np.random.default_rng(0), []
    with pytest.raises(InputError, match="compact=True"):
        TorchPredictor(Decoded, untrained).fit(graph, rng)
    TorchPredictor(Decoded, lambda m, data: seen.append(data), compact=True).fit(graph, rng)
    assert seen[0].n_id.tolist() == [2, 10, 9000000000]


def test_a_model_that_was_trained_on_the_targets_forgets_them_and_is_left_alone(play):
    fresh, seasoned = GCN(5, 8, 2), GCN(5, 8, 2, cached=True)
    train(seasoned, DATA)
    weights = [parameter.clone() for parameter in seasoned.parameters()]
    first, second = (
        play(TorchPredictor(model, train, retrain=False), network=DATA).rounds[0]
        for model in (fresh, seasoned)
    )
    assert first.before == second.before != second.after == first.after
    assert all(map(torch.equal, weights, seasoned.parameters()))


def holding(name, value):
    model = GCN(5, 8, 2)
    setattr(model, name, value)
    return model


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (holding("extra", torch.nn.Parameter(torch.ones(3))), "extra cannot be reset"),
        (holding("edges", EDGES), "holds edges"),
        (holding("data", DATA), "holds data"),
        (lambda data: SHARED, "same module twice"),
        (lambda data: None, "must return a torch.nn.Module"),
    ],
)
def test_a_model_that_could_leak_is_refused(play, model, message):
    assert message in play(TorchPredictor(model, untrained), network=DATA).failed[0].error


def test_the_games_seed_decides_and_the_global_generators_are_left_alone(play):
    predictor = TorchPredictor(GCN(-1, 8, 2, dropout=0.3), train, retrain=False)

    def figures(seed):
        return play(predictor, network=DATA, seed=seed).rounds[0].after

    first = figures(1)
    torch.manual_seed(5)
    states = random.getstate(), torch.get_rng_state().tolist(), torch.get_num_threads()
    assert figures(1) == first != figures(2)
    assert states == (random.getstate(), torch.get_rng_state().tolist(), torch.get_num_threads())


def test_the_data_follows_the_models_device_and_precision():
    seen, model = [], GCN(5, 8, 2).to("meta", torch.float64)
    graph = Graph(list(KARATE.edges), 34, features=X.numpy())
    TorchPredictor(model, lambda m, data: seen.append(data)).fit(graph, np.random.default_rng(0))
    assert seen[0].x.is_meta and seen[0].edge_index.is_meta and seen[0].x.dtype == torch.float64


@pytest.mark.parametrize(
    ("model", "has_gradients"),
    [
        (GCN(5, 8, 2), True),
        (GAE(GCN(5, 8, 2)), True),
        (Decoded, True),
        (GraphSAGE(5, 8, 2), False),
        (GAT(5, 8, 2), False),
    ],
)
def test_only_a_model_that_uses_edge_weights_meets_pgd(play, model, has_gradients):
    attackers = [{"use": "pgd", "steps": 4, "roundings": 2}, "isolate"]
    results = play(TorchPredictor(model, train, retrain=False), network=DATA, attackers=attackers)
    assert not results.failed and results.unattacked[0].responds
    assert [r.attacker for r in results.rounds] == ["pgd"] * has_gradients + ["isolate"]


def test_an_autoencoder_is_scored_by_its_logits(play):
    plain, wrapped = (
        play(TorchPredictor(lambda data, wrap=wrap: wrap(), untrained, name="m"), network=DATA)
        for wrap in (lambda: GAE(GCN(5, 8, 2)).encoder, lambda: GAE(GCN(5, 8, 2)))
    )
    assert wrapped.rounds[0].before.similarity == pytest.approx(plain.rounds[0].before.similarity)


def test_a_model_with_a_decoder_conforms():
    check(TorchPredictor(Decoded, untrained))


@pytest.mark.parametrize(
    "make",
    [
        lambda: TorchPredictor("model.pt", train),
        lambda: TorchPredictor(GCN(5, 8, 2), None),
        lambda: TorchPredictor(train, GCN(5, 8, 2)),
        lambda: TorchPredictor(GCN(5, 8, 2), train, retrain="no"),
    ],
)
def test_bad_arguments_are_refused(make):
    with pytest.raises(InputError):
        make()
