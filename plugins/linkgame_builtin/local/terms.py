"""The similarity sum of a CND or WCN metric, in one form for both."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from linkgame import InputError, View
from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.local.triads import Triads

LOCAL_METRICS = "any CND or WCN metric"

# Replaces a value of the formula that is not finite, so that every search avoids it.
_UNDEFINED = 1e100


def not_local(view: View) -> str | None:
    """The reason to skip a predictor of neither family."""
    if view.capabilities.is_local:
        return None
    return f"it needs a CND or WCN metric, and {view.predictor.name} is neither"


class Contacts(NamedTuple):
    """A row for each removable edge and each term that owns one of its triads."""

    edge: Ints
    term: Ints
    touched: Ints
    """1 at the term's degree node that the edge touches."""
    triads: sparse.csr_array
    """1 at each of the term's triads that the edge lies in."""


class Terms(ABC):
    """A sum of terms, each of which owns some triads and reads one or two *degree nodes*.

    A term's value follows from how many of its triads are broken and how many edges its
    degree nodes have lost. Each edge of its triads touches exactly one degree node.
    """

    def __init__(self, triads: Triads, owner: Ints, degree_nodes: Ints, weights: Floats) -> None:
        self.triads = triads
        self.owner = owner
        self.degree_nodes = degree_nodes
        self.weights = weights
        self.sizes = np.bincount(owner, minlength=len(weights))
        self.degrees = triads.degrees[degree_nodes]

    def __len__(self) -> int:
        return len(self.weights)

    def values(self, terms: Ints | slice, losses: Ints, broken: Ints) -> Floats:
        """The values of these terms. The last axis of `losses` runs over the degree nodes."""
        with np.errstate(all="ignore"):
            scores = self._scores(self.degrees[terms] - losses, self.sizes[terms] - broken)
        values: Floats = self.weights[terms] * np.where(np.isfinite(scores), scores, _UNDEFINED)
        return values

    def state(self, deleted: Bools) -> tuple[Ints, Ints]:
        """Each term's losses and number of broken triads."""
        broken = np.bincount(self.owner[self.triads.broken(deleted)], minlength=len(self))
        return self.triads.losses(deleted)[self.degree_nodes], broken

    def similarity(self, deleted: Bools) -> float:
        """The true similarity sum after these deletions."""
        return float(self.values(slice(None), *self.state(deleted)).sum())

    def magnitude(self, deleted: Bools) -> float:
        """The sum of the terms' absolute values, to which rounding errors are proportional."""
        return float(abs(self.values(slice(None), *self.state(deleted))).sum())

    @cached_property
    def contacts(self) -> Contacts:
        """Where removable edges meet terms."""
        triads = self.triads
        triad, side = np.nonzero(triads.removable[triads.sides])
        keys = triads.sides[triad, side] * len(self) + self.owner[triad]
        keys, contact = np.unique(keys, return_inverse=True)
        edge, term = np.divmod(keys, len(self))
        touched = (self.degree_nodes[term][:, :, None] == triads.ends[edge][:, None]).any(axis=2)
        entries = np.ones(len(triad), dtype=np.int64), (contact, triad)
        members = sparse.csr_array(entries, shape=(len(keys), len(triads)))
        return Contacts(edge, term, touched.astype(np.int64), members)

    @abstractmethod
    def _scores(self, degrees: Ints, common: Ints) -> Floats: ...

    @abstractmethod
    def upper_bounds(self, budget: int) -> Floats:
        """For each term, the most that one of its triads can be worth while it is unbroken."""

    @abstractmethod
    def slopes(self, budget: int) -> Floats:
        """For each term, a rate such that breaking m triads gains at most m times as much.

        It holds for every legal attack if the metric is monotone.
        """


class NeighborTerms(Terms):
    """CND: a term reads one common neighbour's degree, and owns its triads of one target weight."""

    def __init__(self, triads: Triads, weights: Floats, weight: Callable[[Ints], Floats]) -> None:
        levels, level = np.unique(weights, return_inverse=True)
        keys = triads.neighbor * len(levels) + level[triads.target]
        keys, owner = np.unique(keys, return_inverse=True)
        super().__init__(triads, owner, keys[:, None] // len(levels), levels[keys % len(levels)])
        self._weight = weight

    def _scores(self, degrees: Ints, common: Ints) -> Floats:
        return common * self._weight(np.where(common > 0, degrees[..., 0], 0))

    def upper_bounds(self, budget: int) -> Floats:
        triads = self.triads
        spare = triads.losses(np.ones_like(triads.removable)) - 2
        losses = np.minimum(spare, triads.losses(triads.removable)).clip(max=budget)
        weakest = self.values(slice(None), losses[self.degree_nodes], self.sizes - 1)
        return np.maximum(weakest, self.slopes(budget))

    def slopes(self, budget: int) -> Floats:
        return self.values(slice(None), np.zeros_like(self.degree_nodes), self.sizes - 1)


class TargetTerms(Terms):
    """WCN: a term is a target. It reads both endpoints' degrees and owns the target's triads."""

    def __init__(self, triads: Triads, weights: Floats, score: Callable[..., Floats]) -> None:
        super().__init__(triads, triads.target, triads.pairs, weights)
        self._score = score
        self._open = triads.removable[triads.sides]
        self._breakable = np.bincount(self.owner[self._open.any(axis=1)], minlength=len(self))
        self._open_at = self._count_by_end(self._open)

    def _scores(self, degrees: Ints, common: Ints) -> Floats:
        return self._score(degrees[..., 0], degrees[..., 1], common)

    def _count_by_end(self, sides: Bools) -> Ints:
        counts = [np.bincount(self.owner[side], minlength=len(self)) for side in sides.T]
        return np.column_stack(counts)

    def splits(self, target: int, budget: int) -> tuple[Ints, Floats]:
        """Each legal pair of losses that breaks one triad an edge, and the value that it leaves."""
        most = min(budget, self._breakable[target])
        first, second = (np.arange(min(most, count) + 1) for count in self._open_at[target])
        losses = np.argwhere(first[:, None] + second <= most)
        return losses, self.values(np.array([target]), losses, losses[:, 0] + losses[:, 1])

    def upper_bounds(self, budget: int) -> Floats:
        triads = self.triads
        at_hand = triads.losses(triads.removable)[self.degree_nodes]
        private = self._open & (np.diff(triads.incidence.indptr)[triads.sides] == 1)
        # Edges that serve other targets can go without breaking one more of this one's triads.
        foreign = at_hand - self._count_by_end(private)
        caps = np.minimum(at_hand, self.degrees - 1).clip(0, budget)
        total = (foreign.sum(axis=1) + self.sizes - 1).clip(0, budget)
        first = np.minimum(np.arange(caps.max(initial=0) + 1)[:, None], caps[:, 0]).clip(max=total)
        losses = np.stack([first, np.minimum(total - first, caps[:, 1])], axis=-1)
        losses = np.concatenate([losses, np.zeros_like(losses[:1])])
        common = (self.sizes - (losses - foreign).clip(0).sum(axis=-1)).clip(1)
        common = np.minimum(common, (self.degrees - losses).min(axis=-1)).clip(max=self.sizes)
        each = self.values(slice(None), losses, self.sizes - common) / common.clip(1)
        upper_bounds: Floats = each.max(axis=0)
        return upper_bounds

    def slopes(self, budget: int) -> Floats:
        slopes = np.zeros(len(self))
        for target in np.flatnonzero(self._breakable).tolist():
            losses, values = self.splits(target, budget)
            gains = (values[0] - values[1:]) / (losses[1:, 0] + losses[1:, 1])
            slopes[target] = gains.max(initial=0)
        return slopes


def terms_of(view: View, others: Ints | None = None) -> NeighborTerms | TargetTerms:
    """The similarity sum of a view whose predictor is a CND or WCN metric."""
    if weight := view.capabilities.cnd_weight:
        return NeighborTerms(Triads(view, others), view.weights, weight)
    if score := view.capabilities.wcn_score:
        return TargetTerms(Triads(view, others), view.weights, score)
    raise InputError(f"This attacker cannot aim here: {not_local(view)}.")
