"""Node features, rows, unknown nodes and the largest component."""

import os
import pickle
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from games import play
from linkgame import Graph, InputError, Predictor

NETWORK = nx.disjoint_union(nx.path_graph(2), nx.wheel_graph(11))
EDGES = np.array(NETWORK.edges)
X = np.column_stack([np.arange(13) * 10.0, np.arange(13) % 2])
GAME = {"network": NETWORK, "targets": [(2, 12)], "attackers": ["random-del"]}


def graphs_seen(**keywords):
    seen = []

    class Looks(Predictor):
        def score(self, graph, pairs):
            seen.append(graph)
            return np.zeros(len(pairs))

    results = play(**GAME | keywords, predictors=[Looks()])
    assert not results.failed
    return seen


def assert_rows_follow_names(graphs, first=0):
    assert len({len(graph.edges) for graph in graphs}) > 1  # before and after the attack
    for graph in graphs:
        rows = [int(label) - first for label in graph.labels]
        features = graph.features.toarray() if sparse.issparse(graph.features) else graph.features
        assert graph.rows.tolist() == rows
        assert features.tolist() == X[rows].tolist()


class FeatureProduct(Predictor):
    def score(self, graph, pairs):
        return graph.features[pairs, 0].prod(axis=1) + graph.rows[pairs].sum(axis=1)


def test_every_form_gives_each_node_its_own_row(tmp_path):
    frame = pd.DataFrame(X, columns=["size", "odd"])
    named = frame.rename_axis("node").reset_index()[::-1].assign(note="text")
    np.save(tmp_path / "x.npy", X)
    np.savez(tmp_path / "several.npz", x=X, y=np.ones(13))
    sparse.save_npz(tmp_path / "sparse.npz", sparse.csc_array(X))
    io.savemat(tmp_path / "x.mat", {"anything": X})
    named.to_csv(tmp_path / "named.csv", index=False)
    named.to_excel(tmp_path / "named.xlsx", index=False)
    named.reset_index(drop=True).to_csv(tmp_path / "index and names.csv")
    (tmp_path / "title.csv").write_text(
        "Features\n\n" + named.to_csv(None, sep=";", decimal=",", index=False)
    )
    frame.to_csv(tmp_path / "index.csv")
    frame.to_csv(tmp_path / "bare.tsv", sep="\t", header=False)
    objects = [X, X.tolist(), sparse.coo_matrix(X), frame[::-1], named, dict(enumerate(X))]
    for form in [*objects, named.reset_index(drop=True), *tmp_path.iterdir()]:
        assert_rows_follow_names(graphs_seen(features=form))


@pytest.mark.parametrize("largest", [False, True])
def test_a_network_that_holds_features_needs_no_option(tmp_path, largest):
    adjacency, attributes = nx.to_scipy_sparse_array(NETWORK), sparse.csr_array(X)
    parts = {
        f"{name}_{part}": getattr(matrix, part)
        for name, matrix in (("adj", adjacency), ("attr", attributes))
        for part in ("data", "indices", "indptr", "shape")
    }
    np.savez(tmp_path / "parts.npz", **parts)
    np.savez(tmp_path / "index.npz", edge_index=EDGES.T, x=X)
    data = SimpleNamespace(edge_index=EDGES.T, x=X, num_nodes=13)
    for network in [data, Graph(EDGES, 13, features=X), *tmp_path.iterdir()]:
        graphs = graphs_seen(network=network, largest_component=largest)
        assert len(graphs[0]) == 13 - 2 * largest
        assert_rows_follow_names(graphs)


def test_nodes_that_are_numbered_from_one_start_at_row_0(tmp_path):
    io.savemat(tmp_path / "net.mat", {"net": nx.to_scipy_sparse_array(NETWORK).astype(float)})
    np.savetxt(tmp_path / "net.txt", EDGES + 1, "%d")
    for path in tmp_path.iterdir():
        assert_rows_follow_names(graphs_seen(network=path, features=X), first=1)


def test_named_nodes_have_the_rows_of_their_graph():
    network = nx.Graph([("Zoe", "Ana"), ("Ana", "Mo"), ("Mo", "Zoe")])
    graph = graphs_seen(network=network, targets=[("Zoe", "Mo")], features=X[:3])[0]
    assert dict(zip(graph.labels, graph.features[:, 0], strict=True)) == {
        "Zoe": 0,
        "Ana": 10,
        "Mo": 20,
    }


@pytest.mark.parametrize("queries", [{"model": "pairs", "fraction": 0.9}, {"fraction": 0.8}])
def test_added_nodes_get_their_features_under_any_queries(queries):
    train = [edge for edge in NETWORK.edges if not {7, 12} & set(edge)]
    targets = [(2, 12), (7, 8), (0, 3)]
    keywords = {"features": X, "unknown": "add", "largest_component": True, "queries": queries}
    graphs = graphs_seen(network=train, targets=targets, **keywords)
    assert set(graphs[0].labels) == set(map(str, range(13))) - {"1"}
    assert_rows_follow_names(graphs)


def test_unknown_nodes_are_refused_skipped_or_added(tmp_path):
    (path := tmp_path / "test.txt").write_text("2 12\n3 40\n41 42\n")
    with pytest.raises(InputError, match=r'line 2: .*no node .40.*2 of the 3 .*unknown = "add"'):
        play(**GAME | {"targets": path})
    skipped, added = (play(**GAME | {"targets": path}, unknown=way) for way in ("skip", "add"))
    assert (skipped.trials[0].nodes, skipped.trials[0].targets) == (13, 1)
    assert (added.trials[0].nodes, added.trials[0].targets) == (16, 3)
    assert any("Skipped 2 of 3 targets" in notice for notice in skipped.notices)
    with pytest.raises(InputError, match="none is left"):
        play(**GAME | {"targets": [(3, 40)]}, unknown="skip")


def test_skipping_targets_keeps_the_negatives_whole():
    game = GAME | {"targets": [(2, 12), (3, 40)], "negatives": [(3, 50), (3, 6)], "unknown": "skip"}
    assert play(**game).trials[0].non_edges == 2
    assert play(**game, largest_component=True).trials[0].non_edges == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_largest_component_is_that_of_networkx(seed):
    network = nx.gnp_random_graph(40, 0.04, seed=seed)
    expected = network.subgraph(max(nx.connected_components(network), key=len))
    graph = graphs_seen(network=network, targets=1, largest_component=True)[0]
    assert set(graph.labels) == set(map(str, expected))
    assert len(graph.edges) + 1 == len(expected.edges)
    assert all(expected.has_edge(*ends) for ends in graph.rows[graph.edges].tolist())


def test_a_generated_network_is_cut_in_each_trial():
    network = {"generator": "scale-free", "nodes": 100, "gamma": 2.5, "largest_component": True}
    assert all(trial.nodes < 100 for trial in play(network=network, targets=2, trials=2).trials)
    with pytest.raises(InputError, match="cannot name nodes"):
        play(network=network)


@pytest.mark.parametrize("features", [X, sparse.csr_array(X)])
def test_features_survive_pickling_and_cannot_be_changed(features):
    graph = Graph(EDGES, 13, features=features, rows=range(13, 0, -1), sides=np.arange(13) > 0)
    copy = pickle.loads(pickle.dumps(graph.without(EDGES[:1])))
    assert not (copy.features != features).sum()
    assert (copy.rows[0], copy.sides.sum()) == (13, 12)
    values = copy.features.data if sparse.issparse(features) else copy.features
    with pytest.raises(ValueError, match="read-only"):
        values[0] = 1
    assert X.flags.writeable


def test_features_reach_other_processes_and_count_in_the_study():
    game = GAME | {"predictors": [FeatureProduct()], "targets": 2, "trials": 2}
    alone, together = (play(**game, features=X, jobs=jobs) for jobs in (1, 2))
    assert [r.after for r in together.rounds] == [r.after for r in alone.rounds] != []
    assert play(**game, features=X + 1).study != alone.study


def test_a_scenario_finds_its_features_beside_it(tmp_path):
    np.save(tmp_path / "x.npy", X)
    np.savetxt(tmp_path / "net.txt", EDGES, "%d")
    (tmp_path / "s.toml").write_text('[network]\nfile = "net.txt"\nfeatures = "x.npy"')
    assert_rows_follow_names(graphs_seen(scenario=tmp_path / "s.toml", network=None))


@pytest.mark.parametrize(
    ("features", "clue"),
    [
        (X[:12], "has 12 rows, but the network has 13 nodes"),
        (np.vstack([X, X]), "has 26 rows, but the network has 13 nodes"),
        (dict(enumerate(X[:12])), "12 rows and the network has 13 nodes.*no row for '12'"),
        (np.where(X == 30, np.nan, X), "row 3 holds NaN"),
        (X[None], "shape"),
        (X.astype(str), "real numbers"),
        ([[1], [1, 2]], "same number"),
        (object(), "must be a path"),
        ("node,a\n0,1\n0,2\n", "2 rows have the name '0'"),
        ("node,a\n0,1\n1,x\n", "line 3 has 'x' under 'a'"),
        ("node,a,b\n0,1,2\n1,,2\n", "line 3 has no value under 'a'"),
        ('node,a\n0,"15,000"\n1,2.5\n', "15,000 may be a fraction, or mean 15000"),
        ("node;a\n0;15.000\n1;2,5\n", "15.000 may be a fraction"),
        ("node,a\n0,x\n1,y\n", "no column beside the names holds numbers"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, features, clue):
    if isinstance(features, str):
        (path := tmp_path / "x.csv").write_text(features)
        features = path
    with pytest.raises(InputError, match=clue):
        play(**GAME, features=features)


def test_an_array_is_refused_for_an_edge_list_of_names():
    with pytest.raises(InputError, match="not numbered"):
        play(network=[("a", "b"), ("b", "c")], targets=1, features=X[:3])


def test_cora_keeps_its_features_in_its_largest_component():
    path = Path(os.environ.get("LINKGAME_DATA", "absent")) / "cora.npz"
    if not path.exists():
        pytest.skip("LINKGAME_DATA does not hold cora.npz.")
    keywords = {"targets": 1, "largest_component": True, "negatives": "endpoints"}
    graph, saved = graphs_seen(network=path, **keywords)[0], np.load(path)
    own = sparse.csr_array(tuple(saved[f"attr_{part}"] for part in ("data", "indices", "indptr")))
    assert graph.features.shape == (2485, 1433)
    assert not (graph.features != own[graph.rows]).nnz
