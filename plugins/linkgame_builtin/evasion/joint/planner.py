"""Set up the joint search: from cheap estimates of the ranks to exact ones."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.evasion.candidates import candidate_edges, places_among, small_cuts
from linkgame_builtin.evasion.evaluator import Evaluator
from linkgame_builtin.evasion.joint.best_ranks import BestRankModel, BestRanks
from linkgame_builtin.evasion.joint.evolution import Evolution, Plan
from linkgame_builtin.evasion.joint.rank_models import (
    ExactRanks,
    RankModel,
    TableRanks,
    TrackedRanks,
)
from linkgame_builtin.evasion.objectives import Objective
from linkgame_builtin.evasion.search import LocalSearch
from linkgame_builtin.evasion.sequences import DeletionSequences

_WORK = 1_600_000
_USUAL_BUDGET, _USUAL_LINKS = 6, 15
_LEAST_SCALE, _MOST_SCALE = 0.5, 5
_ROUGH, _FINE, _TIES_ONLY = 0.3, 0.02, 1e-5  # The smoothing of each phase.
_TRACKED = 600
_MOST_TRACKED_DELETIONS = 80  # An exact update of an inverse grows with their cube.
_NEAR = 3  # A predictor is refined if it ranks some link within this factor of the best rank.
_CUTS = 10


class JointPlanner:
    """Plans for a view whose targets are all links. It improves on the `warm_starts`."""

    def __init__(
        self, view: View, objective: Objective, budget: int, warm_starts: list[Ints], effort: float
    ) -> None:
        self._view, self._objective, self._budget = view, objective, budget
        self._views = view.per_predictor()
        scale = np.clip((budget / _USUAL_BUDGET) ** 0.75, _LEAST_SCALE, _MOST_SCALE)
        self._work = effort * _WORK * float(scale)
        self._refinements = [_FINE, _TIES_ONLY] if effort >= 0.5 else [_TIES_ONLY]
        self._cuts = []
        if not all(each.capabilities.has_formula for each in self._views):
            self._cuts = small_cuts(view.graph, view.removable, view.targets, budget, _CUTS)
        self._edges = candidate_edges(view, budget, [*self._cuts, *warm_starts])
        places = places_among(view.graph, self._edges)
        starts = (places[view.graph.edge_numbers(edges)] for edges in warm_starts)
        self._warm_starts = [frozenset(start[start >= 0].tolist()) for start in starts]
        self._tables = [TableRanks(each, self._edges) for each in self._views]
        self._exact = [ExactRanks(each, self._edges) for each in self._views]
        self._evolution = Evolution(view, self._edges, budget)
        self._scores_before: dict[int, Floats] = {}

    def plan(self) -> Ints:
        """The best edges found."""
        starts = [*self._constructed(), *self._warm_starts]
        plans = self._evolution.run(self._evaluator(self._tables, _ROUGH, 0.2), starts)
        finalists = [*self._warm_starts, plans[0]]
        for smoothing in self._refinements:
            models = self._refined(self._evolution.masks(plans[:1])[0])
            evaluator = self._evaluator(models, smoothing, 0.5 / len(self._refinements))
            plans = self._evolution.run(evaluator, [*plans, *finalists])
            finalists.append(plans[0])
        best = self._verified([*reversed(finalists), frozenset(), *plans])
        edges = self._edges[sorted(best)]
        return edges[np.lexsort(edges.T[::-1])]

    def _constructed(self) -> list[Plan]:
        """A plan from evade's knapsack and local search, which can take many steps at once."""
        view, edges, objective = self._view, self._edges, self._objective
        model = BestRankModel(view, edges, self._evaluator(self._tables, _ROUGH, 0))
        evaluator = Evaluator(
            model,
            lambda scores: objective.value_of_ranks(-scores, _ROUGH),
            np.ones(len(edges), dtype=int),
            self._work * 0.2 * max(1, len(view.targets) / _USUAL_LINKS),
            default_cost=0,
        )
        sequences = DeletionSequences(
            view, edges, evaluator.single_falls(), self._cuts, self._budget
        )
        search = LocalSearch(evaluator, sequences, self._budget)
        search.allocate(lambda scores: objective.utilities(-scores))
        search.swap()
        search.rebuild(
            (edges[None] == np.unique(view.targets)[:, None, None]).any(axis=2), view.rng
        )
        return [frozenset(np.flatnonzero(model.repaired(evaluator.best[None])).tolist())]

    def _refined(self, anchor: Bools) -> list[RankModel]:
        """The most accurate models that the work allows, for plans near this one."""
        ranks = np.array([table.ranks(anchor[None])[0] for table in self._tables])
        best = ranks.min(axis=0)
        deciding = best <= _NEAR * best.min() if self._objective.only_worst_link else True
        is_near = ((ranks <= _NEAR * (best + 1)) & deciding).any(axis=1)
        work = self._work / len(self._refinements) / is_near.sum()
        models: list[RankModel] = []
        for place, view in enumerate(self._views):
            table, exact = self._tables[place], self._exact[place]
            is_small = len(view.rivals) <= _TRACKED
            can_track = view.rivals.sizes is None and anchor.sum() <= _MOST_TRACKED_DELETIONS
            if view.rivals.sample_size or not (is_near[place] or is_small):
                models.append(table)
            elif can_track and (is_small or _listing_cost(view) <= work):
                if place not in self._scores_before:
                    self._scores_before[place] = view.predictor.score(view.graph, self._rivals)
                before = np.array(self._scores_before[place], dtype=float)
                models.append(
                    TrackedRanks(view, self._edges, self._rivals, before, anchor, _TRACKED)
                )
            elif exact.cost(0, 0)[1] <= work:
                models.append(table.calibrated(anchor, exact.ranks(anchor[None])[0]))
            else:
                models.append(table)
        return models

    def _verified(self, plans: list[Plan]) -> Plan:
        """The best of the first plans by real rankings, as far as the work allows."""
        legal = [plan for plan in dict.fromkeys(plans) if self._evolution.is_legal(plan)]
        evaluator = self._evaluator(self._exact, _TIES_ONLY, 0.15)
        is_sampled = any(view.rivals.sample_size for view in self._views)
        if is_sampled or evaluator.cost(0, 0)[1] > evaluator.work:
            return legal[0]
        best, best_value = legal[0], -np.inf
        for number, plan in enumerate(legal):
            if number > 1 and evaluator.work <= 0:
                break
            value = evaluator.evaluate(self._evolution.masks([plan]), best_value)[0][0]
            if value > best_value:
                best, best_value = plan, value
        return best

    @cached_property
    def _rivals(self) -> Ints:
        return self._view.rivals.all_pairs()

    def _evaluator(self, models: Sequence[RankModel], smoothing: float, share: float) -> BestRanks:
        return BestRanks(models, self._objective, smoothing, share * self._work)


def _listing_cost(view: View) -> float:
    """The rough cost in microseconds of scoring and sorting every rival."""
    graph, can = view.graph, view.capabilities
    scoring = len(graph.edges) / len(graph) / 30 if can.is_local else 0
    return len(view.rivals) * (0.4 + scoring + 2 * (not (can.has_formula or can.deletion_model)))
