"""Random deletions near the targets, as a baseline."""

import numpy as np

from linkgame import Attacker, View
from linkgame_builtin.arrays import Ints


class RandomDel(Attacker):
    """Delete random edges among those that touch a target's endpoint.

    There are no parameters. Source: RandomDel in Section 5 of Zhou et al. (2019).
    """

    name = "random-del"
    nested = True
    blind = True
    baseline = True
    uses_weights = False

    def attack(self, view: View, budget: int) -> Ints:
        is_endpoint = np.zeros(len(view.graph), dtype=bool)
        is_endpoint[view.targets] = True
        u, v = view.removable.T
        near = np.flatnonzero(is_endpoint[u] | is_endpoint[v])
        edges: Ints = view.removable[view.rng.permutation(near)[:budget]]
        return edges
