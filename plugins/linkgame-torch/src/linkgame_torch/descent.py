"""The search of `pgd`. It holds one number for each edge, and never an n × n matrix."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from linkgame import View
from linkgame_torch.arrays import Floats, Ints
from linkgame_torch.gradients import Gradients, wins, with_rivals
from linkgame_torch.losses import Loss, margin, soft_auc
from linkgame_torch.sharing import shared_budget

_SHORTLIST_RIVALS = 5000
_FINALISTS = 3
_SWAP_ROUNDS, _SWAP_CANDIDATES = 3, 12
_MOMENTUM = 0.5
_SHRINKING_SHARE = 0.75
"""The share of the steps over which the budget shrinks to the real one."""

# Many deletions pay only together, as when they cut a node off, and a descent from the intact
# graph misses them. Most runs therefore start with several times the budget.
_RUNS = (
    (soft_auc(0.25), 1),
    (soft_auc(0.25), 4),
    (soft_auc(0.1), 10),
    (margin, 3),
)


def best_attack(view: View, budget: int, steps: int, roundings: int) -> Ints:
    """`view` has only links as its targets."""
    shortlist = _Shortlist(view)

    def run(loss: Loss, start: Floats, first_budget: float) -> None:
        budgets = np.geomspace(max(first_budget, budget), budget, int(_SHRINKING_SHARE * steps))
        chances = _descend(view, loss, start, [*budgets, *[budget] * (steps - len(budgets))])
        for chosen in _rounded(chances, budget, roundings, view.rng):
            shortlist.add(chosen)

    for loss, factor in _RUNS:
        run(loss, np.zeros(len(view.removable)), factor * budget)
    places = np.arange(len(view.removable))
    shortlist.add(shared := shared_budget(view, budget))
    run(soft_auc(0.25), np.isin(places, shared).astype(float), budget)
    # The last run starts from the union of the best sets, and so can combine their parts.
    union = np.isin(places, np.concatenate([shared, *shortlist.best(2 * roundings)]))
    run(soft_auc(0.1), union.astype(float), union.sum())
    for _ in range(_SWAP_ROUNDS):
        _swap(view, shortlist)

    finalists = [view.removable[chosen] for chosen in shortlist.best(_FINALISTS)]
    sizes = view.rivals.sizes
    weights = view.weights / (1 if sizes is None else np.maximum(sizes, 1))
    return max(finalists, key=lambda edges: float(weights @ view.ranks_after(edges)))


def _descend(view: View, loss: Loss, chances: Floats, budgets: list[float]) -> Floats:
    """Take a step for each budget. `chances` holds each removable edge's chance of deletion."""
    gradients, velocity = Gradients(view), np.zeros(len(chances))
    for budget in budgets:
        gains = gradients(loss, chances)[1]
        # The edges that fit the budget move by about 1, whatever the scale of the loss.
        scale = np.sort(abs(gains))[-int(budgets[-1]) :].mean()
        velocity = _MOMENTUM * velocity + (1 - _MOMENTUM) * gains / (scale or 1)
        chances = project(chances + velocity, budget)
    return chances


def _swap(view: View, shortlist: "_Shortlist") -> None:
    """Exchange the best set's weakest edges for others. The gradient only picks what to try."""
    (chosen,) = shortlist.best(1)
    is_chosen = np.isin(np.arange(len(view.removable)), chosen)
    gains = Gradients(view)(soft_auc(0.25), is_chosen.astype(float))[1]
    order = np.argsort(gains, kind="stable")
    leaving, entering = (
        sorted(edges[:_SWAP_CANDIDATES], key=lambda e: shortlist.wins(np.setxor1d(chosen, [e])))
        for edges in (order[is_chosen[order]], order[~is_chosen[order]][::-1])
    )
    for exchange in zip(leaving, entering, strict=False):
        swapped = np.setxor1d(chosen, exchange)
        if shortlist.add(swapped) >= shortlist.add(chosen):
            return
        chosen = swapped


def project(values: Floats, budget: float) -> Floats:
    """The nearest point whose entries lie between 0 and 1, and sum to at most `budget`."""
    positive, shift = values[values > 0], 0
    if positive.clip(0, 1).sum() > budget:
        shift = brentq(lambda by: (positive - by).clip(0, 1).sum() - budget, 0, positive.max())
    return (values - shift).clip(0, 1)


def _rounded(chances: Floats, budget: int, count: int, rng: np.random.Generator) -> Iterator[Ints]:
    """The likeliest edges, and then random sets that follow the chances (Pareto sampling)."""
    possible = np.flatnonzero(chances > 0)
    odds = chances[possible] / (1.01 - chances[possible])
    for draw in range(count):
        uniform = rng.random(len(possible)) if draw else 0.5
        yield np.sort(possible[np.argsort(-odds * uniform / (1 - uniform), kind="stable")[:budget]])


class _Shortlist:
    """Orders sets of removable edges by the AUC that they leave, on a sample of the rivals."""

    def __init__(self, view: View) -> None:
        self._view, self._pairs = view, with_rivals(view, _SHORTLIST_RIVALS)
        self._wins: dict[tuple[int, ...], float] = {}

    def wins(self, chosen: Ints) -> float:
        """The links' weighted wins over the rivals, once these edges are deleted."""
        view = self._view
        scores = view.predictor.score(view.graph.without(view.removable[chosen]), self._pairs)
        return float(wins(scores, view.weights).sum())

    def add(self, chosen: Ints) -> float:
        """Enter a set that is within the budget, and return its `wins`."""
        if (key := tuple(chosen.tolist())) not in self._wins:
            self._wins[key] = self.wins(chosen)
        return self._wins[key]

    def best(self, count: int) -> list[Ints]:
        keys = sorted(self._wins, key=self._wins.__getitem__)[:count]
        return [np.array(key, dtype=np.int64) for key in keys]
