"""The two sides of a two-mode network are known, whatever the format."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import ReadOptions, from_object

CLUBS = nx.Graph([("a", "p"), ("q", "a"), ("b", "q")])
nx.set_node_attributes(CLUBS, {"a": 0, "b": 0, "p": 1, "q": 1}, "bipartite")


def second_side(network):
    if network.sides is None:
        return None
    return " ".join(np.array(network.graph.labels)[network.sides])


@pytest.mark.parametrize(
    ("content", "side"),
    [
        (",p,q\na,1,1\nb,0,1\nc,0,0", "p q"),
        ("% bip\n1 1\n2 1", "right:1"),
        ("person,club\na,p\nb,p", "p"),
        ("userId,movieId\n1,1\n2,1\n2,2", "right:1 right:2"),
        ('*Vertices 3 2\n1 "a"\n2 "b"\n3 "p"\n*Edges\n1 3\n2 3', "p"),
        ("\n".join(nx.generate_graphml(CLUBS)), "p q"),
        ("\n".join(nx.generate_gexf(CLUBS)), "p q"),
        ("\n".join(nx.generate_gml(CLUBS)), "p q"),
        ("a,p\nb,p", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_files_that_declare_two_sides(read, content, side):
    assert second_side(read(content).network) == side
    assert read(content, two_mode=False).network.sides is None


@pytest.mark.parametrize(
    ("content", "side"),
    [
        ("1 1\n1 2", "right:1 right:2"),
        ("a,p\nb,p", "p"),
        ("0 1 0\n1 0 1\n0 1 0", "col:0 col:1 col:2"),
        ('{"links": [{"source": "a", "target": "p"}, {"source": "b", "target": "p"}]}', "p"),
    ],
)
def test_the_option_makes_two_sides(read, content, side):
    assert second_side(read(content, two_mode=True).network) == side


def test_objects():
    assert second_side(from_object(CLUBS)) == "p q"
    square, wide = sparse.eye_array(2), sparse.coo_array(([1, 1], ([0, 1], [1, 2])))
    assert second_side(from_object(square, ReadOptions(two_mode=True))) == "col:0 col:1"
    assert second_side(from_object(wide)) == "col:0 col:1 col:2"
    assert from_object(wide, ReadOptions(two_mode=False)).graph.edges.tolist() == [[0, 1], [1, 2]]


def test_an_edge_within_one_side_is_reported():
    graph = CLUBS.copy()
    graph.add_edge("a", "b")
    network = from_object(graph)
    assert network.sides is None
    assert "from 'a' to 'b' does not join the two sides" in network.notices[0]
    with pytest.raises(InputError, match="does not join the two sides"):
        from_object(graph, ReadOptions(two_mode=True))
