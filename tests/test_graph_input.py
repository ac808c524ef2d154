"""A Graph takes pairs of whole numbers, and never reshapes or rounds anything else."""

import numpy as np
import pytest

from linkgame import Graph, InputError


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 1, 2), (3, 4, 2)],
        np.array([[0, 1, 2], [1, 2, 3]]),
        [0, 1, 2, 3],
        [(0.9, 1.9)],
        [(0, np.nan)],
        [(0, np.inf)],
        [(0, 2**70)],
        [(0, None)],
        [("0", "1")],
        [(True, False)],
        [(0, 1), (2,)],
        [()],
        3,
    ],
)
def test_what_is_not_pairs_of_whole_numbers_is_refused(edges):
    with pytest.raises(InputError, match="number"):
        Graph(edges, 5)
    with pytest.raises(InputError, match="number"):
        Graph([(0, 1), (1, 2), (2, 3)], 5).without(edges)


@pytest.mark.parametrize(
    "edge", [(0, 1), [(1, 0)], {(0, 1)}, np.array([0.0, 1.0]), np.array([[0, 1]], np.uint8)]
)
def test_one_edge_can_be_given_in_many_forms(edge):
    path = Graph([(0, 1), (1, 2)], np.int64(3))
    assert path.without(edge).edges.tolist() == [[1, 2]]
    assert path.without(()) is path


@pytest.mark.parametrize("count", [3.5, -1, None, True])
def test_the_number_of_nodes_is_a_whole_number(count):
    with pytest.raises(InputError, match="labels must be"):
        Graph([], count)
