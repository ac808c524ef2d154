"""Networks that are already in memory. No object is changed, and no other library is imported."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files.arrays import (
    is_matrix,
    list_array,
    list_edge_index,
    list_matrix,
    with_own_features,
)
from linkgame.files.cleaning import Network, to_network
from linkgame.files.containers import (
    as_array,
    as_neighbours,
    columns_table,
    is_collection,
    plain,
    rows_table,
)
from linkgame.files.formats.node_link import list_document
from linkgame.files.labels import node_label
from linkgame.files.listing import Listing, Source, marked_sides, numbered, with_checked_sides
from linkgame.files.node_index import edge_weight, known_names
from linkgame.files.options import ReadOptions, setting, wanted_format
from linkgame.files.reading import finished
from linkgame.files.typed_tables import cell_text, frame_table, list_cells
from linkgame.graph import Graph

_KINDS = (
    "a path, a graph (networkx, igraph, PyTorch Geometric), a matrix, a DataFrame, a list of "
    "pairs or a dict of neighbours"
)


def from_object(network: Any, options: ReadOptions | None = None) -> Network:
    """Any object that docs/network-files.md lists.

    >>> from_object({"Ana": ["Bo", "Cy"], "Di": []}).graph
    <Graph of 4 nodes and 2 edges>
    """
    source = Source(b"", "", options or ReadOptions())
    listing, form = _list_object(plain(network), source)
    listing = with_checked_sides(listing, source)
    read = finished(to_network(listing, source.notices, form), source.options)
    return replace(read, shape_is_guessed=sparse.issparse(network) and not source.options.two_mode)


def _list_object(network: Any, source: Source) -> tuple[Listing, str]:
    if (array := as_array(network)) is not None:
        return _list_array(array, source), "array"
    if (listing := _labelled_matrix(network, source)) is not None:
        return listing, "matrix"
    if (table := frame_table(network)) is not None:
        return list_cells(table, source)
    if isinstance(network, Graph):
        names, nodes = _distinct_labels(network.labels), (network.features, network.rows)
        return Listing(names, network.edges, None, "edges", network.sides, *nodes), "graph"
    if hasattr(network, "adj") and hasattr(network, "is_multigraph"):
        return _list_networkx(network, source), "graph"
    if hasattr(network, "get_edgelist") and hasattr(network, "vs"):
        return _list_igraph(network, source), "graph"
    if hasattr(network, "to_homogeneous"):
        raise InputError(
            "a HeteroData has several types of node or edge. Give `data.to_homogeneous()`, or "
            "the edge_index of one type."
        )
    get: Any = network.get if isinstance(network, Mapping) else partial(getattr, network)
    if (index := get("edge_index", None)) is not None:
        count = get("num_nodes", None)
        weights = None if source.options.unweighted else get("edge_weight", None)
        index = np.asarray(index) if isinstance(index, list) else as_array(index)
        features = as_array(get("x", None))
        if count is None and is_matrix(features) and is_matrix(index):
            count = max(features.shape[0], int(index.max(initial=0)) + 1)
        listing = list_edge_index(index, None if count is None else int(count), as_array(weights))
        return with_own_features(listing, features, source.notices), "graph"
    if isinstance(network, Mapping):
        return _list_mapping(network, source)
    if not is_collection(network):
        raise InputError(f"must be {_KINDS}, not an object of type {type(network).__name__}.")
    rows = list(network)
    if (neighbours := as_neighbours(rows)) is not None:
        return _list_mapping(neighbours, source)
    if rows and all(type(row) is list for row in rows) and len(set(map(len, rows))) == 1:
        kinds = {type(value) for row in rows for value in row}
        if kinds == {int} or kinds == {float}:
            return _list_array(np.array(rows), source), "array"
    is_free = source.options.format is not None
    return list_cells(rows_table(rows, any_length=is_free), source)


def _list_array(array: Any, source: Source) -> Listing:
    if array.ndim != 2 or array.dtype.kind not in "biufUSO":
        raise InputError(
            "an array must have two dimensions and hold real numbers or names, but this one has "
            f"the shape {array.shape} and holds {array.dtype}."
        )
    height, width = array.shape
    if sparse.issparse(array) and height != width and source.options.two_mode is None:
        size = max(height, width)
        source.notices.append(
            f"The matrix is {height:,} × {width:,}, so its rows and columns are different nodes. "
            f"If they are the same nodes, build it with shape=({size}, {size}). If not, set "
            "two_mode=True, and pairs may then be given as (row, column)."
        )
    return list_array(array, 0, source)


def _labelled_matrix(frame: Any, source: Source) -> Listing | None:
    """A DataFrame of numbers whose rows and columns have the same labels."""
    if not hasattr(frame, "iloc") or frame.ndim != 2 or frame.shape[0] != frame.shape[1]:
        return None
    rows, columns = list(map(cell_text, frame.index)), list(map(cell_text, frame.columns))
    places = {name: place for place, name in enumerate(columns)}
    matrix = frame.to_numpy()
    if not is_matrix(matrix) or sorted(rows) != sorted(places) or source.options.two_mode:
        return None
    if rows == columns == numbered(len(rows), 0):
        return list_array(matrix, 0, source)
    if wanted_format(source.options.format) not in (None, "matrix") or source.options.columns:
        return None
    return replace(list_matrix(matrix[:, [places[n] for n in rows]], 0, source), names=rows)


def _list_networkx(graph: Any, source: Source) -> Listing:
    listed = list(graph.edges(data=True))
    key = _weight_key(source, (key for _, _, attributes in listed for key in attributes))
    weights = [attributes.get(key) for _, _, attributes in listed]
    listing = _listing(list(graph), listed, weights, graph.is_directed())
    return replace(listing, sides=marked_sides(mark for _, mark in graph.nodes(data="bipartite")))


def _list_igraph(graph: Any, source: Source) -> Listing:
    keys = [key for key in ("name", "_nx_name", "label") if key in graph.vs.attributes()]
    offered = [list(map(cell_text, graph.vs[key])) for key in keys]
    names = known_names(numbered(graph.vcount(), 0), offered[:1], source.notices)
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    has_weights = (key := _weight_key(source, graph.es.attributes())) in graph.es.attributes()
    weights = np.array(list(map(edge_weight, graph.es[key]))) if has_weights else None
    marks = [graph.vs[key] for key in ("bipartite", "type") if key in graph.vs.attributes()]
    sides = marked_sides(marks[0]) if marks else None
    return Listing(names, ends, weights, "arcs" if graph.is_directed() else "edges", sides)


def _list_mapping(mapping: Mapping[Any, Any], source: Source) -> tuple[Listing, str]:
    """A node-link document, columns by their names, or each node's neighbours."""
    if set(mapping) & {"edges", "links", "adjacency", "elements"} and (
        set(mapping) & {"nodes", "directed"} or len(mapping) == 1
    ):
        return list_document(dict(mapping), source), "json"
    if all(type(k) is tuple and len(k) == 2 and isinstance(v, Real) for k, v in mapping.items()):
        return list_cells(rows_table([(*pair, w) for pair, w in mapping.items()]), source)
    for node, others in mapping.items():
        if not is_collection(others):
            raise InputError(
                f"a dict must give each node's neighbours, but {node!r} has {others!r:.60}."
            )
    if (table := columns_table(mapping, source.options)) is not None:
        return list_cells(table, source)
    key, edges, weights = _weight_key(source, [source.options.weight]), [], []
    for node, others in mapping.items():
        for other in others if (array := as_array(others)) is None else array.tolist():
            if isinstance(other, list | dict) or (
                isinstance(other, tuple) and other not in mapping
            ):
                raise InputError(
                    f"{node!r} has the neighbour {other!r:.60}, which is not a key of the dict. "
                    "Give weights as {node: {neighbour: weight}}."
                )
            value = others[other] if isinstance(others, Mapping) else None
            edges.append((node, other))
            weights.append(value.get(key) if isinstance(value, Mapping) else key and value)
    if not all(cell_text(other) for _, other in edges):
        raise InputError("a list of neighbours has a missing value. Drop it first.")
    nodes = list(dict.fromkeys([*mapping, *(other for _, other in edges)]))
    listing = _listing(nodes, edges, weights, directed=False, merge_alike=True)
    return listing, "adjlist"


def _listing(
    nodes: list[Any],
    edges: Sequence[Sequence[Any]],
    weights: list[Any],
    directed: bool,
    merge_alike: bool = False,
) -> Listing:
    """With `merge_alike`, 1 and "1" are one node, as in a dict that has been through JSON."""
    places = {node: place for place, node in enumerate(nodes)}
    ends = np.array([places[node] for edge in edges for node in edge[:2]], np.int64).reshape(-1, 2)
    names = list(map(cell_text, nodes)) if merge_alike else _distinct_labels(nodes)
    values = np.array(list(map(edge_weight, weights)), float)
    return Listing(names, ends, values, "arcs" if directed else "edges")


def _distinct_labels(nodes: Sequence[Any]) -> list[str]:
    places: dict[str, int] = {}
    for place, node in enumerate(nodes):
        if not isinstance(node, str) and not cell_text(node):
            raise InputError(f"the node {node!r} is a missing value. Remove it from the graph.")
        if (other := places.setdefault(label := node_label(node), place)) != place:
            raise InputError(
                f"the nodes {nodes[other]!r} and {node!r} would both be called {label!r}. "
                "Rename one."
            )
    return list(places)


def _weight_key(source: Source, attributes: Iterable[Any]) -> str | int | None:
    """The attribute that holds weights. One that the user names must be among `attributes`."""
    if source.options.unweighted:
        return None
    if (weight := source.options.weight) is not None and weight not in attributes:
        raise InputError(f"no edge has the attribute {weight!r}, which {setting('weight')} names.")
    return weight or "weight"
