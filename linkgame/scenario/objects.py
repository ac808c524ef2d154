"""Python objects in a scenario: the network itself, and DataFrames or tensors in place of lists."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import Network, ReadOptions, from_object
from linkgame.files.containers import as_array, columns_table, is_collection, plain, rows_table
from linkgame.files.pairs import list_pairs
from linkgame.files.tables.numbers import number
from linkgame.files.tables.table import Table
from linkgame.files.typed_tables import array_table, cell_text, frame_table
from linkgame.graph import Graph
from linkgame.scenario.messages import located, validated
from linkgame.scenario.names import Names
from linkgame.scenario.networks import ScaleFree
from linkgame.scenario.tables import NetworkTable

_PAIR_LISTS = (("targets", "pairs"), ("rules", "protected"))
_NODE_LISTS = (("targets", "group"), ("queries", "watched"), ("rules", "controlled"))
_GRAPH_KEYS = {"edge_index", "edges", "links", "adjacency", "elements"}
_HOW_TO_SET_OPTIONS = 'From Python, give options as network={"data": …, "format": …}.'


def is_network_table(network: Any) -> bool:
    """Whether a dict is a [network] table, and not the network itself."""
    if not isinstance(network, Mapping) or sparse.issparse(network) or _has_options(network):
        return False
    if not all(isinstance(key, str) for key in network) or not _GRAPH_KEYS.isdisjoint(network):
        return False
    # No key of the table but `columns` takes a list, and each node of a network has one.
    lists = [key for key, value in network.items() if is_collection(value)]
    return set(lists) <= {"columns"} or any(
        key in NetworkTable.model_fields for key in network.keys() - lists
    )


def _has_options(network: Any) -> bool:
    if not isinstance(network, dict) or sparse.issparse(network) or "data" not in network:
        return False
    if not _GRAPH_KEYS.isdisjoint(network):  # Cytoscape's JSON has a key "data" of its own.
        return False
    # A node may be called "data" too, but then every value is a list of neighbours.
    others = {key: value for key, value in network.items() if key not in ("data", "columns")}
    return not others or not all(map(is_collection, others.values()))


def read_object(network: Any) -> Network:
    """Read an object, or a dict of the object under "data" and the options for reading it."""
    options = ReadOptions()
    if _has_options(network):
        keys = {key: value for key, value in network.items() if key != "data"}
        tables = validated(dict[str, NetworkTable], {"network": {"file": "data"} | keys})
        if others := keys.keys() - ReadOptions.__dataclass_fields__.keys():
            advice = " Give them as features=." * (min(others) == "features")
            raise InputError(f"network: {min(others)} cannot be used with data.{advice}")
        network, options = network["data"], tables["network"].read_options()
    with located("network"):
        try:
            return from_object(network, options)
        except InputError as error:
            if "--" not in str(error):
                raise
            raise InputError(f"{error} {_HOW_TO_SET_OPTIONS}") from error


def with_options(network: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """A network object as a dict of "data" and options, with these options added."""
    return {**(network if _has_options(network) else {"data": network}), **options}


def is_targets_table(targets: Any) -> bool:
    """Whether a dict is a [targets] table, and not columns of pairs or the weights of pairs."""
    if not isinstance(plain(targets), Mapping) or not isinstance(targets, Mapping):
        return False
    if sparse.issparse(targets) or not all(isinstance(key, str) for key in targets):
        return False
    is_columns = len(targets) > 1 and all(map(is_collection, targets.values()))
    return not is_columns or not targets.keys().isdisjoint({"pairs", "group"})


def with_plain_lists(
    raw: Mapping[str, Any], network: Callable[[], Graph | ScaleFree], notices: list[str]
) -> dict[str, Any]:
    """The scenario with a plain list wherever an object stands for a list of nodes or pairs.

    The network is read only if there is such an object.
    """
    tables = dict(raw)
    for name, key in (*_PAIR_LISTS, *_NODE_LISTS):
        table, place = tables.get(name), f"{name}.{key}"
        value = table.get(key) if isinstance(table, Mapping) else None
        if table is None or not (is_collection(value) or _holds_edges(value)):
            continue
        with located(place):
            value = _nodes(value) if (name, key) in _NODE_LISTS else _pairs(value)
        if isinstance(value, Table | np.ndarray):
            source, found = network(), list[str]()
            with located(place):
                cells = (
                    value
                    if isinstance(value, Table)
                    else _oriented(value, table[key], source, found)
                )
                is_node = Names(source.labels).__contains__
                rows = list_pairs(cells, is_node, found, weighted=name == "targets")
            value = [row[: 2 if row.weight is None else 3] for row in rows]
            notices += [f"{place}: {notice}" for notice in found]
        tables[name] = {**table, key: value}
    return tables


def _holds_edges(value: Any) -> bool:
    """A graph or an Arrow table that cannot be iterated."""
    return isinstance(value, Graph) or hasattr(value, "get_edgelist") or hasattr(value, "schema")


def _nodes(nodes: Any) -> Any:
    nodes = plain(nodes)
    if hasattr(nodes, "columns") or _holds_edges(nodes):
        raise InputError("must be a list of nodes, not a table or a graph.")
    if (array := as_array(nodes)) is not None:
        if array.dtype.kind == "b":
            raise InputError("must list the nodes, not be a mask of True and False.")
        nodes = array
    return nodes if isinstance(nodes, Mapping) else list(map(_node, nodes))


def _node(node: Any) -> Any:
    if isinstance(node, str) or node is None:
        return node
    if not cell_text(node):
        raise InputError("a node is missing (NaN). Drop the missing values first.")
    return _scalar(node)


def _scalar(value: Any) -> Any:
    """A plain number in place of one element of a tensor."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def _pairs(pairs: Any) -> Any:
    """A list of pairs, or else the table or the array that holds them."""
    if hasattr(pairs, "is_multigraph"):
        pairs = pairs.edges()
    elif isinstance(pairs, Graph) or hasattr(pairs, "get_edgelist"):
        graph = from_object(pairs, ReadOptions(weight="none")).graph
        return [[graph.labels[u], graph.labels[v]] for u, v in graph.edges]
    elif hasattr(pairs, "num_edges") and hasattr(pairs, "num_nodes"):
        raise InputError("give the tensor of the pairs, such as `data.edge_label_index`.")
    pairs = plain(pairs)
    if hasattr(pairs, "iloc") and len(pairs) == 2 and list(pairs) == list(range(pairs.shape[1])):
        pairs = pairs.to_numpy()
    if (table := frame_table(pairs)) is not None:
        return table
    if (array := as_array(pairs)) is not None:
        if sparse.issparse(array):
            raise InputError(
                "a sparse matrix is not a list of pairs. Give `zip(*matrix.nonzero())`."
            )
        if array.ndim == 2 and array.size:
            return array
    if isinstance(pairs, Mapping):
        if not any(map(is_collection, pairs.values())) and all(map(is_collection, pairs)):
            return [(*pair, weight) for pair, weight in pairs.items()]
        if all(map(is_collection, pairs.values())) and (
            table := columns_table(pairs, ReadOptions())
        ):
            return table
        raise InputError("a dict must have the columns source and target, or pairs as its keys.")
    rows = list(pairs)
    if any(map(_has_named_values, rows)):
        return rows_table(rows)
    are_arrays = all(getattr(row, "ndim", None) == 1 for row in rows)
    rows = [list(map(_scalar, row)) if is_collection(row) else row for row in rows]
    is_table = len(rows) == 2 and all(map(is_collection, rows)) and len(rows[0]) == len(rows[1])
    if is_table and (are_arrays or len(rows[0]) > 3):  # perhaps (sources, targets)
        return np.array(rows, object)
    return [[*map(_node, row[:2]), *row[2:]] if is_collection(row) else row for row in rows]


def _has_named_values(row: Any) -> bool:
    """A record, an edge with a dict of attributes, or a row of `DataFrame.itertuples()`."""
    if isinstance(row, tuple) and len(row) > 2:
        return isinstance(row[-1], Mapping) or getattr(row, "_fields", [""])[0] == "Index"
    return isinstance(row, Mapping)


def _oriented(array: Any, given: Any, network: Graph | ScaleFree, notices: list[str]) -> Table:
    """An array has a row for each pair or, like an edge_index, a column for each.

    A small array may be both. If it was `given` as a NumPy array, valid rows are always taken.
    """
    height, width = array.shape
    by_column = height == 2 and width != 2
    if height == 2 and width in (2, 3):
        names = Names(network.labels)
        cells = [list(map(cell_text, row)) for row in array]
        readings = [(u, v) for u, v, *_ in cells], list(zip(*cells, strict=True))
        rows, columns = (_plausibility(pairs, names, network) for pairs in readings)
        rows *= all(number(weight) > 0 for row in cells for weight in row[2:])
        if rows and isinstance(given, np.ndarray):
            rows = 3
        if rows == columns > 0 and width == 3 and not isinstance(array[0, 2], float | np.floating):
            raise InputError(
                "an array of 2 × 3 may be two weighted pairs or three pairs. Give a list of "
                "tuples, such as `list(zip(*array.tolist()))` for a pair in each column."
            )
        by_column = columns > rows and (width == 3 or columns == 2)
        if not by_column and columns:
            notices.append(
                "Each row of the array was taken for a pair, not each column. For a pair in each "
                "column, give `array.T`."
            )
    elif width > 3 and height != 2:
        raise InputError(
            f"an array of pairs has 2 rows, or 2 or 3 columns, not the shape {array.shape}."
        )
    if by_column:
        notices.append("Each column of the array was taken for a pair.")
    return array_table(array.T if by_column else array)


def _plausibility(pairs: list[Any], names: Names, network: Graph | ScaleFree) -> int:
    """2 if all pairs are edges, 1 if they are at least pairs of different nodes, else 0."""
    if not all(u in names and v in names and u != v for u, v in pairs):
        return 0
    numbers = [(names.node(u), names.node(v)) for u, v in pairs]
    return 1 + (isinstance(network, Graph) and bool((network.edge_numbers(numbers) >= 0).all()))
