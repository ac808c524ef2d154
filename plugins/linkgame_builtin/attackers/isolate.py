"""Isolate: cut off ends of the target links."""

from collections.abc import Callable, Iterator

import numpy as np

from linkgame import Attacker, View
from linkgame_builtin.arrays import Floats, Ints, first_best
from linkgame_builtin.evasion.isolation import Isolation
from linkgame_builtin.evasion.rank_table import RankTable, scores_after

_PLANS = 3


class Isolate(Attacker):
    """Delete all edges of some of the links' ends, so that a model has nothing to learn of them.

    It first tries the ends of lowest degree. An integer program then chooses the ends whose links
    have the most rank to lose, and chooses again with the ranks that each try gave. The best of at
    most five tries is played. A predictor that is retrained is really retrained for each try.
    The method is this project's.
    """

    name = "isolate"
    aims_at_rank = True

    def attack(self, view: View, budget: int) -> Ints:
        if not (budget and view.links.any() and len(view.rivals)):
            return view.removable[:0]
        view = view.only_links()
        attacks, ranks = zip(*_tries(view, budget, _relative_ranks(view)), strict=True)
        best: Ints = attacks[first_best(np.array(ranks) @ view.weights)]
        return best


def _tries(
    view: View, budget: int, ranks_after: Callable[[Ints], Floats]
) -> Iterator[tuple[Ints, Floats]]:
    """Attacks, each with the relative ranks that it gives the links."""
    isolation, before = Isolation(view, budget), ranks_after(view.removable[:0])
    chosen = isolation.lowest_degrees()
    if chosen.any():
        yield (edges := isolation.edges_of(chosen)), ranks_after(edges)
    # For each end of each link, the rank that the link had in the last try without that end.
    seen = np.full(view.targets.shape, np.nan)
    for _ in range(1 + _PLANS):
        yield (edges := isolation.filled(chosen)), (ranks := ranks_after(edges))
        seen = np.where(chosen[isolation.link_ends], ranks[:, None], seen)
        # Until a try shows otherwise, a link that loses an end ranks like a random pair.
        typical = np.mean([0.5, *seen[~np.isnan(seen)]])
        gains = np.nan_to_num(seen, nan=typical) - before[:, None]
        chosen, last = isolation.most_valuable(view.weights[:, None] * gains), chosen
        if (chosen == last).all():
            return


def _relative_ranks(view: View) -> Callable[[Ints], Floats]:
    """From an attack to the links' ranks as shares of their rivals, which is about 1 − AUC."""
    sizes = view.rivals.sizes
    rivals = len(view.rivals) if sizes is None else np.maximum(sizes, 1)
    if view.retrain or sizes is not None:
        return lambda edges: view.ranks_after(edges) / rivals
    # Without retraining few rivals change their scores, so one ranking serves all tries.
    table = RankTable.of(view)
    return lambda edges: table(scores_after(view, edges)) / rivals
