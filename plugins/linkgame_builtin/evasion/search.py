"""The moves of the search. Each submits plans to an evaluator, which keeps the best."""

from collections.abc import Callable
from itertools import combinations, islice
from math import comb

import numpy as np

from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.evasion.evaluator import Evaluator, is_better
from linkgame_builtin.evasion.sequences import DeletionSequences
from linkgame_builtin.knapsack import Knapsack

_FEWEST_EXTENSIONS = 30
_MOST_CELLS = 20_000_000
_MOST_SWAPS = 400
_ALLOCATIONS = 3
_PATIENCE = 12  # Random rebuilds in a row that may gain nothing.
_BATCH = 10_000


class LocalSearch:
    """Looks for the best plan of at most `budget` edges, until the work is used up."""

    def __init__(self, evaluator: Evaluator, sequences: DeletionSequences, budget: int) -> None:
        self._evaluator, self._sequences, self._budget = evaluator, sequences, budget
        self._nothing = np.zeros_like(evaluator.best)

    def allocate(self, utilities_of: Callable[[Floats], list[Floats]]) -> None:
        """Value each link's best j deletions, and let a knapsack share the budget among links.

        Links that choose the same edges leave some of the budget over, which is shared again.
        """
        plan = self._nothing
        for _ in range(_ALLOCATIONS):
            extensions = np.vstack([plan, self._extensions(plan, share=0.4)])
            if len(extensions) == 1:
                return
            scores = self._evaluator.scores(extensions)
            # Of two extensions that do the same for one link, take the one that does more for all.
            order = np.argsort(-self._evaluator.submit(extensions, scores), kind="stable")
            extensions, room = extensions[order], self._budget - int(plan.sum())
            sizes = extensions.sum(axis=1) - plan.sum()
            choices = [_choose(sizes, utilities, room) for utilities in utilities_of(scores[order])]
            plans = np.array([extensions[chosen].any(axis=0) for chosen in choices])
            plan, earlier = plans[np.argmax(self._evaluator.submit(plans))], plan
            if np.array_equal(plan, earlier):
                return

    def extend(self, plan: Bools) -> None:
        """Repeatedly add the part of a sequence that gains the most per edge."""
        while self._evaluator.work > 0 and len(extensions := self._extensions(plan, share=0.25)):
            values = self._evaluator.submit(np.vstack([plan, extensions]))
            if not is_better(values.max(), values[0]):
                return
            plan = extensions[
                np.argmax((values[1:] - values[0]) / (extensions.sum(axis=1) - plan.sum()))
            ]

    def rebuild(self, groups: Bools, rng: np.random.Generator) -> None:
        """Take back some of the best plan's edges and spend them anew, while that helps.

        First each of the `groups` is taken back alone, then several at a time.
        """
        evaluator, failures = self._evaluator, 0
        tried: set[bytes] = set()
        while evaluator.work > 0 and failures < _PATIENCE:
            value, plan = evaluator.best_value, evaluator.best
            used = rng.permutation(groups[(groups & plan).any(axis=1)])
            rests = [self._nothing, *(plan & ~used)] if not tried else [*(plan & ~used)]
            rest = next((rest for rest in rests if rest.tobytes() not in tried), None)
            if rest is None:
                failures += 1
                rest = plan & ~used[: rng.integers(1, 4)].any(axis=0)
                rest &= rng.random(len(plan)) < rng.uniform(0.5, 1.2)
            if rest.tobytes() not in tried:
                tried.add(rest.tobytes())
                self.extend(rest)
            if is_better(evaluator.best_value, value):
                failures = 0
                self.swap()

    def swap(self) -> None:
        """Add, drop or exchange single edges while that helps."""
        evaluator = self._evaluator
        while most := evaluator.affordable(1, share=0.3):
            plan = evaluator.best
            inside, outside = np.flatnonzero(plan), np.flatnonzero(~plan)[:most]
            if not len(outside):
                return
            has_room = len(inside) < self._budget
            gains = (evaluator.submit if has_room else evaluator.values)(_flipped(plan, outside))
            if len(inside):
                estimates = evaluator.submit(_flipped(plan, inside))[:, None] + gains
                most = min(_MOST_SWAPS, 1 + evaluator.affordable(2, share=0.3))
                likeliest = _largest(estimates.ravel(), most)
                dropped, added = np.divmod(likeliest, len(outside))
                evaluator.submit(_flipped(plan, inside[dropped], outside[added]))
            if np.array_equal(plan, evaluator.best):
                return

    def prune(self) -> None:
        """Drop the edges that gain nothing, even if no work is left."""
        evaluator = self._evaluator
        while (plan := evaluator.best).any():
            inside, value = np.flatnonzero(plan), evaluator.best_value
            idle = inside[~is_better(value, evaluator.submit(_flipped(plan, inside)))]
            if not len(idle):
                return
            # They need not all be idle together, so try the first 1, 2, 3 … of them.
            fewer = np.tile(plan, (len(idle), 1))
            fewer[:, idle] = ~np.tri(len(idle), dtype=bool)
            evaluator.submit(fewer)

    def exhaust(self) -> bool:
        """Try every plan if the work left allows it, and say whether it did."""
        edges, sizes = len(self._nothing), range(1, self._budget + 1)
        if sum(comb(edges, size) for size in sizes) > self._evaluator.affordable(self._budget):
            return False
        for size in sizes:
            choices = combinations(range(edges), size)
            while batch := list(islice(choices, _BATCH)):
                self._evaluator.submit(_flipped(self._nothing, *np.transpose(batch)))
        return True

    def _extensions(self, plan: Bools, share: float) -> Bools:
        room = self._budget - int(plan.sum())
        size = min(room, self._sequences.usual_length) / 2
        most = max(self._evaluator.affordable(size, share), _FEWEST_EXTENSIONS)
        return self._sequences.extensions(plan, room, min(most, _MOST_CELLS // len(plan)))


def _choose(sizes: Ints, utilities: Floats, room: int) -> Ints:
    """An extension for each link, with the most utility for sizes that add up to `room` at most."""
    links = np.arange(utilities.shape[1])
    gains = np.full((len(links), sizes.max() + 1), -np.inf)
    best = np.zeros(gains.shape, dtype=np.int64)
    for size in np.unique(sizes):
        alike = np.flatnonzero(sizes == size)
        best[:, size] = alike[utilities[alike].argmax(axis=0)]
        gains[:, size] = utilities[best[:, size], links]
    return best[links, Knapsack(gains - gains[:, :1], room).units(room)]


def _largest(values: Floats, count: int) -> Ints:
    """The positions of the largest values, in falling order. The others are not sorted."""
    least = np.partition(values, -count)[-count] if count < len(values) else -np.inf
    places = np.flatnonzero(values >= least)
    return places[np.argsort(-values[places], kind="stable")[:count]]


def _flipped(plan: Bools, *columns: Ints) -> Bools:
    """Copies of a plan. Copy i has item i of each of the `columns` switched."""
    plans = np.tile(plan, (len(columns[0]), 1))
    for edges in columns:
        plans[np.arange(len(plans)), edges] = ~plan[edges]
    return plans
