"""The one step that makes a simple undirected graph of whatever a file lists."""

import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.labels import distinct_names, lookalikes, node_label, node_labels
from linkgame.files.listing import Listing
from linkgame.files.wording import counted, quoted, some
from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.nodes import label_numbers

_MOST_LOOKALIKES_NAMED = 5
_EDGES_SHOWN = 5
_NUMBERED_FROM_ONE = ("mtx", "pajek", "dl")
_UNORDERED = ("edgelist", "adjlist", "sif", "edgeindex", "xlsx", "parquet")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Network:
    """A graph with its nodes in the sorted order of their labels, and how it was read.

    `first_edges` are a few edges in the order and direction in which they were listed.
    `lists_nodes` is False for a list of edges, which has no order of nodes and leaves out those
    with no edge. `whole` is the graph as it was read, if `graph` is only its largest component.
    `shape_is_guessed` marks a sparse matrix that may be rectangular only because SciPy guessed its
    shape.
    """

    graph: Graph
    notices: tuple[str, ...]
    format: str
    encoding: str | None
    first_edges: tuple[tuple[str, str], ...] = ()
    lists_nodes: bool = True
    whole: Graph | None = None
    shape_is_guessed: bool = False

    @property
    def sides(self) -> Bools | None:
        return self.graph.sides


def to_network(
    listing: Listing, notices: list[str], form: str, encoding: str | None = None
) -> Network:
    lists_nodes = listing.kind == "matrix" or form not in _UNORDERED
    if lists_nodes and listing.rows is None:
        listing = replace(listing, rows=_own_rows(listing, form))
    graph = clean(listing, notices)
    return Network(graph, tuple(notices), form, encoding, _first_edges(listing), lists_nodes)


def _own_rows(listing: Listing, form: str) -> Ints:
    """A node that is named by a number has that row. Others follow the order of their listing."""
    count, numbers = len(listing.names), label_numbers(listing.names)
    is_matrix = listing.kind == "matrix" or form in _NUMBERED_FROM_ONE
    if numbers is None or (is_matrix and numbers.max(initial=0) >= count):
        return np.arange(count)
    return numbers


def _first_edges(listing: Listing) -> tuple[tuple[str, str], ...]:
    edges: dict[frozenset[str], tuple[str, str]] = {}
    label = cache(lambda place: node_label(listing.names[place]))  # A name may be very long.
    for row, ends in enumerate(listing.ends[:100_000]):
        u, v = map(label, ends.tolist())
        if u != v and (listing.weights is None or listing.weights[row] != 0):
            edges.setdefault(frozenset((u, v)), (u, v))
        if len(edges) == _EDGES_SHOWN:
            break
    return tuple(edges.values())


def clean(listing: Listing, notices: list[str]) -> Graph:
    """The graph. Adds a notice, with a count, for each kind of thing that it drops."""
    limits.check_count(len(listing.names), limits.MOST_NODES, "nodes")
    labels, numbers = distinct_names(node_labels(listing.names))
    _check_labels(labels, notices)
    ends = numbers.take(listing.ends)

    is_edge = ends[:, 0] != ends[:, 1]
    is_listed = np.ones(len(ends), bool) if listing.weights is None else listing.weights != 0
    if loops := int((is_listed & ~is_edge).sum()):
        notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    if listing.weights is not None:
        notices += _weight_notices(listing.weights[is_edge])
    is_edge &= is_listed
    if not is_edge.all():
        ends = np.compress(is_edge, ends, axis=0)
    places = np.empty(len(labels), dtype=np.int64)
    places[numbers] = np.arange(len(numbers))
    features, rows, sides = (
        None if part is None else part[places]
        for part in (listing.features, listing.rows, listing.sides)
    )
    graph = Graph(ends, labels, features=features, rows=rows, sides=sides)
    notices += _merging_notices(listing.kind, len(ends), int(graph.degrees.sum()) // 2)
    return graph


def _check_labels(labels: list[str], notices: list[str]) -> None:
    if not labels:
        raise InputError("the network has no nodes and no edges.")
    if not labels[0]:
        raise InputError("a node has an empty name. Give every node a name.")
    joined = "".join(labels)
    if not joined.isascii() and _HALF_CHARACTER.search(joined):
        raise InputError(
            f"the name {quoted(next(filter(_HALF_CHARACTER.search, labels)))} is not valid Unicode."
        )
    if "\n" in joined:
        broken = [label for label in labels if "\n" in label]
        notices.append(f"Kept {counted(len(broken), 'name')} with a line break: {some(broken)}.")
    if groups := lookalikes(labels):
        named = "; ".join(some(group) for group in groups[:_MOST_LOOKALIKES_NAMED])
        notices.append(
            "Names that differ only in letter case, spacing or a full stop are different nodes "
            f"({counted(len(groups), 'case')}): {named}."
        )


def _weight_notices(weights: Floats) -> list[str]:
    known = np.isfinite(weights)
    findings = {
        "Dropped {} of weight 0: a weight of 0 is no edge.": weights == 0,
        "Kept {} with a negative weight.": weights < 0,
        "Kept {} whose weight is not a finite number.": ~known,
        "Ignored the weight of {}: every edge counts alike.": known
        & (weights != 0)
        & (weights != 1),
    }
    return [
        text.format(counted(int(found.sum()), "listed edge"))
        for text, found in findings.items()
        if found.any()
    ]


def _merging_notices(kind: str, listed: int, edges: int) -> list[str]:
    notices = []
    if kind == "arcs":
        notices.append(
            f"The network is directed, and direction is ignored: {counted(listed, 'arc')} made "
            f"{counted(edges, 'edge')}."
        )
    elif kind == "matrix":
        if (one_way := 2 * edges - listed) > 0:
            notices.append(
                "The matrix is not symmetric, and direction is ignored: "
                f"{counted(one_way, 'one-way entry', 'one-way entries')} made undirected."
            )
    elif listed > edges:
        notices.append(
            f"Merged {counted(listed - edges, 'repeated edge')}: an edge counts once, in "
            "whichever direction it is listed."
        )
    if kind == "two-mode":
        notices.append(
            "This is a two-mode (bipartite) network, so only pairs across its sides are ranked. "
            "Common-neighbour metrics score every cross pair 0, so use a predictor such as ra3."
        )
    return notices if edges else ["The network has no edges."]
