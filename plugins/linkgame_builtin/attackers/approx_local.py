"""Approx-Local: the paper's attack on any local metric and any targets."""

from linkgame import Attacker, Move, View
from linkgame_builtin.local.relaxation import greedy_on_upper_bounds, similarity_floor
from linkgame_builtin.local.terms import LOCAL_METRICS, not_local, terms_of


class ApproxLocal(Attacker):
    """Greedy on a submodular upper bound of the similarity, with a proven floor.

    Each triad counts at the smallest denominator that it can meet while unbroken. That depends
    on the budget, so the choices do too. There are no parameters.
    Source: Section 3.3 of Zhou et al. (2019), with tighter bounds on the denominators.
    """

    name = "approx-local"
    aims_at = LOCAL_METRICS

    def cannot_aim(self, view: View) -> str | None:
        return not_local(view)

    def attack(self, view: View, budget: int) -> Move:
        budget = min(budget, len(view.removable))
        terms = terms_of(view)
        bound = (
            similarity_floor(terms, budget)
            if view.capabilities.is_monotone(view.graph, view.targets, budget)
            else None
        )
        return Move(terms.triads.edges[greedy_on_upper_bounds(terms, budget)], bound)
