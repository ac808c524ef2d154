"""A starting point for the descent, which shares the budget among the links.

A descent hardly moves a link that is far ahead of all rivals, although a few deletions may topple
it. Here every link follows the gradient of its own score, and a knapsack picks what is worth it.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from linkgame import View
from linkgame_torch.arrays import Floats, Ints
from linkgame_torch.gradients import Gradients, wins
from linkgame_torch.losses import margin

_MOST_EDGES = 30  # for one link


def shared_budget(view: View, budget: int) -> Ints:
    """At most `budget` places in `view.removable`."""
    gradients = Gradients(view)
    options: list[list[tuple[float, list[int]]]] = [[] for _ in view.targets]
    sides = [view.targets, view.targets[:, :1], view.targets[:, 1:]]
    for link, gain, edges in chain(*(_prefixes(view, gradients, ends, budget) for ends in sides)):
        options[link].append((gain, edges))

    # For each number of edges, the best total gain and its edges.
    best: dict[int, tuple[float, list[int]]] = {0: (0, [])}
    for own in options:
        for spent, (total, chosen) in list(best.items()):
            for gain, edges in own:
                size = spent + len(edges)
                if size <= budget and total + gain > best.get(size, (0, []))[0]:
                    best[size] = total + gain, chosen + edges
    return np.unique(np.array(max(best.values())[1], dtype=np.int64))


def _prefixes(
    view: View, gradients: Gradients, ends: Ints, budget: int
) -> Iterator[tuple[int, float, list[int]]]:
    """All links delete their steepest edge at `ends` in step. Yield each new best of a link."""
    near = np.flatnonzero(np.isin(view.removable, ends).any(axis=1))
    own = [near[np.isin(view.removable[near], nodes).any(axis=1)] for nodes in ends]
    taken: list[list[int]] = [[] for _ in ends]
    chances, most = np.zeros(len(view.removable)), np.zeros(len(ends))
    scores, slopes = gradients(margin, chances)
    before: Floats = wins(scores, view.weights)
    for _ in range(min(budget, _MOST_EDGES)):
        if not (active := [link for link, edges in enumerate(own) if len(edges)]):
            return
        for link in active:
            steepest = int(own[link][slopes[own[link]].argmax()])
            own[link] = own[link][own[link] != steepest]
            taken[link].append(steepest)
            chances[steepest] = 1
        scores, slopes = gradients(margin, chances)
        gains = before - wins(scores, view.weights)
        for link in active:
            if gains[link] > most[link]:
                most[link] = gains[link]
                yield link, float(gains[link]), taken[link].copy()
