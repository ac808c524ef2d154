"""Improve an attack on the true similarity, an edge or a swap at a time."""

from time import monotonic

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Bools, Floats, first_best
from linkgame_builtin.local.terms import Terms

_ROUNDING = 1e-13


class Descent:
    """Local search among the edges of `terms`."""

    def __init__(self, view: View, terms: Terms) -> None:
        self._terms, self._weights = terms, view.weights
        self._model = view.deletion_model(terms.triads.edges)

    def changes(self, deleted: Bools, *, restore: bool = False) -> Floats:
        """How the similarity changes if each edge is deleted, or restored. Infinite if illegal."""
        changes = self._model.changes(deleted, self._weights, restore=restore)
        return np.where(self._terms.triads.removable & np.isfinite(changes), changes, np.inf)

    def descend(self, deleted: Bools, budget: int, deadline: float) -> Bools:
        """Add and swap edges for as long as that lowers the similarity."""
        terms = self._terms
        reached = terms.similarity(deleted)
        improved = True
        while improved:
            improved = False
            spare = budget - int(deleted.sum())
            for leaving in [None] * spare + np.flatnonzero(deleted).tolist():
                if monotonic() > deadline:
                    break
                if leaving is None and not spare:
                    continue
                trial = deleted.copy()
                if leaving is not None:
                    trial[leaving] = False
                gains = -self.changes(trial)
                if gains.max() > 0:
                    trial[first_best(gains)] = True
                value = terms.similarity(trial)
                if value < reached - _ROUNDING * abs(reached):
                    deleted, reached, improved = trial, value, True
                else:
                    spare = 0
        return deleted

    def without_needless(self, deleted: Bools) -> Bools:
        """Restore edges until every remaining deletion is needed."""
        terms = self._terms
        margin = _ROUNDING * terms.magnitude(deleted)
        upper_bound = terms.similarity(deleted) + margin
        while True:
            count = deleted.sum()
            for edge in np.flatnonzero(self.changes(deleted, restore=True) <= margin):
                trial = deleted.copy()
                trial[edge] = False
                if terms.similarity(trial) <= upper_bound:
                    deleted = trial
            if deleted.sum() == count:
                return deleted
