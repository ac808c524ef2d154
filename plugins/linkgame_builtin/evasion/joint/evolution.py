"""An evolutionary search over plans, which judges a whole generation in one batch."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice
from math import comb
from typing import NamedTuple, TypeAlias

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Bools, Ints
from linkgame_builtin.evasion.joint.best_ranks import BestRanks

Plan: TypeAlias = frozenset[int]
"""The positions of the deleted edges among the candidates."""

_POPULATION, _NICHE = 24, 4
_FEWEST_CHILDREN, _MOST_CHILDREN = 8, 300
_CHILD_WORK = 25  # Making a child, in the units of `DeletionModel.cost`.
_PATIENCE = 12  # Generations in a row that may gain nothing.
_PRUNINGS = 4
_BATCH = 2000


class _Member(NamedTuple):
    value: float
    plan: Plan
    worst_link: int


class Evolution:
    """Breeds legal plans of at most `budget` of the candidate `edges`.

    Plans that take the same number of edges from each end form a niche. Only the best few of a
    niche survive, so that the population does not settle on one way to share the budget.
    """

    def __init__(self, view: View, edges: Ints, budget: int) -> None:
        self._budget, self._edges, self._links = budget, edges.tolist(), view.targets.tolist()
        self._random = random.Random(int(view.rng.integers(2**63)))
        self._at: dict[int, list[int]] = {end: [] for end in view.targets.ravel().tolist()}
        self._ends = set(self._at)
        for place, edge in enumerate(self._edges):
            for node in edge:
                self._at.setdefault(node, []).append(place)
        degrees = view.graph.degrees
        self._spare = {node: max(int(degrees[node]) - view.min_degree, 0) for node in self._at}
        self._population: list[_Member] = []
        self._seen: set[Plan] = set()

    def run(self, evaluator: BestRanks, starts: Iterable[Plan]) -> list[Plan]:
        """The best plans, best first. It tries every plan if the evaluator's work allows that."""
        self._population, self._seen = [], set()
        self._judge(evaluator, [frozenset(), *starts])
        if self.cost_of_all(evaluator) <= evaluator.work:
            plans = self._all_plans()
            while batch := list(islice(plans, _BATCH)):
                self._judge(evaluator, batch)
        else:
            self._breed(evaluator)
        self._prune(evaluator)
        return [member.plan for member in self._population]

    def cost_of_all(self, evaluator: BestRanks) -> float:
        """The work of trying every plan. Most are rejected after a few of the predictors."""
        plans = sum(comb(len(self._edges), size + 1) for size in range(min(self._budget, 20)))
        return plans * (_CHILD_WORK / 2 + evaluator.cost(0, self._budget)[1] / 6)

    def masks(self, plans: Sequence[Plan]) -> Bools:
        """The plans in the form that models take."""
        masks = np.zeros((len(plans), len(self._edges)), dtype=bool)
        rows = np.arange(len(plans)).repeat([len(plan) for plan in plans])
        masks[rows, np.fromiter(chain.from_iterable(plans), dtype=int)] = True
        return masks

    def _all_plans(self) -> Iterator[Plan]:
        for size in range(1, self._budget + 1):
            yield from map(frozenset, combinations(range(len(self._edges)), size))

    def _breed(self, evaluator: BestRanks) -> None:
        call, each = evaluator.cost(self._budget, 3)
        size = int(np.clip(5 * call / each, _FEWEST_CHILDREN, _MOST_CHILDREN))
        failures = 0
        while evaluator.work > 0 and failures < _PATIENCE * _MOST_CHILDREN:
            best = self._population[0].value
            self._judge(evaluator, [self._child() for _ in range(size)])
            evaluator.work -= size * (_CHILD_WORK + self._budget)
            failures = 0 if self._population[0].value > best else failures + size

    def _prune(self, evaluator: BestRanks) -> None:
        """Give back the best plan's edges that gain nothing, even if no work is left."""
        earlier = None
        for _ in range(_PRUNINGS):
            if not (plan := self._population[0].plan) or plan == earlier:
                return
            earlier, edges = plan, sorted(plan)
            values = evaluator.evaluate(
                self.masks([plan - {edge} for edge in edges]), self._population[0].value
            )[0]
            idle = [edges[place] for place in np.argsort(-values)[: np.isfinite(values).sum()]]
            # They need not all be idle together, so try all, the first half, the first quarter …
            counts = (len(idle) >> halvings for halvings in range(len(idle).bit_length()))
            self._judge(evaluator, [plan.difference(idle[:count]) for count in counts])

    def _judge(self, evaluator: BestRanks, plans: Sequence[Plan]) -> None:
        new = [plan for plan in dict.fromkeys(plans) if plan not in self._seen]
        self._seen.update(new)
        if not (new := [plan for plan in new if self.is_legal(plan)]):
            return
        population = self._population
        by_niche: dict[tuple[int, ...], list[float]] = {}
        for member in population:
            by_niche.setdefault(self._niche(member.plan), []).append(member.value)
        lowest = population[-1].value if len(population) == _POPULATION else -np.inf
        full = {niche: values[-1] for niche, values in by_niche.items() if len(values) == _NICHE}
        cutoffs = np.array([full.get(self._niche(plan), lowest) for plan in new])
        values, ranks = evaluator.evaluate(self.masks(new), cutoffs)
        for place in np.flatnonzero(np.isfinite(values)):
            population.append(_Member(values[place], new[place], int(ranks[place].argmin())))

        sizes: Counter[tuple[int, ...]] = Counter()
        self._population = []
        for member in sorted(population, key=lambda member: (-member.value, len(member.plan))):
            sizes[niche := self._niche(member.plan)] += 1
            if sizes[niche] <= _NICHE:
                self._population.append(member)
            if len(self._population) == _POPULATION:
                break

    def is_legal(self, plan: Plan) -> bool:
        losses = Counter(node for edge in plan for node in self._edges[edge])
        return len(plan) <= self._budget and all(
            lost <= self._spare[node] for node, lost in losses.items()
        )

    def _niche(self, plan: Plan) -> tuple[int, ...]:
        return tuple(
            sorted(node for edge in plan for node in self._edges[edge] if node in self._ends)
        )

    def _child(self) -> Plan:
        draw, parent = self._random, self._parent()
        link = self._links[parent.worst_link] if draw.random() < 0.6 else draw.choice(self._links)
        end, plan, kind = draw.choice(link), set(parent.plan), draw.random()
        added: set[int] = set()
        if kind < 0.15:  # Take another member's edges at this end.
            plan.difference_update(self._at[end])
            added = {edge for edge in self._parent().plan if end in self._edges[edge]}
        elif kind < 0.25:  # Move much of the budget to this end.
            own = [edge for edge in self._at[end] if edge not in plan]
            spare = min(len(own), self._spare[end] - len(self._at[end]) + len(own), self._budget)
            added = set(draw.sample(own, draw.choice([spare, draw.randint(0, spare)])))
        else:
            for _ in range(1 if draw.random() < 0.7 else 2):
                added.add(self._exchange(plan, draw.choice(link)))
        kept = sorted(plan - added)
        room = max(self._budget - len(added), 0)
        return frozenset([*added, *(draw.sample(kept, room) if len(kept) > room else kept)])

    def _exchange(self, plan: set[int], end: int) -> int:
        """An edge to add. It may also take the edge that this one replaces out of the plan."""
        draw, kind = self._random, self._random.random()
        if kind < 0.35 and plan:  # Another edge at a node of a deleted one.
            plan.remove(dropped := draw.choice(sorted(plan)))
            return draw.choice(self._at[draw.choice(self._edges[dropped])])
        own = [edge for edge in self._at[end] if edge not in plan]
        if kind > 0.9 or not own:
            return draw.randrange(len(self._edges))
        edge = draw.choice(own)
        if kind < 0.75:
            return edge
        return draw.choice(self._at[sum(self._edges[edge]) - end])  # An edge one hop further out.

    def _parent(self) -> _Member:
        return self._population[int(len(self._population) * self._random.random() ** 2)]
