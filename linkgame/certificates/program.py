"""Share the budget among the links with one integer program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from linkgame.certificates.levels import Steps
from linkgame.certificates.prices import best_rates, largest, priced_bound
from linkgame.certificates.solver import Limit, MixedIntegerProgram
from linkgame.certificates.spare import Rebate
from linkgame.graph import Ints, distinct

_RELAXED_REPEATS, _SMALL_REPEATS = 4, 2
_SMALL_ENTRIES = 3000
_MOST_LISTED = 25_000
"""The edges of all links together. With more, even the linear relaxation takes too long."""


@dataclass(frozen=True, eq=False)
class Outcome:
    most_gain: float
    """No attack adds more than this to the sum of the links' losses."""
    edges: Ints
    """The attack that was found, as rows of the graph's edges."""
    stopped_by: Limit | None
    affordable_repeats: int = 0


def solve(links: Sequence[Steps], budget: int, comparisons: int, rebate: Rebate | None) -> Outcome:
    """`comparisons` is the sum of losses at which the AUC is 0."""
    listed = np.array([len(link.costs.edges) for link in links])
    if listed.sum() <= _MOST_LISTED:
        outcome = _with_tightening(links, budget, comparisons, rebate)
        if np.isfinite(outcome.most_gain):
            return outcome
        return replace(outcome, most_gain=priced_bound(links, budget))
    # The solver still finds an attack, on the links that are cheapest to hide.
    order = np.argsort(-best_rates(links), kind="stable")
    few = [links[link] for link in order[listed[order].cumsum() <= _MOST_LISTED // 2]]
    attack = _by_solver(few, budget, comparisons, None).edges if few else order[:0]
    return Outcome(priced_bound(links, budget), attack, "work limit")


def _with_tightening(
    links: Sequence[Steps], budget: int, comparisons: int, rebate: Rebate | None
) -> Outcome:
    """Solve again with conditions that are exact for the attack, if solving is cheap."""
    outcome = _by_solver(links, budget, comparisons, rebate)
    for _ in range(outcome.affordable_repeats):
        costs = [link.costs.tightened(outcome.edges) for link in links]
        if all(own is link.costs for own, link in zip(costs, links, strict=True)):
            break
        links = [replace(link, costs=own) for own, link in zip(costs, links, strict=True)]
        again = _by_solver(links, budget, comparisons, rebate)
        outcome = replace(again, most_gain=min(again.most_gain, outcome.most_gain))
    return outcome


def _by_solver(
    links: Sequence[Steps], budget: int, comparisons: int, rebate: Rebate | None
) -> Outcome:
    uses = np.bincount(np.concatenate([link.costs.edges for link in links]), minlength=1)
    costs = [link.costs.without_needless(uses) for link in links]
    edges = distinct(np.concatenate([each.edges for each in costs]))

    program = MixedIntegerProgram()
    # Letting an edge be deleted in part can only raise the bound, and matters where it is shared.
    deleted = program.add_variables(np.zeros(len(edges)), integral=uses[edges] > 1)
    all_steps = []
    for link, own in zip(links, costs, strict=True):
        steps = program.add_variables(link.gains / comparisons, integral=True)
        program.add_rows(np.column_stack([steps[1:], steps[:-1]]), [1, -1], 0)
        own.constrain(program, link.below, steps, deleted[np.searchsorted(edges, own.edges)])
        all_steps.append(steps)
    spenders, amounts = deleted, np.ones(len(deleted))
    if rebate:
        passed, spare = rebate.subtract(program, np.concatenate(all_steps), comparisons)
        spenders, amounts = np.append(spenders, passed), np.append(amounts, spare)
    program.add_rows(spenders, amounts, budget)

    relaxed = program.entries > costs[0].most_entries
    solution = program.solve(relaxed)

    attack = edges[largest(solution.values[deleted].round(6), budget)]
    repeats = _RELAXED_REPEATS if relaxed else _SMALL_REPEATS * (program.entries <= _SMALL_ENTRIES)
    return Outcome(solution.bound * comparisons, attack, solution.stopped_by, repeats)
