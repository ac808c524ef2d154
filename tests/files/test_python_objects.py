"""An object plays the same game as the same rows in a file, or is refused with the cause."""

import subprocess
import sys
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import linkgame
from linkgame import InputError
from linkgame.files import from_object

KARATE = nx.karate_club_graph()
EDGES = list(KARATE.edges)
ARRAY = np.array(EDGES)
FRAME = pd.DataFrame(EDGES, columns=["source", "target"])
TARGETS = [(0, 1), (2, 8), (23, 33), (5, 16)]
TARGET_FRAME = pd.DataFrame(TARGETS, columns=["source", "target"])
ADJACENCY = nx.to_pandas_adjacency(KARATE)


class Tensor:
    """Behaves as a torch tensor that needs gradients does, so that the tests need no torch."""

    def __init__(self, values):
        self._values = np.asarray(values)
        self.shape, self.ndim, self.dtype = self._values.shape, self._values.ndim, "torch.int64"
        self.numpy, self.item = self._values.copy, self._values.item

    def detach(self):
        return self

    cpu = detach

    def __iter__(self):
        return map(Tensor, self._values)

    def __array__(self, *_, **__):
        raise RuntimeError("detach first")


def played(network=KARATE, targets=TARGETS, **keys):
    return linkgame.play(
        network=network,
        targets=targets,
        predictors="ra",
        attackers="approx-local",
        budgets=2,
        **keys,
    )


def game(*arguments, **keys):
    results = played(*arguments, **keys)
    (only,) = results.rounds
    return results.trials[0].nodes, only.before, only.after, only.removed, only.targets


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("karate")
    FRAME.to_csv(folder / "edges.csv", index=False)
    TARGET_FRAME.to_csv(folder / "targets.csv", index=False)
    return game(folder / "edges.csv", folder / "targets.csv")


NETWORKS = {
    "frame": lambda: FRAME,
    "frame, other columns first": lambda: FRAME.assign(n=1, kind="x").iloc[:, ::-1],
    "frame, unnamed": lambda: pd.DataFrame(EDGES),
    "frame, shuffled": lambda: FRAME.sample(frac=1, random_state=0),
    "frame, unknown names, shuffled": lambda: FRAME.set_axis(["p", "q"], axis=1)[::-1],
    "frame, index of text": lambda: FRAME.set_axis([f"e{i}" for i in FRAME.index]),
    "frame, source as index": lambda: FRAME.set_index("source"),
    "frame, floats and NaN": lambda: pd.DataFrame([*EDGES, (3, None)], columns=FRAME.columns),
    "frame, pd.NA": lambda: pd.DataFrame([*EDGES, (3, None)], columns=FRAME.columns, dtype="Int64"),
    "frame, text and None": lambda: FRAME.astype(str).reindex(range(80)),
    "frame, categories": lambda: FRAME.astype("category"),
    "frame, weight 0": lambda: pd.concat(
        [FRAME.assign(weight=2), pd.DataFrame({"source": [0], "target": [9], "weight": [0]})]
    ),
    "series of counts": lambda: FRAME.groupby(["source", "target"]).size(),
    "series of lists": lambda: FRAME.groupby("source")["target"].apply(list),
    "series of targets": lambda: FRAME.set_index("source")["target"],
    "series of neighbours": lambda: pd.Series(nx.to_dict_of_lists(KARATE)),
    "frame, transposed": lambda: FRAME.T,
    "frame, two long rows": lambda: pd.DataFrame(ARRAY.T),
    "crosstab": lambda: pd.crosstab(FRAME.source, FRAME.target),
    "pivot": lambda: FRAME.assign(n=2).pivot(index="target", columns="source", values="n"),
    "records by index": lambda: FRAME.to_dict("index"),
    "sources and targets": lambda: (FRAME.source, FRAME.target),
    "items": lambda: nx.to_dict_of_lists(KARATE).items(),
    "adjacency iterator": lambda: KARATE.adjacency(),
    "cytoscape": lambda: nx.cytoscape_data(KARATE),
    "nodes and edges": lambda: {"nodes": list(KARATE), "edges": EDGES},
    "edges alone": lambda: {"edges": EDGES},
    "adjacency": lambda: ADJACENCY,
    "adjacency, rows shuffled": lambda: ADJACENCY.sample(frac=1, random_state=0),
    "adjacency, NaN for 0": lambda: ADJACENCY.replace(0, np.nan),
    "adjacency, text columns": lambda: ADJACENCY.rename(columns=str),
    "arrow": lambda: pa.Table.from_pandas(FRAME),
    "records": lambda: FRAME.to_dict("records"),
    "record array": lambda: FRAME.to_records(index=False),
    "itertuples": lambda: FRAME.itertuples(),
    "columns": lambda: FRAME.to_dict("list"),
    "columns by row": lambda: FRAME.to_dict(),
    "pairs": lambda: EDGES,
    "set": lambda: set(EDGES),
    "iterator": lambda: zip(*ARRAY.T, strict=True),
    "lists": lambda: ARRAY.tolist(),
    "lists under a header": lambda: [["from", "to"], *ARRAY.astype(str).tolist()],
    "triples": lambda: [*KARATE.edges(data="weight"), (0, 9, 0)],
    "attributes": lambda: KARATE.edges(data=True),
    "edge view": lambda: KARATE.edges,
    "multigraph's edges": lambda: nx.MultiGraph(EDGES * 2).edges,
    "multigraph's keys and data": lambda: nx.MultiGraph(KARATE).edges(keys=True, data=True),
    "dict of lists": lambda: nx.to_dict_of_lists(KARATE),
    "dict of sets": lambda: {str(node): set(KARATE[node]) for node in KARATE},
    "dict of dicts": lambda: nx.to_dict_of_dicts(KARATE),
    "dict of weights": lambda: ADJACENCY.to_dict(),
    "weights of pairs": lambda: nx.get_edge_attributes(KARATE, "weight"),
    "node-link": lambda: nx.node_link_data(KARATE, edges="edges"),
    "array": lambda: ARRAY,
    "array of text": lambda: ARRAY.astype(str),
    "array of objects": lambda: ARRAY.astype(object),
    "array with weights": lambda: np.column_stack([ARRAY, np.linspace(0.1, 1, 78)]),
    "edge index": lambda: ARRAY.T,
    "edge index as lists": lambda: ARRAY.T.tolist(),
    "tensor": lambda: Tensor(ARRAY),
    "edge index tensor": lambda: Tensor(np.hstack([ARRAY.T, ARRAY.T[::-1]])),
    "adjacency tensor": lambda: Tensor(ADJACENCY),
    "np.matrix": lambda: sparse.csr_matrix(ADJACENCY.to_numpy()).todense(),
    "PyG": lambda: SimpleNamespace(edge_index=Tensor(ARRAY.T), num_nodes=34, edge_weight=None),
    "OGB": lambda: {"edge_index": ARRAY.T, "num_nodes": 34, "edge_feat": None},
    "igraph": lambda: igraph.Graph(EDGES),
    "igraph, named": lambda: igraph.Graph.TupleList((str(u), str(v)) for u, v in EDGES[::-1]),
    "igraph, from networkx": lambda: igraph.Graph.from_networkx(nx.Graph(EDGES[::-1])),
    "linkgame": lambda: linkgame.Graph(EDGES, 34),
    "options": lambda: {
        "data": FRAME.set_axis(["p", "q"], axis=1).assign(source="x", target="y", weight=0),
        "columns": ("p", "q"),
        "weight": "none",
    },
}


@pytest.mark.parametrize("kind", NETWORKS)
def test_a_network_plays_as_its_rows_in_a_file(kind, from_files):
    assert game(NETWORKS[kind]()) == from_files


PAIRS = {
    "frame": lambda: TARGET_FRAME,
    "frame, floats, reordered": lambda: TARGET_FRAME.astype(float).iloc[::-1, ::-1],
    "frame, unnamed": lambda: pd.DataFrame(TARGETS),
    "frame, transposed": lambda: TARGET_FRAME.T,
    "frame, two long rows": lambda: pd.DataFrame(TARGETS).T,
    "frame, labelled": lambda: pd.DataFrame(
        [*((u, v, 1) for u, v in TARGETS), (0, 9, 0)], columns=["source", "target", "label"]
    ),
    "arrow": lambda: pa.table(TARGET_FRAME),
    "series of targets": lambda: TARGET_FRAME.set_index("source")["target"],
    "sources and targets": lambda: tuple(Tensor(np.array(TARGETS).T)),
    "edge index as lists": lambda: np.array(TARGETS).T.tolist(),
    "igraph": lambda: igraph.Graph(TARGETS),
    "linkgame": lambda: linkgame.Graph(TARGETS, 34),
    "columns": lambda: TARGET_FRAME.to_dict("list"),
    "records": lambda: TARGET_FRAME.to_dict("records"),
    "itertuples": lambda: TARGET_FRAME.itertuples(),
    "series": lambda: pd.Series(TARGETS),
    "index": lambda: pd.MultiIndex.from_tuples(TARGETS),
    "array": lambda: np.array(TARGETS),
    "edge index": lambda: np.array(TARGETS).T,
    "tensor": lambda: Tensor(TARGETS),
    "edge index tensor": lambda: Tensor(np.array(TARGETS).T),
    "rows of a tensor": lambda: list(Tensor(TARGETS)),
    "elements of a tensor": lambda: zip(*Tensor(np.array(TARGETS).T), strict=True),
    "multigraph's edges": lambda: nx.MultiGraph(TARGETS * 2).edges,
    "attributes": lambda: nx.Graph(TARGETS).edges(data=True),
    "graph": lambda: nx.Graph(TARGETS),
    "weights of pairs": lambda: dict.fromkeys(TARGETS, 1),
}


@pytest.mark.parametrize("kind", PAIRS)
def test_targets_play_as_their_rows_in_a_file(kind, from_files):
    assert game(targets=PAIRS[kind]()) == from_files


def test_polars_frames_play_as_their_rows_in_a_file(from_files):
    polars = pytest.importorskip("polars")
    edges = polars.DataFrame([*EDGES, (3, None)], schema=["source", "target"], orient="row")
    assert game(edges, polars.DataFrame(TARGETS, orient="row")) == from_files
    assert game(edges.lazy()) == from_files


@pytest.mark.parametrize("pairs", [[(0, 1), (23, 33)], TARGETS[:3], TARGETS[:1]])
def test_the_network_tells_which_way_round_a_small_array_of_targets_is(pairs):
    expected = game(targets=pairs)
    assert game(targets=np.array(pairs)) == game(targets=Tensor(np.array(pairs).T)) == expected
    assert game(targets=list(np.array(pairs))) == expected
    assert len(pairs) == 1 or game(targets=tuple(np.array(pairs).T)) == expected


@pytest.mark.parametrize("rows", [[(0, 23), (1, 33)], [(0, 23, 2), (1, 33, 3)]])
def test_a_small_numpy_array_of_targets_is_read_by_rows_if_they_are_valid(rows):
    assert game(targets=np.array(rows)) == game(targets=rows)


@pytest.mark.parametrize("form", [Tensor, np.array, pd.Series, lambda n: nx.empty_graph(n).nodes])
def test_rules_and_queries_take_objects_too(form):
    def keys(form, protected):
        return {
            "targets": {"group": form([0, 1, 2])},
            "queries": {"model": "nodes", "watched": form([0, 1, 2, 3, 33])},
            "rules": {"controlled": form([0, 1]), "protected": protected},
        }

    assert game(**keys(form, FRAME[2:7])) == game(**keys(list, EDGES[2:7]))


def test_nodes_without_edges_are_kept():
    data = SimpleNamespace(edge_index=Tensor([[0], [1]]), num_nodes=3)
    for network in (data, {0: [1], 2: []}, igraph.Graph(3, [(0, 1)]), linkgame.Graph([(0, 1)], 3)):
        assert from_object(network).graph.labels == ("0", "1", "2")


def test_a_frame_of_people_and_events_is_two_mode():
    visits = pd.DataFrame({"person": list("aabbc"), "event": list("XYYZZ")})
    network = from_object(pd.crosstab(visits.person, visits.event))
    assert ("".join(network.graph.labels), len(network.graph.edges)) == ("XYZabc", 5)


@pytest.mark.parametrize(
    ("network", "targets", "clue"),
    [
        (sparse.coo_array((np.ones(78), ARRAY.T)), TARGETS, r"no node '0'.*shape=\(34, 34\)"),
        (object(), TARGETS, "must be a path, a graph .* of type object"),
        ([1, 2, 3], TARGETS, "item 1, 1, is not a pair"),
        ([], TARGETS, "empty"),
        (FRAME[:0], TARGETS, "no nodes|no edges|empty"),
        ([(0, 1, 2, 3), (1, 2)], TARGETS, r'adjlist.*network=\{"data"'),
        ({"p": [0, 1, 2], "q": [1, 2, 3]}, TARGETS, "nodes or the names of columns"),
        (FRAME.iterrows(), TARGETS, "holds a list or a table"),
        (FRAME.groupby("source")["target"].apply(list).reset_index(), TARGETS, "explode"),
        (nx.Graph([*EDGES, (3, np.nan)]), TARGETS, "nan is a missing value"),
        (SimpleNamespace(to_homogeneous=None), TARGETS, "HeteroData"),
        ({0: 1, 1: 2}, TARGETS, "each node's neighbours"),
        ({0: [(1, 0.5)], 1: []}, TARGETS, "Give weights as"),
        (np.zeros((2, 3, 4)), TARGETS, "two dimensions"),
        (FRAME + 2.0**60, TARGETS, "stored as a float"),
        ((ARRAY + 2**25).astype(np.float32), TARGETS, "stored as a float"),
        (SimpleNamespace(edge_index=ARRAY.T, num_nodes=5), TARGETS, "num_nodes is 5"),
        (linkgame.Graph([(0, 1)], ["a", "a"]), TARGETS, "both be called"),
        ({"data": FRAME, "colums": (1, 2), "weight": 3}, TARGETS, "Did you mean 'columns'"),
        (KARATE, pd.DataFrame([(0, 1), (2, None)]), "missing"),
        (KARATE, [(0, np.nan)], "missing"),
        (KARATE, Tensor([[0, 9, 20], [16, 25, 30]]), "two weighted pairs or three pairs"),
    ],
)
def test_a_refusal_names_the_cause(network, targets, clue):
    with pytest.raises(InputError, match=clue):
        played(network, targets)


def test_no_library_is_imported_to_recognise_an_object():
    script = (
        "import sys; from linkgame.files import from_object; from_object([(0, 1), (1, 2)]);"
        "print({'networkx', 'pandas', 'pyarrow', 'igraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
