"""Give each node of a network its row of the features."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from linkgame.errors import InputError
from linkgame.files import Network
from linkgame.files.features import FeatureRows, features_from_object, read_features
from linkgame.files.wording import counted, quoted, some
from linkgame.graph import Graph, Ints
from linkgame.nodes import label_numbers

_BY_NAME = "a table whose first column names the nodes"


def with_features(network: Network, given: object, *, more_nodes: bool = False) -> Network:
    """`given` is a path or an object. With `more_nodes`, an array may have rows for other nodes."""
    graph, notices = network.graph, list[str]()
    is_node = {*graph.labels, *(network.whole or graph).labels}.__contains__
    if isinstance(given, Path):
        features = read_features(given, is_node, notices)
    else:
        features = features_from_object(given, is_node, notices)
    if features.names is None:
        rows = places = _rows_of_array(network, features.matrix.shape[0], more_nodes, notices)
    else:
        places = _rows_of_table(graph, features)
        rows = graph.rows if _has_rows(network) else places
    if not network.whole and (unused := features.matrix.shape[0] - len(graph)):
        notices.append(f"Ignored {counted(unused, 'row')} of the features that no node has.")
    graph = Graph(
        graph.edges, graph.labels, features=features.matrix[places], rows=rows, sides=graph.sides
    )
    return replace(network, graph=graph, notices=(*network.notices, *notices))


def _has_rows(network: Network) -> bool:
    return network.lists_nodes or label_numbers(network.graph.labels) is not None


def _rows_of_array(network: Network, count: int, more_nodes: bool, notices: list[str]) -> Ints:
    if not _has_rows(network):
        raise InputError(
            "an array does not say which row belongs to which node, because the nodes are not "
            f"numbered. Give {_BY_NAME}."
        )
    rows = np.union1d(network.graph.rows, (network.whole or network.graph).rows)
    needed = int(rows[-1]) + 1
    if rows[0] == 1 and count == needed - 1:
        notices.append(
            "The nodes are numbered from 1, so node 1 has the first row of the features."
        )
        return network.graph.rows - 1
    # A list of edges leaves out the nodes that have none. Gaps in its numbers show that it did.
    has_gaps = not network.lists_nodes and len(rows) < needed - rows[0]
    if count < needed or (count > needed and not (more_nodes or has_gaps)):
        numbered = f", numbered up to {needed - 1:,}" * (needed != len(rows))
        raise InputError(
            f"the array has {counted(count, 'row')}, but the network has "
            f"{counted(len(rows), 'node')}{numbered}. Row i must be the node named i. "
            f"Otherwise give {_BY_NAME}."
        )
    return network.graph.rows


def _rows_of_table(graph: Graph, features: FeatureRows) -> Ints:
    names = features.names or []
    places = {name: place for place, name in enumerate(names)}
    if len(places) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InputError(
            f"{count:,} rows have the name {quoted(name)}. The first column must name each node "
            "once. Save a matrix without names as .npy."
        )
    if missing := [label for label in graph.labels if label not in places]:
        raise InputError(
            f"the table has {counted(len(names), 'row')} and the network has "
            f"{counted(len(graph), 'node')}, but there is no row for {some(missing)}."
        )
    return np.array([places[label] for label in graph.labels])
