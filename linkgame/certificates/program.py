"""Share the budget among the links with one integer program."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linkgame.certificates.levels import Steps
from linkgame.certificates.prices import largest, priced_bound
from linkgame.certificates.solver import Limit, Program
from linkgame.graph import Ints, distinct

_MOST_ENTRIES = 20_000


@dataclass(frozen=True, eq=False)
class Outcome:
    most_gain: float
    """No attack adds more than this to the sum of the links' losses."""
    edges: Ints
    """The attack that was found, as rows of the graph's edges."""
    stopped_by: Limit | None


def solve(links: Sequence[Steps], budget: int, comparisons: int) -> Outcome:
    """`comparisons` is the sum of losses at which the AUC is 0."""
    uses = np.bincount(np.concatenate([link.costs.edges for link in links]), minlength=1)
    if uses.sum() > _MOST_ENTRIES:
        return Outcome(*priced_bound(links, budget), "work limit")
    costs = [link.costs.without_needless(uses) for link in links]
    edges = distinct(np.concatenate([each.edges for each in costs]))

    program = Program()
    deleted = program.add_variables(np.zeros(len(edges)), integral=uses[edges] > 1)
    program.add_rows(deleted, 1, budget)
    for link, own in zip(links, costs, strict=True):
        steps = program.add_variables(link.gains / comparisons, integral=True)
        program.add_rows(np.column_stack([steps[1:], steps[:-1]]), [1, -1], 0)
        own.constrain(program, link.below, steps, deleted[np.searchsorted(edges, own.edges)])
    solution = program.solve()

    if not np.isfinite(solution.bound):
        return Outcome(*priced_bound(links, budget), solution.stopped_by)
    attack = edges[largest(solution.values[deleted].round(6), budget)]
    return Outcome(solution.bound * comparisons, attack, solution.stopped_by)
