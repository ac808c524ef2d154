"""Give each triad a fixed value: an upper bound to choose an attack, a lower one for a proof."""

import numpy as np

from linkgame_builtin.arrays import TIE, Ints
from linkgame_builtin.local.coverage import greedy_cover, least_left
from linkgame_builtin.local.terms import Terms

_ROUNDING = 1e-13


def greedy_on_upper_bounds(terms: Terms, budget: int) -> Ints:
    """Greedy on the upper bound, shortened while that lowers the true similarity."""
    triads = terms.triads
    edges = greedy_cover(triads, terms.upper_bounds(budget)[terms.owner], budget, by_harm(terms))
    before = terms.similarity(triads.mask(edges[:0]))
    reached = terms.similarity(triads.mask(edges))
    while len(edges):
        shorter = terms.similarity(triads.mask(edges[:-1]))
        if reached <= min(before, shorter + TIE * abs(shorter)):
            break
        edges, reached = edges[:-1], shorter
    return edges


def by_harm(terms: Terms) -> Ints:
    """The edges, by how little the fall of their nodes' degrees raises the similarity.

    Fixed values cannot tell a triad's two edges apart, though the true sum can.
    """
    broken = np.minimum(terms.sizes, 1)
    level = terms.values(slice(None), np.zeros_like(terms.degree_nodes), broken)
    harm = np.zeros(len(terms.triads.degrees))
    for nodes, loss in zip(
        terms.degree_nodes.T, np.eye(terms.degree_nodes.shape[1], dtype=int), strict=True
    ):
        harm += np.bincount(nodes, terms.values(slice(None), loss, broken) - level, len(harm))
    rounded = np.round(harm[terms.triads.ends].sum(axis=1) / (abs(harm).max(initial=0) or 1), 9)
    return np.argsort(rounded, kind="stable")


def similarity_floor(terms: Terms, budget: int) -> float:
    """A floor under the similarity that any legal attack reaches, if the metric is monotone."""
    triads = terms.triads
    rates = terms.slopes(budget)[terms.owner]
    before = terms.similarity(np.zeros_like(triads.removable))
    left = least_left(triads, rates, budget, greedy_cover(triads, rates, budget))
    total = float(rates.sum())
    # The margin covers what rounding loses when large sums cancel.
    return max(0.0, before - total + left - _ROUNDING * (before + total))
