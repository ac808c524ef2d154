"""The networkx graph that an adapter gives to a user's function."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from linkgame.errors import InputError, PlayerError
from linkgame.graph import Graph
from linkgame.nodes import node_label

if TYPE_CHECKING:
    import networkx as nx

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]*")


def default_nodes(labels: Sequence[str]) -> list[Any]:
    """The labels as integers if all are whole numbers, and otherwise as they are.

    >>> default_nodes(["1", "10"]), default_nodes(["1", "007"])
    ([1, 10], ['1', '007'])
    """
    return list(map(int, labels) if all(map(_WHOLE_NUMBER.fullmatch, labels)) else labels)


def own_network(network: Any) -> "nx.Graph":
    """A simple undirected copy of a user's graph, or a graph with just the listed nodes."""
    import networkx as nx

    if isinstance(network, nx.Graph):
        own = nx.Graph(network)
    elif isinstance(network, Iterable) and not isinstance(network, str | bytes):
        nodes = list(network)
        if getattr(network, "ndim", 1) != 1 or not all(isinstance(n, Hashable) for n in nodes):
            raise InputError("network must be a networkx graph or a flat list of its nodes.")
        own = nx.empty_graph(nodes)
    else:
        raise InputError(
            "network must be a networkx graph or a list of its nodes, "
            f"not a {type(network).__name__}."
        )
    if len(set(map(node_label, own))) < len(own):
        raise InputError('Two nodes of network have the same name, as 1 and "1" do. Rename one.')
    return own


def named_graph(graph: Graph, own: "nx.Graph | None") -> tuple["nx.Graph", list[Any]]:
    """The graph on the nodes that its user knows, and the node for each node number.

    With `own`, the nodes, their order and all attributes come from there. The edges never do,
    because `own` still holds the target links and the deleted edges.
    """
    import networkx as nx

    network = nx.Graph()
    nodes = default_nodes(graph.labels) if own is None else _own_nodes(graph, own)
    edges = ((nodes[u], nodes[v]) for u, v in graph.edges.tolist())
    if own is None:
        network.add_nodes_from(sorted(nodes))
        network.add_edges_from(edges)
    else:
        present = set(nodes)
        network.graph.update(own.graph)
        network.add_nodes_from(item for item in own.nodes(data=True) if item[0] in present)
        network.add_edges_from((u, v, own.get_edge_data(u, v, {})) for u, v in edges)
    return network, nodes


def _own_nodes(graph: Graph, own: "nx.Graph") -> list[Any]:
    by_label = {node_label(node): node for node in own}
    try:
        return [by_label[label] for label in graph.labels]
    except KeyError as error:
        raise PlayerError(
            f"the adapter's network has no node {error.args[0]!r}. "
            "Give the adapter the network that the game is played on."
        ) from error
