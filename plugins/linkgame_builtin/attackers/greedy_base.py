"""The closed-triad removal of Waniek et al., as a baseline."""

import numpy as np

from linkgame import Attacker, View
from linkgame_builtin.arrays import Ints
from linkgame_builtin.local.coverage import greedy_cover
from linkgame_builtin.local.triads import Triads


class GreedyBase(Attacker):
    """Delete the edge in the most triads that close a target, and count again.

    It ignores the weights and the predictor, and has no parameters. Source: the closed-triad
    removal of Waniek et al. (2018), called GreedyBase in Section 5 of Zhou et al. (2019).
    """

    name = "greedy-base"
    nested = True
    blind = True
    baseline = True
    uses_weights = False

    def attack(self, view: View, budget: int) -> Ints:
        triads = Triads(view)
        return triads.edges[greedy_cover(triads, np.ones(len(triads)), budget)]
