"""Keep only the largest connected component of a network, as most published studies do."""

from dataclasses import replace

import numpy as np

from linkgame.files.cleaning import Network
from linkgame.files.wording import counted
from linkgame.graph import Bools, Graph


def largest_component(graph: Graph) -> Graph:
    """Of several with the most nodes, the one whose first label sorts first."""
    sizes = np.bincount(graph.components)[graph.components]
    return induced_subgraph(graph, graph.components == graph.components[sizes.argmax()])


def induced_subgraph(graph: Graph, is_kept: Bools) -> Graph:
    """The kept nodes, numbered anew, and the edges among them."""
    nodes = np.flatnonzero(is_kept)
    return Graph(
        (np.cumsum(is_kept) - 1)[graph.edges[is_kept[graph.edges].all(axis=1)]],
        [graph.labels[node] for node in nodes],
        features=None if graph.features is None else graph.features[nodes],
        rows=graph.rows[nodes],
        sides=None if graph.sides is None else graph.sides[nodes],
    )


def in_largest_component(network: Network) -> Network:
    whole = network.graph
    part = largest_component(whole)
    if len(part) == len(whole):
        return network
    notice = (
        f"Kept only the largest component: {len(part):,} of {counted(len(whole), 'node')} and "
        f"{len(part.edges):,} of {counted(len(whole.edges), 'edge')}."
    )
    kept = set(part.labels)
    return replace(
        network,
        graph=part,
        whole=whole,
        notices=(*network.notices, notice),
        first_edges=tuple(edge for edge in network.first_edges if edge[0] in kept),
    )
