"""Read the node vectors that a user's function returns.

Tables, tensors and word vectors are recognised by their attributes, so that pandas, PyTorch and
gensim are never imported.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from linkgame.errors import PlayerError
from linkgame.graph import Bools, Floats
from linkgame.nodes import node_label


def as_array(values: Any) -> NDArray[Any]:
    """A NumPy array from an array, a tensor, a sparse matrix or a list. Missing values are NaN.

    >>> as_array(np.ma.masked_equal([1, 2], 2)), as_array([1, None])
    (array([ 1., nan]), array([ 1., nan]))
    """
    if isinstance(values, Real):
        values = float(values)
    elif hasattr(values, "detach"):
        values = values.detach().cpu()
        values = values.to_dense() if getattr(values, "is_sparse", False) else values
        # NumPy has no type for PyTorch's bfloat16.
        values = (
            values.float() if "bfloat" in str(getattr(values, "dtype", "")) else values
        ).numpy()
    elif sparse.issparse(values):
        values = values.toarray()
    elif isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    elif isinstance(values, list | tuple):
        values = [item if isinstance(item, float) else as_array(item) for item in values]
    array = np.asarray(values)
    if array.dtype != object:
        return array
    if array.ndim:
        return as_array(list(array))
    return np.asarray(np.nan) if values is None or type(values).__name__ == "NAType" else array


def read_vectors(answer: Any, nodes: Sequence[Any], isolated: Bools) -> Floats:
    """A row for each of `nodes`. An isolated node may have no vector, and then gets zeros.

    >>> read_vectors({"b": [1, 2]}, ["a", "b"], np.array([True, False])).tolist()
    [[0.0, 0.0], [1.0, 2.0]]
    """
    names, rows = _names_and_rows(answer, nodes, isolated)
    needed = f"must return one vector of real numbers for each of the {len(nodes)} nodes"
    try:
        array = as_array(rows)
    except ValueError as error:
        raise PlayerError(f"{needed}, all of one length.") from error
    count = len(nodes if names is None else names)
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or len(array) != count:
        found = f"{array.dtype} in the shape {array.shape}" if array.ndim else type(answer).__name__
        transposed = array.ndim == 2 and array.shape[1] == count != len(array)
        advice = " If each column is a node, return the transpose, .T." * transposed
        raise PlayerError(f"{needed}, not {found}.{advice}")

    vectors = (array if array.ndim == 2 else array[:, None]).astype(float)
    if names is not None:
        places = _places(names, nodes)
        for index in np.flatnonzero((places < 0) & ~isolated).tolist():
            examples = f" Its names start with {list(names[:3])}." if names else ""
            raise PlayerError(f"gave no vector for the node {str(nodes[index])!r}.{examples}")
        vectors = np.vstack([vectors, np.zeros(vectors.shape[1])])[places]
    vectors[isolated & np.isnan(vectors).all(axis=1)] = 0
    for index in np.flatnonzero(~np.isfinite(vectors).all(axis=1)).tolist():
        raise PlayerError(
            f"{needed}, but that of {str(nodes[index])!r} has missing, NaN or infinite values."
        )
    return vectors


def _names_and_rows(
    answer: Any, nodes: Sequence[Any], isolated: Bools
) -> tuple[list[Any] | None, Any]:
    """The names are None if the rows carry none, and so follow the order of the nodes."""
    if sparse.issparse(answer) or isinstance(answer, np.ndarray) or hasattr(answer, "detach"):
        return None, answer
    if hasattr(answer, "to_numpy"):
        return _read_table(answer, nodes, isolated)
    answer = getattr(answer, "wv", answer)
    if keys := getattr(answer, "index_to_key", None) or getattr(answer, "key_to_index", None):
        return list(keys), [answer[key] for key in keys]
    if isinstance(answer, Mapping):
        return _without_missing(list(answer), list(answer.values()))
    if isinstance(answer, Iterable) and not hasattr(answer, "__array__"):
        answer = list(answer)
        if all(isinstance(item, tuple) and len(item) == 2 for item in answer):
            names = [name for name, _ in answer]
            if _are_names(names, nodes, isolated):
                return _without_missing(names, [vector for _, vector in answer])
    return None, answer


def _without_missing(names: list[Any], rows: list[Any]) -> tuple[list[Any], list[Any]]:
    """Leave out the names that have None or NaN in place of a vector."""
    kept = [
        (name, row)
        for name, row in zip(names, rows, strict=True)
        if not (row is None or (isinstance(row, float) and np.isnan(row)))
    ]
    return [name for name, _ in kept], [row for _, row in kept]


def _read_table(table: Any, nodes: Sequence[Any], isolated: Bools) -> tuple[list[Any] | None, Any]:
    """A DataFrame or a Series, with the nodes in its index, its header or one of its columns."""
    values, index = table.to_numpy(), getattr(table, "index", None)
    for names, rows in _named_readings(table, values, len(nodes)):
        if _are_names(names, nodes, isolated):
            return (names, rows) if rows.ndim > 1 else _without_missing(names, list(rows))
    if not _is_default(index):
        return list(table.index), values
    numbers = list(range(len(nodes)))
    places = _places(numbers, nodes).tolist()
    if len(values) == len(nodes) and sorted(places) == numbers != places:
        raise PlayerError(
            "returned a table whose rows are numbered from 0, but G lists its nodes in "
            "another order. Return an array in the order of G, or a dict from nodes to vectors."
        )
    return None, values


def _named_readings(
    table: Any, values: Any, nodes: int
) -> Iterator[tuple[list[Any], NDArray[Any]]]:
    if not _is_default(getattr(table, "index", None)):
        yield list(table.index), values
    if values.ndim == 1:
        return
    columns = list(table.columns)
    if len(columns) > 1 and len(set(columns)) == len(columns):
        for place, column in enumerate(columns):
            if (cells := table[column].to_numpy()).dtype.kind != "f":
                yield cells.tolist(), np.delete(values, place, axis=1)
    # pandas may store the header 0, 1, 2, … as a default one, even if those are the nodes.
    if not _is_default(table.columns) or len(columns) == nodes != len(values):
        yield columns, values.T


def _is_default(index: Any) -> bool:
    """Whether it is the numbering 0, 1, 2, … that a table has when its rows were given no names."""
    if index is None:
        return True
    return type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)


def _are_names(names: list[Any], nodes: Sequence[Any], isolated: Bools) -> bool:
    if len(names) < np.count_nonzero(~isolated) or any(isinstance(n, float) for n in names):
        return False
    labels = set(map(node_label, names))
    return all(alone or node_label(n) in labels for n, alone in zip(nodes, isolated, strict=True))


def _places(names: Sequence[Any], nodes: Sequence[Any]) -> NDArray[np.int64]:
    """Each node's place among the names, or −1. Word2vec turns every node into text."""
    places: dict[str, int] = {}
    for place, name in enumerate(names):
        if places.setdefault(node_label(name), place) != place:
            raise PlayerError(f"gave two vectors for the node {node_label(name)!r}.")
    found = [places.get(node_label(node), places.get(str(node), -1)) for node in nodes]
    return np.array(found, dtype=np.int64)
