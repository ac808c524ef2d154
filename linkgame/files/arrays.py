"""Arrays that NumPy or SciPy hold: from .mat and .npz files, or from the caller."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.listing import Listing, Source, numbered, two_mode
from linkgame.files.options import chosen_layers, setting, wanted_format
from linkgame.files.tables.grid import WIDEST_EDGE_LIST
from linkgame.files.tables.indices import ties
from linkgame.files.typed_tables import array_table, list_cells
from linkgame.files.wording import quoted, some

_EDGE_NAMES = re.compile(r"(?i)edges?(_?(index|list))?|links")
FEATURE_NAMES = ("x", "features", "feat", "node_feat", "node_features", "Attributes")
_LONGEST_ROWS_WEIGHED = 30


def is_matrix(value: Any) -> bool:
    is_array = sparse.issparse(value) or isinstance(value, np.ndarray)
    return bool(is_array and value.ndim == 2 and value.dtype.kind in "biuf")


def checked(matrix: Any) -> Any:
    """SciPy's compiled code trusts the indices of a sparse matrix, so check those from a file."""
    if hasattr(matrix, "indptr"):
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("the rows of a sparse matrix are out of order")
        matrix.check_format(full_check=True)
    return matrix


def list_array(array: Any, first_id: int, source: Source) -> Listing:
    """An adjacency matrix, whose nodes are numbered from `first_id`, or a list of edges."""
    wanted, options = wanted_format(source.options.format), source.options
    is_told = wanted in ("edgelist", "edgeindex", "adjlist") or options.columns
    if sparse.issparse(array) or not (is_told or _may_list_edges(array, wanted)):
        return list_matrix(array, first_id, source)
    height, width = array.shape
    if not is_told and height == 3 and width > WIDEST_EDGE_LIST:
        raise InputError(
            f"the array of 3 × {width:,} may have a column for each weighted edge, or be a "
            f"two-mode matrix. Set {setting('format', 'edgeindex')} or "
            f"{setting('format', 'matrix')}."
        )
    if wanted == "edgeindex" or (not is_told and height == 2 and width > _LONGEST_ROWS_WEIGHED):
        if not is_told:
            source.notices.append(
                f"Each of the array's {width:,} columns was taken for an edge. If that is wrong, "
                f"set {setting('format', 'matrix')}."
            )
        array, options = array.T, replace(options, format="edgelist")
    elif wanted in ("mat", "npz"):
        options = replace(options, format=None)
    notices: list[str] = []
    listing, layout = list_cells(array_table(array), Source(b"", "", options, notices))
    if layout == "matrix" and is_matrix(array):
        return list_matrix(array, first_id, source)
    if layout == "edgelist" and not is_told and array.shape[0] == height:
        notices.insert(
            0,
            f"Each of the array's {height:,} rows was taken for an edge. If that is wrong, set "
            f"{setting('format', 'matrix')}.",
        )
    source.notices += notices
    return listing


def _may_list_edges(array: Any, wanted: str | None) -> bool:
    if not is_matrix(array):
        return True
    height, width = array.shape
    if wanted == "matrix" or width < 2 or (height < 2 and width > 2):
        return False
    if height == width:
        is_symmetric = np.array_equal(array, array.T, equal_nan=True)
        if height > WIDEST_EDGE_LIST or is_symmetric or not array.diagonal().any():
            return False
    if (height, width) in ((1, 2), (2, 3)):
        return height == 1 or bool(array.max() > 1)
    ends = (
        array[:2].T if height == 2 or (height == 3 and width > WIDEST_EDGE_LIST) else array[:, :2]
    )
    known = ends[np.isfinite(ends).all(axis=1)]
    if not len(known) or known.max() <= 1 or (known % 1).any():
        return False
    if height == 2 or width <= WIDEST_EDGE_LIST:
        return True
    # Ids seldom make loops or repeat a pair, as the strengths in a two-mode matrix do.
    pairs = np.unique(known[known[:, 0] != known[:, 1]], axis=0)
    return bool(len(pairs) >= 0.9 * len(known) and (array == 0).mean() < 0.2)


def list_matrix(matrix: Any, first_id: int, source: Source) -> Listing:
    height, width = matrix.shape
    limits.check_count(max(height, width), limits.MOST_NODES, "nodes")
    if sparse.issparse(matrix):
        entries = sparse.csr_array(matrix, dtype=float, copy=True)
        entries.sum_duplicates()
        entries = entries.tocoo()
        ends, values = np.column_stack([entries.row, entries.col]), entries.data
    else:
        ends, values = np.argwhere(matrix), matrix[matrix != 0].astype(float)
    found, values = ties(values, source.notices)
    ends = ends[found].astype(np.int64)
    names = numbered(max(height, width), first_id)
    if height != width and source.options.two_mode is not False:
        return two_mode((names[:height], names[:width]), ends, values, source.notices)
    return Listing(names, ends, values, "matrix")


def list_edge_index(index: Any, count: int | None, weights: Any = None) -> Listing:
    """Two rows of node numbers below `count`, as PyTorch Geometric holds a graph."""
    if not (is_matrix(index) and len(index) == 2 and _are_numbers(index)):
        raise InputError("edge_index must have two rows of node numbers from 0.")
    needed = int(index.max(initial=0)) + 1 if index.size else 0
    count = needed if count is None else count
    if count < needed:
        raise InputError(f"edge_index has node {needed - 1:,}, but num_nodes is {count:,}.")
    limits.check_declared_nodes(count, index.size)
    has_weights = np.shape(weights) == index.shape[1:] and weights.dtype.kind in "biuf"
    values = weights.astype(float) if has_weights else None
    return Listing(numbered(count, 0), index.T.astype(np.int64), values)


def with_own_features(listing: Listing, features: Any, notices: list[str]) -> Listing:
    """Add the features that a file or an object holds beside its edges, if they fit its nodes."""
    if not is_matrix(features):
        return listing
    count, values = features.shape[0], features.data if sparse.issparse(features) else features
    if count != len(listing.names):
        fault = f"they have {count:,} rows, but there are {len(listing.names):,} nodes"
    elif not np.isfinite(values).all():
        fault = "some of them are NaN or infinite"
    else:
        rows = sparse.csr_array(features) if sparse.issparse(features) else features
        return replace(listing, features=rows)
    notices.append(f"The network's own node features are not used, because {fault}.")
    return listing


def list_variables(variables: Mapping[str, Any], first_id: int, source: Source) -> Listing:
    """The network among the variables of a file, with its features."""
    listing = _list_network(variables, first_id, source)
    is_in_order = listing.names == numbered(len(listing.names), first_id)
    name = next((name for name in FEATURE_NAMES if name in variables), None)
    # A lone matrix is the network itself, whatever its name.
    if name and len(variables) > 1 and is_in_order and source.options.layer != name:
        return with_own_features(listing, variables[name], source.notices)
    return listing


def _list_network(variables: Mapping[str, Any], first_id: int, source: Source) -> Listing:
    limits.check_count(len(variables), limits.MOST_LAYERS, "variables")
    arrays = {k: v for k, v in variables.items() if _is_table(v) and min(v.shape) > 1}
    if not arrays:
        raise InputError("the file holds no matrix of real numbers with two dimensions.")
    names, layer = list(arrays), source.options.layer
    if layer is None and len(names) > 1 and (likely := _likely_network(arrays)):
        source.notices.append(
            f"Read {quoted(likely[0])}, {likely[1]} of {some(names)}. If that is wrong, set "
            f"{setting('layer')}."
        )
        names = [likely[0]]
    are_pairs = all(_is_pairs(arrays[name]) for name in names)
    can_merge = are_pairs or len({arrays[name].shape for name in names}) == 1
    places = chosen_layers(names, layer, can_merge=can_merge)
    chosen = [arrays[names[place]] for place in places]
    for array in chosen:
        entries = int(array.nnz if sparse.issparse(array) else np.count_nonzero(array))
        limits.check_declared_nodes(max(array.shape), 2 * entries)
        limits.check_cells(entries, len(source.data))

    is_named = all(_EDGE_NAMES.search(names[place]) for place in places)
    is_free = source.options.format in (None, "mat", "npz") and not source.options.columns
    if is_free and all(map(_is_pairs, chosen)) and (is_named or len(chosen) > 1):
        index = np.hstack([_two_rows(names[place], arrays[names[place]]) for place in places])
        return _list_named_edges(index, variables if layer is None else {}, source)
    if len(chosen) > 1 and not all(is_matrix(m) and m.shape == chosen[0].shape for m in chosen):
        raise InputError("only matrices of one shape can be merged. Choose one layer.")
    array = chosen[0] if len(chosen) == 1 else sum(sparse.csr_array(m != 0) for m in chosen)
    listing = list_array(array, first_id, source)
    if listing.kind in ("matrix", "two-mode") and not source.options.two_mode:
        source.notices.insert(
            0, f"The matrix has no names, so its nodes are numbered from {first_id}."
        )
    return listing


def _two_rows(name: str, pairs: Any) -> Any:
    """Only its name tells which way round an array of two pairs is."""
    return pairs if len(pairs) == 2 and (pairs.shape[1] != 2 or "index" in name) else pairs.T


def _list_named_edges(index: Any, beside: Mapping[str, Any], source: Source) -> Listing:
    """Node features beside the edges show how many nodes there are, with those that have none."""
    source.notices.append(f"The array was taken for a list of {index.shape[1]:,} pairs of nodes.")
    counts = [beside[name].shape[0] for name in FEATURE_NAMES if is_matrix(beside.get(name))]
    if np.size(declared := beside.get("num_nodes", ())) == 1 and _are_numbers(declared):
        counts.insert(0, int(declared.item()))
    if counts and counts[0] > index.max():
        return list_edge_index(index, counts[0], beside.get("edge_weight"))
    options = replace(source.options, format="edgelist")
    return list_cells(array_table(index.T), replace(source, options=options))[0]


def _likely_network(arrays: Mapping[str, Any]) -> tuple[str, str] | None:
    """The one array that stands out, and why."""
    square = [k for k, v in arrays.items() if v.shape[0] == v.shape[1] and k not in FEATURE_NAMES]
    pairs = [name for name, array in arrays.items() if _is_pairs(array)]
    named = [name for name in pairs if _EDGE_NAMES.fullmatch(name)]
    if len(named) == 1 and not any(
        sparse.issparse(arrays[k]) or "adj" in k.lower() for k in square
    ):
        return named[0], "the only list of edges"
    if len(square) == 1:
        return square[0], "the only square matrix"
    return (pairs[0], "the only list of pairs") if len(pairs) == 1 and not square else None


def _is_table(value: Any) -> bool:
    return is_matrix(value) or (value.ndim == 2 and value.dtype.kind in "US")


def _is_pairs(array: Any) -> bool:
    is_narrow = is_matrix(array) and not sparse.issparse(array) and 2 in array.shape
    return bool(is_narrow and _are_numbers(array) and array.max() > 1)


def _are_numbers(array: Any) -> bool:
    """Whether all values can number nodes."""
    is_real = array.dtype.kind in "iuf" and not sparse.issparse(array) and np.isfinite(array).all()
    return bool(is_real and (array >= 0).all() and not (array % 1).any())
