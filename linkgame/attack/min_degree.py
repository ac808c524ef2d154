"""Hold any attacker to the rule `min_degree`, also one that does not know the rule."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from linkgame.attack.referee import LegalMove
from linkgame.graph import Bools, Graph, Ints, read_only

_MOST_RETRIES = 8


def within_min_degree(
    attack: Callable[[Ints], LegalMove], graph: Graph, removable: Ints, min_degree: int
) -> LegalMove:
    """Run `attack` on the removable edges, and again without those that broke the rule.

    The first run's bounds still hold, since it had more freedom. A later run's claims do not.
    """
    if not min_degree:
        return attack(removable)
    removable = removable[graph.degrees[removable].min(axis=1) > min_degree]
    first = move = attack(read_only(removable))
    retries = 0
    while (refused := _over_the_limit(graph, move.edges, min_degree)).any():
        places = graph.edge_numbers(removable)
        removable = removable[~np.isin(places, graph.edge_numbers(move.edges[refused]))]
        if (retries := retries + 1) == _MOST_RETRIES:
            # Leave only edges that may all go at once, the attacker's latest choice first.
            chosen = np.isin(graph.edge_numbers(removable), graph.edge_numbers(move.edges))
            order = np.argsort(~chosen, kind="stable")
            removable = removable[
                np.sort(order[~_over_the_limit(graph, removable[order], min_degree)])
            ]
        move = attack(read_only(removable))
    if move is first:
        return move
    repeatable = first.repeatable and move.repeatable
    return replace(first, edges=move.edges, optimal=False, repeatable=repeatable)


def _over_the_limit(graph: Graph, edges: Ints, min_degree: int) -> Bools:
    """Delete the edges in order, and mark those that must stay."""
    spare, refused = (graph.degrees - min_degree).tolist(), []
    for u, v in edges.tolist():
        refused.append(spare[u] <= 0 or spare[v] <= 0)
        if not refused[-1]:
            spare[u] -= 1
            spare[v] -= 1
    return np.array(refused, dtype=bool)
