"""A graph as the tensors of PyTorch Geometric, with the nodes in the caller's order."""

import numpy as np
import torch
from scipy import sparse
from torch import Tensor
from torch_geometric.data import Data

from linkgame import Graph, InputError
from linkgame_torch.arrays import Ints

_MOST_EMPTY_ROWS = 100_000


def node_rows(graph: Graph, compact: bool) -> Ints:
    """For each node number, its row in the model's tensors."""
    if compact:
        return np.argsort(np.argsort(graph.rows))
    if (last := graph.rows.max(initial=0)) > 2 * len(graph) + _MOST_EMPTY_ROWS:
        raise InputError(
            f"The {len(graph):,} nodes have numbers up to {last:,}, so most rows of the model's "
            "tensors would be empty. Set compact=True to leave those rows out."
        )
    return graph.rows


def as_data(graph: Graph, rows: Ints, sparse_features: bool) -> Data:
    """A row that belongs to no node of the graph is an isolated node, with zero features."""
    count = int(rows.max(initial=-1)) + 1
    x = None if graph.features is None else _features(graph, rows, count, sparse_features)
    own_rows = np.arange(count)
    own_rows[rows] = graph.rows
    index = edge_index(graph, rows)[0]
    return Data(x=x, edge_index=index, n_id=torch.from_numpy(own_rows), num_nodes=count)


def edge_index(graph: Graph, rows: Ints) -> tuple[Tensor, Ints]:
    """Both directions of each edge in sorted order, and each column's place in `graph.edges`."""
    edges = rows[graph.edges].astype(np.int64)
    sources, targets = both = np.vstack([edges, edges[:, ::-1]]).T
    order = np.argsort(sources * (rows.max(initial=0) + 1) + targets)
    return torch.from_numpy(np.ascontiguousarray(both[:, order])), order % max(len(edges), 1)


def _features(graph: Graph, rows: Ints, count: int, keep_sparse: bool) -> Tensor:
    cells = sparse.coo_array(graph.features)
    indices = np.array([rows[cells.row], cells.col], dtype=np.int64)
    x = torch.sparse_coo_tensor(
        torch.from_numpy(indices),
        torch.from_numpy(cells.data.astype(float)),
        (count, cells.shape[1]),
        dtype=torch.get_default_dtype(),
        check_invariants=True,
    )
    return x.coalesce() if keep_sparse else x.to_dense()
