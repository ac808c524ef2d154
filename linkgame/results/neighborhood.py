"""Keep enough of the network around the targets for a report to draw it."""

from bisect import bisect_left

import numpy as np

from linkgame.graph import Graph
from linkgame.results.document import Neighborhood
from linkgame.results.rounds import Round

MOST_NODES = 150
_MOST_TARGETS = 25


def neighborhood(observed: Graph, played: Round, whole_up_to: int = MOST_NODES) -> Neighborhood:
    """A network of more than `whole_up_to` nodes is cut down to the nodes next to the targets."""
    whole = len(observed) <= whole_up_to
    nodes = np.arange(len(observed)) if whole else np.array(sorted(_nearest(observed, played)))
    rows, columns = observed.adjacency[nodes][:, nodes].nonzero()
    return Neighborhood(
        trial=played.trial,
        nodes=[observed.labels[node] for node in nodes],
        degrees=observed.degrees[nodes].tolist(),
        edges=np.column_stack([rows, columns])[rows < columns].tolist(),
        whole=len(nodes) == len(observed),
    )


def _nearest(observed: Graph, played: Round) -> list[int]:
    """Take the links that fell most in rank, the deleted edges, and then their neighbours."""

    def number(label: str) -> int:
        return bisect_left(observed.labels, label)

    fallen = sorted(played.targets, key=lambda t: (not t.link, t.rank_before - t.rank_after))
    ends = [number(label) for target in fallen[:_MOST_TARGETS] for label in target.pair]
    cut = [number(label) for edge in played.removed for label in edge]
    shared = observed.common_neighbors(np.reshape(ends, (-1, 2))).sum(axis=0)
    closeness = len(ends) * shared + observed.adjacency[ends].sum(axis=0)
    near = np.flatnonzero(closeness)
    near = near[np.argsort(-closeness[near], kind="stable")[:MOST_NODES]]
    return list(dict.fromkeys([*ends, *cut, *near.tolist()]))[:MOST_NODES]
