"""Planning for more links than one search can take."""

from dataclasses import replace
from math import ceil

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Floats, Ints
from linkgame_builtin.evasion.objectives import Objective
from linkgame_builtin.evasion.planner import Planner
from linkgame_builtin.evasion.rank_table import RankTable, scores_after

_BATCH_LINKS = 100


def needs_batches(view: View) -> bool:
    """Whether there are too many links for one search."""
    return len(view.targets) > _BATCH_LINKS


def plan_in_batches(
    view: View, objective: Objective, table: RankTable, budget: int, effort: float
) -> Ints:
    """Split the most promising links into batches, and give each its share of the budget."""
    chosen = view.removable[:0]
    scores = scores_after(view, chosen)
    promising = np.argsort(-_promise(view, objective, table, scores), kind="stable")
    promising = promising[: max(_BATCH_LINKS, budget)]
    in_top = np.argsort(np.argsort(-scores, kind="stable")) + table(scores) <= objective.top
    batches = ceil(len(promising) / _BATCH_LINKS)
    for batch in range(batches):
        links, graph = promising[batch::batches], view.graph.without(chosen)
        part = replace(
            view,
            graph=graph,
            targets=view.targets[links],
            weights=view.weights[links],
            links=view.links[links],
            rivals=view.rivals.of_links(links),
            removable=view.removable[graph.edge_numbers(view.removable) >= 0],
        )
        # The other batches' links hold some places in the top L.
        top = max(1, objective.top - int(in_top.sum() - in_top[links].sum()))
        part_objective = replace(objective, weights=objective.weights[links], top=top)
        share = ceil((budget - len(chosen)) / (batches - batch))
        own_table = table if view.rivals.sizes is None else RankTable.of(part)
        found = Planner(part, part_objective, share, [], effort).plan(own_table)
        chosen = np.vstack([chosen, found])
    return chosen


def _promise(view: View, objective: Objective, table: RankTable, scores: Floats) -> Floats:
    """The gain from moving each link to the last rank, divided by the edges that this takes."""
    bottom = np.full(len(scores), min(scores.min(), 0))
    now, sunk = objective.utilities(table(np.array([scores, bottom])))[-1]
    if view.capabilities.is_local:
        edges = view.graph.common_neighbors(view.targets).sum(axis=1)
    else:
        edges = view.graph.degrees[view.targets].min(axis=1)
    promise: Floats = (sunk - now) / np.maximum(edges, 1)
    return promise
