"""The immutable graph that every player sees."""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from linkgame.errors import InputError
from linkgame.nodes import label_numbers

if TYPE_CHECKING:
    import networkx as nx

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Features: TypeAlias = Floats | sparse.csr_array

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    """Lock an array, and return a view of it that cannot be unlocked."""
    array.setflags(write=False)
    return array.view()


def as_pairs(pairs: ArrayLike) -> Ints:
    """Pairs of node numbers as an (m, 2) integer array. One pair, or none, is accepted too.

    >>> as_pairs((0, 1)).tolist(), as_pairs([]).shape
    ([[0, 1]], (0, 2))
    """
    try:
        array = np.asarray(list(pairs) if isinstance(pairs, Set | Iterator) else pairs)
    except ValueError:
        raise InputError("Each pair must have exactly two node numbers.") from None
    if array.shape[-1:] != (2,) and (array.size or (array.ndim > 1 and len(array))):
        raise InputError(
            f"Pairs of node numbers must have the shape (m, 2), not {array.shape}. Leave out any "
            "weights, and transpose an array that has a column for each pair."
        )
    if array.dtype.kind not in "iu":
        for value in array.ravel().tolist():
            if not _is_whole(value):
                raise InputError(f"A node number must be a whole number, not {value!r}.")
    return array.astype(np.int64, copy=False).reshape(-1, 2)


def _is_whole(value: Any) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and abs(value) < 2**63 and value == int(value)


def distinct(values: _Array) -> _Array:
    """Like `np.unique`, whose hash table is many times slower on large integer arrays."""
    ordered = values.copy()
    ordered.sort()
    first = np.ones(len(ordered), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]  # type: ignore[return-value]


def _names(labels: Any) -> tuple[str, ...]:
    if isinstance(labels, Integral) and not isinstance(labels, bool) and int(labels) >= 0:
        return tuple(map(str, range(labels)))
    if not isinstance(labels, Iterable):
        raise InputError(f"labels must be the nodes' names or their number, not {labels!r}.")
    return tuple(labels)


class _NodeData(NamedTuple):
    """What is known of the nodes besides their labels. Each part has a row for each node."""

    features: Features | None
    rows: Ints | None
    sides: Bools | None

    @classmethod
    def copied(cls, nodes: int, features: Any, rows: Any, sides: Any) -> "_NodeData":
        data = cls(
            None if features is None else _as_features(features),
            None if rows is None else np.array(rows, dtype=np.int64).ravel(),
            None if sides is None else np.array(sides, dtype=bool).ravel(),
        )
        for name, part in zip(cls._fields, data, strict=True):
            if part is not None and part.shape[0] != nodes:
                raise InputError(f"{name} has {part.shape[0]} rows, but there are {nodes} nodes.")
        return data

    def locked(self) -> "_NodeData":
        return _NodeData(*map(_locked, self))


def _as_features(features: Any) -> Features:
    matrix = features if sparse.issparse(features) else np.asarray(features)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError("features must be a matrix of real numbers, with a row for each node.")
    dtype = np.float32 if matrix.dtype == np.float32 else np.float64
    if not sparse.issparse(matrix):
        return np.array(matrix, dtype=dtype, order="C")
    matrix = sparse.csr_array(matrix, dtype=dtype, copy=True)
    matrix.sum_duplicates()
    return matrix


def _locked(part: Any) -> Any:
    if not sparse.issparse(part):
        return None if part is None else read_only(part)
    # A new wrapper, so that rebinding its arrays cannot reach another player.
    matrix = sparse.csr_array(part.shape)
    matrix.data, matrix.indices, matrix.indptr = map(
        read_only, (part.data, part.indices, part.indptr)
    )
    matrix.has_canonical_format = True
    return matrix


class Graph:
    """A simple undirected graph on the nodes 0 … n − 1.

    `edges` are pairs of node numbers, in any order and direction; repeats count once.
    `labels` names the nodes, or is their number. Rows that are not pairs of whole numbers, such
    as `(0, 1, 2.5)` or `(0.9, 1.9)`, raise an `InputError`. `features`, `rows` and `sides` are
    optional, and have a row for each node.

    >>> path = Graph([(1, 0), (1, 2)], ["Ana", "Bo", "Cy"])
    >>> path.degrees.tolist(), path.without([(0, 1)]).edges.tolist()
    ([1, 2, 1], [[1, 2]])
    """

    labels: tuple[str, ...]
    _indptr: Ints
    _indices: Ints
    _nodes: _NodeData

    def __init__(
        self,
        edges: ArrayLike,
        labels: Sequence[str] | int | np.integer[Any],
        *,
        features: Any = None,
        rows: ArrayLike | None = None,
        sides: ArrayLike | None = None,
    ) -> None:
        names = _names(labels)
        n = len(names)
        u, v = as_pairs(edges).T
        if len(u) and (min(u.min(), v.min()) < 0 or max(u.max(), v.max()) >= n or (u == v).any()):
            raise InputError(f"An edge must join two different node numbers from 0 to {n - 1}.")
        nodes = _NodeData.copied(n, features, rows, sides)
        cells = np.concatenate([u * n + v, v * n + u])
        cells = distinct(cells.astype(np.int32) if n * n < 2**31 else cells)  # a faster sort
        starts = cells // max(n, 1)
        self.__setstate__((names, np.bincount(starts, minlength=n), cells - starts * n, nodes))

    def __getstate__(self) -> tuple[tuple[str, ...], Ints, Ints, _NodeData]:
        return self.labels, self.degrees, self._indices, self._nodes

    def __setstate__(self, state: tuple[tuple[str, ...], Ints, Ints, _NodeData]) -> None:
        labels, degrees, neighbors, nodes = state
        index = np.int32 if max(len(labels), len(neighbors)) < 2**31 else np.int64
        vars(self).update(
            labels=labels,
            _indptr=read_only(np.concatenate([[0], np.cumsum(degrees)]).astype(index)),
            _indices=read_only(neighbors.astype(index)),
            _nodes=nodes.locked(),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"the graph is read-only, so its {name!r} cannot be set")

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Graph of {len(self)} nodes and {len(self._indices) // 2} edges>"

    @property
    def adjacency(self) -> sparse.csr_array:
        """The symmetric matrix of float zeros and ones. Its arrays are read-only."""
        # A new wrapper each time, so that rebinding its arrays cannot reach another player.
        matrix = sparse.csr_array(
            (self._ones, self._indices, self._indptr), shape=(len(self), len(self))
        )
        matrix.has_canonical_format = True
        return matrix

    @property
    def features(self) -> Features | None:
        """A read-only matrix of floats with a row for each node number, or None.

        It is a NumPy array or a SciPy CSR array, as the user's own matrix was dense or sparse.
        """
        features: Features | None = _locked(self._nodes.features)
        return features

    @cached_property
    def rows(self) -> Ints:
        """For each node number, the node's row in the user's own arrays.

        Node numbers follow the labels sorted as text, so they differ from the rows of a matrix.

        >>> Graph([], ["0", "1", "10", "2"]).rows.tolist()
        [0, 1, 10, 2]
        """
        rows = label_numbers(self.labels) if self._nodes.rows is None else self._nodes.rows
        return read_only(np.arange(len(self)) if rows is None else rows)

    @property
    def sides(self) -> Bools | None:
        """In a two-mode network, True for each node of the second side. Otherwise None."""
        return self._nodes.sides

    @cached_property
    def degrees(self) -> Ints:
        """The number of neighbours of each node."""
        return read_only(np.diff(self._indptr).astype(np.int64))

    @cached_property
    def edges(self) -> Ints:
        """An (m, 2) array in sorted order, with the smaller node of each edge first."""
        rows = np.repeat(np.arange(len(self)), self.degrees)
        upper = rows < self._indices
        return read_only(np.column_stack([rows[upper], self._indices[upper]]))

    @cached_property
    def components(self) -> Ints:
        """For each node, the number of its connected component."""
        from scipy.sparse.csgraph import connected_components

        # In a symmetric matrix the strong components are the same, and need no transpose.
        numbers: Ints = connected_components(self.adjacency, connection="strong")[1]
        return read_only(numbers)

    @cached_property
    def volumes(self) -> Floats:
        """For each node, the sum of the degrees in its component."""
        return read_only(np.bincount(self.components, self.degrees).astype(float)[self.components])

    def neighbors(self, node: int) -> Ints:
        """The neighbours of one node, in rising order."""
        return self._indices[self._indptr[node] : self._indptr[node + 1]]

    def common_neighbors(self, pairs: ArrayLike) -> sparse.csr_array:
        """A matrix with a row for each pair, holding 1 at each of its common neighbours."""
        u, v = as_pairs(pairs).T
        adjacency = self.adjacency
        return adjacency[u].multiply(adjacency[v])

    def triads(self, pairs: ArrayLike) -> tuple[Ints, Ints, Ints]:
        """For each common neighbour of each pair: the pair's row, the node, and its two edges.

        The edges are rows of `edges`: the one to the pair's first end, then the one to its second.
        """
        pairs = as_pairs(pairs)
        owners, centers = self.common_neighbors(pairs).sorted_indices().nonzero()
        sides = self.edge_numbers(np.column_stack([pairs[owners].ravel(), centers.repeat(2)]))
        return owners, centers, sides.reshape(-1, 2)

    def edge_numbers(self, pairs: ArrayLike) -> Ints:
        """Each pair's row in `edges`, or −1 if it is not an edge. Direction does not matter."""
        u, v = as_pairs(pairs).T
        low, high = np.minimum(u, v), np.maximum(u, v)
        keys = low * len(self) + high
        numbers = np.searchsorted(self._edge_keys[:-1], keys)
        found = (self._edge_keys[numbers] == keys) & (low >= 0) & (high < len(self))
        return np.where(found, numbers, -1)

    def without(self, edges: ArrayLike) -> "Graph":
        """A graph with the same nodes and these edges deleted."""
        pairs = as_pairs(edges)
        if not len(pairs):
            return self
        numbers = self.edge_numbers(pairs)
        if (numbers < 0).any():
            raise InputError(f"The pair {pairs[numbers < 0][0].tolist()} is not an edge.")
        u, v = self.edges[distinct(numbers)].T
        rows, columns = np.concatenate([u, v]), np.concatenate([v, u])
        entries = np.searchsorted(self._entry_keys, rows * len(self) + columns)
        degrees = self.degrees - np.bincount(rows, minlength=len(self))
        smaller = object.__new__(Graph)
        smaller.__setstate__((self.labels, degrees, np.delete(self._indices, entries), self._nodes))
        return smaller

    def with_edges(self, edges: ArrayLike) -> "Graph":
        """A graph with the same nodes, features and sides, and only these edges."""
        graph = Graph(edges, self.labels)
        vars(graph).update(_nodes=self._nodes)
        return graph

    def to_networkx(self) -> "nx.Graph":
        """A new networkx graph on the node numbers, each with its `label` as an attribute."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from((node, {"label": label}) for node, label in enumerate(self.labels))
        graph.add_edges_from(self.edges.tolist())
        return graph

    @cached_property
    def _ones(self) -> Floats:
        return read_only(np.ones(len(self._indices)))

    @cached_property
    def _edge_keys(self) -> Ints:
        """One sorted number for each edge, then a sentinel that no pair matches."""
        return np.append(self.edges[:, 0] * len(self) + self.edges[:, 1], -1)

    @cached_property
    def _entry_keys(self) -> Ints:
        return np.repeat(np.arange(len(self)) * len(self), self.degrees) + self._indices
