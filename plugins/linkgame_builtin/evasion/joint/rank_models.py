"""Three ways to find the links' ranks under one predictor, from the cheapest to the exact one."""

from copy import copy
from dataclasses import replace
from typing import Protocol, Self
from weakref import WeakKeyDictionary

import numpy as np

from linkgame import DeletionModel, View
from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.evasion.rank_table import (
    RankTable,
    ranks_among_sorted,
    ranks_by_row,
    scores_after,
)

_SLOPE = 0.4  # Less than the half rank that a tie is worth.
_END_PRIORITY, _FOLLOWED_LINKS = 8, 16
_TABLES: WeakKeyDictionary[object, RankTable] = WeakKeyDictionary()


class RankModel(Protocol):
    def ranks(self, plans: Bools) -> Floats:
        """The links' ranks, with a row for each plan."""

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        """The cost of a call and of each plan in it, as in `DeletionModel.cost`."""


class TableRanks:
    """Estimates that take the rivals' scores as fixed."""

    def __init__(self, view: View, edges: Ints) -> None:
        self._model, self._table = view.deletion_model(edges).approximation(), _table(view)
        before = scores_after(view, edges[:0])
        self._before = np.where(before > 0, before, np.inf)
        self._factors = np.ones(len(before))

    def ranks(self, plans: Bools) -> Floats:
        scores = self._model.scores(plans)
        # A link far above all rivals keeps rank 1 for many deletions, so reward a lower score too.
        slope = _SLOPE * np.clip(scores / self._before, 0, 1)
        ranks: Floats = np.maximum(self._table(scores) * self._factors, 1) - slope
        return ranks

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        return _cost(self._model, shared, own)

    def calibrated(self, plan: Bools, ranks: Floats) -> Self:
        """A copy that is scaled to give these true ranks for this plan."""
        model = copy(self)
        model._factors = ranks / self._table(self._model.scores(plan[None]))[0]
        return model


class TrackedRanks:
    """Estimates that follow the scores of the `most` rivals that are likeliest to pass a link.

    The other rivals keep the scores that they have under the `anchor` plan, so the estimate is
    exact there. If all rivals are followed, it is exact for every plan.
    """

    def __init__(
        self, view: View, edges: Ints, rivals: Ints, before: Floats, anchor: Bools, most: int
    ) -> None:
        links, tracked = view.targets, np.ones(len(rivals), dtype=bool)
        self._fixed = np.zeros(0)
        if len(rivals) > most:
            graph = view.graph.without(edges[anchor])
            scores = np.array(view.predictor.score(graph, np.vstack([links, rivals])), dtype=float)
            at_links, now = np.split(scores, [len(links)])
            distances = _rank_distances(at_links, before, now)
            distances[np.isin(rivals, links).any(axis=1)] /= _END_PRIORITY
            distances[before == 0] = np.inf  # Deletions cannot give such a pair a path.
            tracked[np.argsort(distances, kind="stable")[most:]] = False
            self._fixed = np.sort(now[~tracked])
        self._links = len(links)
        self._model = view.deletion_model(edges, np.vstack([links, rivals[tracked]]))

    def ranks(self, plans: Bools) -> Floats:
        links, tracked = np.hsplit(self._model.scores(plans), [self._links])
        among_fixed = ranks_among_sorted(links, self._fixed)
        ranks: Floats = ranks_by_row(links, tracked) + among_fixed - 1
        return ranks

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        call, each = _cost(self._model, shared, own)
        return call, each + len(self._model.pairs) / 100


class ExactRanks:
    """A new ranking of all rivals for each plan."""

    def __init__(self, view: View, edges: Ints) -> None:
        self._view, self._edges = view, edges

    def ranks(self, plans: Bools) -> Floats:
        view, ranks = self._view, []
        for plan in plans:
            graph = view.graph.without(self._edges[plan])
            ranks.append(view.rivals.link_ranks(view.predictor.score(graph, view.targets), graph))
        return np.array(ranks)

    def cost(self, shared: float, own: float) -> tuple[float, float]:
        view = self._view
        graph, can = view.graph, view.capabilities
        if can.is_local:
            return 0, 2500 + float(graph.degrees @ graph.degrees) / 100
        if can.has_formula:
            return 0, 1000 + len(graph.edges) / 20
        return 0, 2500 + len(view.rivals) * (0.05 if can.deletion_model else 2)


def _table(view: View) -> RankTable:
    """A table costs a whole ranking, so all budgets share it. It therefore has its own seed."""
    if view.rivals not in _TABLES:
        _TABLES[view.rivals] = RankTable.of(replace(view, rng=np.random.default_rng(0)))
    return _TABLES[view.rivals]


def _rank_distances(links: Floats, before: Floats, now: Floats) -> Floats:
    """How near each rival is to a link in the ranking, with any score from `before` to `now`.

    The distance is a ratio of ranks, and it counts more for the links that are better hidden.
    """
    ordered = np.sort(now)
    ends = np.log([ranks_among_sorted(scores, ordered) for scores in (before, now)])
    first, last = ends.min(axis=0), ends.max(axis=0)
    places = np.unique(np.log(ranks_among_sorted(links, ordered)))
    distances = np.full(len(now), np.inf)
    for place in places[:_FOLLOWED_LINKS]:
        gaps = np.maximum(np.maximum(first - place, place - last), 0)
        distances = np.minimum(distances, gaps + 0.1 + place - places[0])
    return distances


def _cost(model: DeletionModel, shared: float, own: float) -> tuple[float, float]:
    """A black box has no known cost, so assume one that allows some thousands of calls."""
    unknown = 0, 400 + len(model.graph.edges) / 50 + len(model.pairs)
    return model.cost(shared, own) or unknown
