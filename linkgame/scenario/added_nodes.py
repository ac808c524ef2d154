"""Add the nodes that targets or negatives name but the network lacks, each with no edge."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from linkgame.files import Network
from linkgame.files.wording import counted, some
from linkgame.graph import Bools, Features, Graph, Ints
from linkgame.nodes import label_numbers
from linkgame.scenario.named_pairs import NamedPairs
from linkgame.scenario.names import Names


def with_nodes_of(network: Network, pairs: NamedPairs, kind: str) -> Network:
    """`kind` is what the notice calls the pairs."""
    graph, whole = network.graph, network.whole or network.graph
    if not (added := sorted({*pairs.labels} - {*graph.labels})):
        return network
    labels = sorted([*graph.labels, *added])
    numbers = {label: number for number, label in enumerate(labels)}
    # A node outside the largest component keeps what the file says about it.
    known = {label: number for number, label in enumerate(whole.labels)}
    origins = np.array([known.get(label, -1) for label in labels])
    graph = Graph(
        np.array([numbers[label] for label in graph.labels])[graph.edges],
        labels,
        features=_features(whole.features, origins),
        rows=_rows(whole, labels, origins),
        sides=_sides(whole, labels, origins, pairs),
    )
    notice = f"Added {counted(len(added), 'node')} of the {kind}, with no edge: {some(added)}."
    if whole.features is not None and (origins < 0).any():
        notice += " The network has no features for them, so theirs are 0."
    return replace(network, graph=graph, notices=(*network.notices, notice))


def _features(features: Features | None, origins: Ints) -> Features | None:
    if features is None:
        return None
    blank = np.zeros((1, features.shape[1]), features.dtype)
    if sparse.issparse(features):
        return sparse.vstack([features, sparse.csr_array(blank)], format="csr")[origins]
    return np.vstack([features, blank])[origins]


def _rows(whole: Graph, labels: Sequence[str], origins: Ints) -> Ints:
    """Where rows follow the nodes' numbers, so do the new ones. Otherwise they come last."""
    rows, is_new = whole.rows[origins], origins < 0
    if (numbers := label_numbers(labels)) is not None:
        shifts = np.unique((rows - numbers)[~is_new])
        if len(shifts) == 1 and numbers.min() + shifts[0] >= 0:
            return numbers + int(shifts[0])
    rows[is_new] = whole.rows.max() + 1 + np.arange(is_new.sum())
    return rows


def _sides(whole: Graph, labels: Sequence[str], origins: Ints, pairs: NamedPairs) -> Bools | None:
    """A new node is opposite its known partners, or else on the usual side of its column."""
    if whole.sides is None:
        return None
    if prefixes := Names(whole.labels).prefixes:
        return np.array([label.startswith(prefixes[1]) for label in labels])
    signs = np.where(origins < 0, 0, 2 * whole.sides[origins] - 1)
    ends = pairs.numbers(Names(labels)).reshape(-1, 2)
    usual = np.array([-1, 1]) * (-1 if (signs[ends] @ [-1, 1]).sum() < 0 else 1)
    partners = signs[ends[:, ::-1]]
    votes = np.bincount(ends.ravel(), (usual - 2 * len(ends) * partners).ravel(), len(labels))
    return np.where(origins < 0, votes, signs) > 0
