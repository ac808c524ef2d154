"""Share the budget by Lagrangian relaxation, where the integer program would be too large."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from linkgame.certificates.levels import Steps
from linkgame.graph import Floats, Ints

_ITERATIONS = 150
_FIRST_CHANGE, _LAST_CHANGE = 0.5, 0.01
_ROUNDING = 1e-9


def priced_bound(links: Sequence[Steps], budget: int) -> float:
    """A ceiling on the sum of the links' gains.

    Each link pays a price for what it needs of the deleted edges. At any prices, the gains are at
    most the links' best profits plus what the `budget` best-paid edges earn.
    """
    conditions = [link.costs.simplest(link.below) for link in links]
    amounts, needs = (np.concatenate(column) for column in zip(*conditions, strict=True))
    needs = np.maximum(needs, 0)
    gains = np.concatenate([link.gains.cumsum() for link in links])
    sizes = [len(link.gains) for link in links]
    owners, starts = np.repeat(np.arange(len(links)), sizes), np.cumsum([0, *sizes[:-1]])
    listed = [link.costs.edges for link in links]
    edges, rows = np.unique(np.concatenate(listed), return_inverse=True)
    columns = np.repeat(np.arange(len(links)), [len(own) for own in listed])
    supply = sparse.csr_array((amounts, (rows, columns)), (len(edges), len(links)))

    prices, ceiling = best_rates(links), np.inf
    for change in np.geomspace(_FIRST_CHANGE, _LAST_CHANGE, _ITERATIONS):
        profits = gains - prices[owners] * needs
        best = np.maximum(np.maximum.reduceat(profits, starts), 0)
        earnings = supply @ prices
        chosen = largest(earnings, budget)
        ceiling = min(ceiling, best.sum() + earnings[chosen].sum())

        demand = np.maximum.reduceat(needs * (profits == best[owners]), starts)
        supplied = supply[chosen].sum(axis=0)
        prices *= np.exp(change * (demand - supplied) / np.maximum(demand + supplied, _ROUNDING))
    return float(ceiling) * (1 + _ROUNDING)


def best_rates(links: Sequence[Steps]) -> Floats:
    """For each link, the most that it gains for each unit that it needs."""
    rates = []
    for link in links:
        needs = link.costs.simplest(link.below)[1]
        rates.append((link.gains.cumsum()[needs > 0] / needs[needs > 0]).max(initial=0))
    return np.array(rates)


def largest(values: Floats, count: int) -> Ints:
    """The places of the `count` largest values that are above 0. Ties go to the earlier place."""
    least = np.partition(values, -count)[-count] if 0 < count < len(values) else 0
    places = np.flatnonzero((values >= least) & (values > 0))
    return places[np.argsort(-values[places], kind="stable")[:count]]
