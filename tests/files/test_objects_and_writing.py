import copy
import csv

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import (
    from_object,
    network_files,
    node_label,
    read_network,
    spreadsheet_text,
)
from linkgame.graph import Graph


def named_edges(graph):
    return [(graph.labels[u], graph.labels[v]) for u, v in graph.edges]


def write_network(graph, folder, stem):
    files, notices = network_files(graph, stem)
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files], notices


def test_any_networkx_graph_is_made_simple_and_left_alone():
    graph = nx.MultiDiGraph([(10, 9), (9, 10), (10, 9), (9, 9), ((np.int64(0), 1), " x")])
    graph.add_edge(9, " x", weight=0)
    graph.add_node("alone")
    before = copy.deepcopy(graph)
    network = from_object(graph)
    assert network.graph.labels == ("(0, 1)", "10", "9", "alone", "x")
    assert named_edges(network.graph) == [("(0, 1)", "x"), ("10", "9")]
    assert len(network.notices) == 3
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize("edge", [(1, "1"), ("Zoë", "Zoe\u0308"), ("a", " ")])
def test_nodes_need_labels_of_their_own(edge):
    with pytest.raises(InputError, match=r"both be called|empty name"):
        from_object(nx.Graph([edge]))


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.coo_matrix, sparse.lil_array])
def test_matrices_are_numbered_from_0(form):
    matrix = np.zeros((11, 11))
    matrix[2, 10] = matrix[0, 0] = 3
    assert named_edges(from_object(form(matrix)).graph) == [("10", "2")]


def test_stored_zeros_are_no_edges_and_the_matrix_is_left_alone():
    matrix = sparse.csr_array(([0.0, 1.0, 1.0], [2, 1, 1], [0, 3, 3, 3]), shape=(3, 3))
    assert named_edges(from_object(matrix).graph) == [("0", "1")]
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([0, 1, 1], [2, 1, 1])


@pytest.mark.parametrize("text", ["=1+1", "+a", "-1+1", "@x", "\t=1", " =1", "'=1"])
def test_formulas_are_guarded(text):
    assert spreadsheet_text(text) == "'" + text


NAMES = st.one_of(
    st.text("ab1 ,;|\t\r\ufeff\n\"'#%=-+<&*{}[]é\\", min_size=1, max_size=6)
    .map(node_label)
    .filter(bool),
    st.sampled_from(["Source", "Target", "from", "to", "Total", "NA", "007", "7", "*Vertices 2"]),
)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(NAMES, NAMES).filter(lambda pair: pair[0] != pair[1]), min_size=1, max_size=6
    )
)
@example(edges=[("[", "[1")])
@example(edges=[("1", "-\n1\n%")])
def test_written_networks_read_back(tmp_path_factory, edges):
    graph = from_object(nx.Graph(edges)).graph
    paths, _ = write_network(graph, tmp_path_factory.getbasetemp() / "written", "network")
    for path in paths:
        back = read_network(path).graph
        assert (back.labels, named_edges(back)) == (graph.labels, named_edges(graph))
    assert set(map(frozenset, nx.read_graphml(paths[1]).edges)) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    "names",
    [
        ["a\rb", "a\nb", "a\r\nb"],
        ["a\0b", "ab", "\0" * 99],
        ["\ufeffa", "a", "a\ufeff"],
        ["graph [", "x\ngraph [", "x\n*Vertices 2\ny"],
        ["7.0", "7", "1e+05"],
        ["#N/A", "Total", "'=1"],
    ],
)
def test_the_written_edge_list_reads_back_whatever_the_names_hold(tmp_path, names):
    graph = from_object(nx.path_graph(names)).graph
    (table, _), _ = write_network(graph, tmp_path, "out")
    assert named_edges(read_network(table).graph) == named_edges(graph)
    with table.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["Source", "Target"]
    assert rows == [list(map(spreadsheet_text, edge)) for edge in named_edges(graph)]


def test_what_a_file_cannot_hold_is_reported(tmp_path):
    graph = Graph([(0, 1)], ["\x1b[1m", "=1+1", "alone"])
    (table, markup), notices = write_network(graph, tmp_path, "out")
    with table.open(encoding="utf-8") as file:
        assert list(csv.reader(file)) == [["Source", "Target"], ["\x1b[1m", "'=1+1"]]
    assert read_network(markup).graph.labels == ("=1+1", "\\x1b[1m", "alone")
    assert [notice.rpartition(": ")[2] for notice in notices] == [
        "'alone'.",
        "'=1+1'.",
        "'\\x1b[1m'.",
    ]
