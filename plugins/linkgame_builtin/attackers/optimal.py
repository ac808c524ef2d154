"""The true minimum of the similarity, for any local metric and any targets."""

import math
from dataclasses import dataclass
from numbers import Real
from time import monotonic

import numpy as np

from linkgame import Attacker, InputError, Move, View
from linkgame_builtin.arrays import Ints
from linkgame_builtin.local.coverage import greedy_cover
from linkgame_builtin.local.descent import Descent
from linkgame_builtin.local.exact.search import ExactSearch
from linkgame_builtin.local.relaxation import greedy_on_upper_bounds, similarity_floor
from linkgame_builtin.local.terms import LOCAL_METRICS, Terms, not_local, terms_of

# HiGHS seldom checks its time limit, so the search stops early.
_SEARCH_SHARE = 0.8
# Listing states cannot be interrupted, and each takes about 80 bytes.
_STATES_PER_SECOND = 1_000_000
_MOST_STATES = 20_000_000


@dataclass(frozen=True)
class Optimal(Attacker):
    """The least similarity that any attack can leave, with a proof, by integer programming.

    After `time_limit` seconds it plays its best attack so far, with the floor proven so far.
    The method, column generation and then branch and bound with HiGHS, is this project's.
    """

    name = "optimal"
    aims_at = LOCAL_METRICS
    time_limit: float = 10.0

    def __post_init__(self) -> None:
        limit: object = self.time_limit
        if isinstance(limit, bool) or not (isinstance(limit, Real) and 0 < float(limit) < math.inf):
            raise InputError(
                f"optimal's time_limit must be a finite number of seconds above 0, not {limit!r}."
            )

    def cannot_aim(self, view: View) -> str | None:
        return not_local(view)

    def attack(self, view: View, budget: int) -> Move:
        deadline = monotonic() + _SEARCH_SHARE * self.time_limit
        budget = min(budget, len(view.removable))
        terms = terms_of(view)
        greedy = view.graph.edge_numbers(terms.triads.edges[greedy_on_upper_bounds(terms, budget)])
        monotone = view.capabilities.is_monotone(view.graph, view.targets, budget, deadline)
        if not monotone:
            terms = terms_of(view, _degree_edges(view, terms, budget))

        descent = Descent(view, terms)
        search = ExactSearch(terms, descent, budget, monotone, deadline)
        if monotone:
            search.raise_floor(similarity_floor(terms, budget))
        search.keep(np.isin(view.graph.edge_numbers(terms.triads.edges), greedy))
        if not search.over:
            # Large budgets make the upper bounds loose, and then this start is the better one.
            slopes = terms.slopes(budget)[terms.owner]
            search.keep(terms.triads.mask(greedy_cover(terms.triads, slopes, budget)))
        search.run(int(min(_MOST_STATES, _STATES_PER_SECOND * max(1, self.time_limit))))

        chosen = np.flatnonzero(search.deleted)
        missed = descent.changes(search.deleted, restore=True)[chosen]
        missed = np.round(missed / (missed[np.isfinite(missed)].max(initial=0) or 1), 9)
        return Move(
            terms.triads.edges[chosen[np.argsort(-missed, kind="stable")]],
            search.bound if math.isfinite(search.bound) else None,
            optimal=search.proven,
            repeatable=monotonic() < deadline,
        )


def _degree_edges(view: View, terms: Terms, budget: int) -> Ints:
    """The edges that only lower a degree, which can help if the metric is not monotone.

    Edges from one node whose degree matters to nodes whose degree does not are interchangeable,
    so `budget` of them are enough.
    """
    matters = np.zeros(len(view.graph), dtype=bool)
    matters[terms.triads.nodes[terms.degree_nodes[terms.sizes > 0]]] = True
    edges = view.removable[matters[view.removable].any(axis=1)]
    in_triads = view.graph.edge_numbers(terms.triads.edges)
    edges = edges[~np.isin(view.graph.edge_numbers(edges), in_triads)]
    between = matters[edges].all(axis=1)
    outward = edges[~between]
    node = outward[matters[outward]]
    order = np.argsort(node, kind="stable")
    place = np.arange(len(node)) - node[order].searchsorted(node[order])
    return np.concatenate([edges[between], outward[order[place < budget]]])
