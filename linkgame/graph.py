"""The immutable graph that every player sees."""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from linkgame.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]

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


class Graph:
    """A simple undirected graph on the nodes 0 … n − 1.

    `edges` are pairs of node numbers, in any order and direction; repeats count once.
    `labels` names the nodes, or is their number. Rows that are not pairs of whole numbers, such
    as `(0, 1, 2.5)` or `(0.9, 1.9)`, raise an `InputError`.

    >>> path = Graph([(1, 0), (1, 2)], ["Ana", "Bo", "Cy"])
    >>> path.degrees.tolist(), path.without([(0, 1)]).edges.tolist()
    ([1, 2, 1], [[1, 2]])
    """

    labels: tuple[str, ...]
    _indptr: Ints
    _indices: Ints

    def __init__(self, edges: ArrayLike, labels: Sequence[str] | int | np.integer[Any]) -> None:
        names = _names(labels)
        n = len(names)
        u, v = as_pairs(edges).T
        if len(u) and (min(u.min(), v.min()) < 0 or max(u.max(), v.max()) >= n or (u == v).any()):
            raise InputError(f"An edge must join two different node numbers from 0 to {n - 1}.")
        rows, columns = np.divmod(distinct(np.concatenate([u * n + v, v * n + u])), max(n, 1))
        self.__setstate__((names, np.bincount(rows, minlength=n), columns))

    def __getstate__(self) -> tuple[tuple[str, ...], Ints, Ints]:
        return self.labels, self.degrees, self._indices

    def __setstate__(self, state: tuple[tuple[str, ...], Ints, Ints]) -> None:
        labels, degrees, neighbors = state
        index = np.int32 if max(len(labels), len(neighbors)) < 2**31 else np.int64
        vars(self).update(
            labels=labels,
            _indptr=read_only(np.concatenate([[0], np.cumsum(degrees)]).astype(index)),
            _indices=read_only(neighbors.astype(index)),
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
        low, high = np.sort(as_pairs(pairs), axis=1).T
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
        smaller.__setstate__((self.labels, degrees, np.delete(self._indices, entries)))
        return smaller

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
