"""The optimal attack on one target."""

import numpy as np

from linkgame import Attacker, Move, View
from linkgame_builtin.arrays import Ints, first_best
from linkgame_builtin.local.terms import NeighborTerms, TargetTerms, not_local, terms_of


class SingleLink(Attacker):
    """The optimal attack on one target: cut off the common neighbours that count most.

    For a CND metric those have the lowest degrees. For a WCN metric it tries every split of the
    deletions between the two ends. No parameters. Source: Section 3.4.1 of Zhou et al. (2019).
    """

    name = "single-link"
    aims_at = "any CND or WCN metric, one target"

    def cannot_aim(self, view: View) -> str | None:
        if len(view.targets) != 1:
            return f"it needs exactly one target, and there are {len(view.targets)}"
        return not_local(view)

    def attack(self, view: View, budget: int) -> Move:
        budget = min(budget, len(view.removable))
        terms = terms_of(view)
        if isinstance(terms, NeighborTerms):
            chosen = _heaviest_first(terms, budget)
        else:
            chosen = _best_split(terms, budget)
        edges = terms.triads.edges[chosen]
        if not view.capabilities.is_monotone(view.graph, view.targets, budget):
            return Move(edges)
        return Move(edges, bound=terms.similarity(terms.triads.mask(chosen)), optimal=True)


def _heaviest_first(terms: NeighborTerms, budget: int) -> Ints:
    """CND: common neighbours do not affect each other, and either end serves."""
    triads = terms.triads
    values = terms.slopes(budget)[terms.owner]
    is_open = triads.removable[triads.sides]
    useful = np.flatnonzero(is_open.any(axis=1) & (values > 0))
    chosen = useful[np.argsort(-values[useful], kind="stable")[:budget]]
    edges: Ints = triads.sides[chosen, is_open[chosen].argmax(axis=1)]
    return edges


def _best_split(terms: TargetTerms, budget: int) -> Ints:
    """WCN: all that matters is how many common neighbours are cut at each end."""
    triads = terms.triads
    losses, values = terms.splits(0, budget)
    fewest_first = np.argsort(losses.sum(axis=1), kind="stable")
    first, second = losses[fewest_first[first_best(-values[fewest_first])]]
    # Order: removable at the first end only, at both, at the second only. Each end takes from
    # its own side, so the two meet only when nothing is left.
    is_open = triads.removable[triads.sides].astype(int)
    row = np.argsort(is_open[:, 1] - is_open[:, 0], kind="stable")
    row = row[is_open[row].any(axis=1)]
    return np.concatenate([triads.sides[row[:first], 0], triads.sides[row[::-1][:second], 1]])
