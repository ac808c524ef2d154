"""List what an attack can do to each term."""

from dataclasses import dataclass

import numpy as np

from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.local.terms import Terms

_BATCH = 100_000


@dataclass(frozen=True)
class States:
    """States of the terms, sorted by term. Each term has at least one."""

    term: Ints
    counts: Ints
    """The edges lost at each of the term's degree nodes, and then its broken triads."""
    value: Floats

    def __len__(self) -> int:
        return len(self.term)

    def __getitem__(self, chosen: Ints | Bools) -> "States":
        return States(self.term[chosen], self.counts[chosen], self.value[chosen])

    def least(self, costs: Floats) -> Floats:
        """For each term, the least cost of a state."""
        terms = np.arange(self.term[-1] + 1, dtype=self.term.dtype)
        return np.minimum.reduceat(costs, self.term.searchsorted(terms))

    def reached_by(self, terms: Terms, deleted: Bools) -> Bools:
        """Which states an attack leaves the terms in."""
        same = np.ones(len(self), dtype=bool)
        for ours, theirs in zip(
            self.counts.T, np.column_stack(terms.state(deleted)).T, strict=True
        ):
            same &= ours == theirs[self.term]
        return same


def runs(lengths: Ints) -> tuple[Ints, Ints]:
    """For runs of these lengths laid end to end, each item's run and its place in that run.

    >>> [part.tolist() for part in runs(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


class _End:
    """What the losses at one degree node of each term say about its broken triads."""

    def __init__(self, terms: Terms, end: int) -> None:
        triads, contacts = terms.triads, terms.contacts
        here = contacts.touched[:, end] == 1
        term, sizes = contacts.term[here], np.diff(contacts.triads.indptr)[here]
        private = np.diff(triads.incidence.indptr)[contacts.edge[here]] == 1
        self.at_hand = triads.losses(triads.removable)[terms.degree_nodes[:, end]]
        self.own = np.bincount(term, minlength=len(terms))
        self.shared = self.at_hand - np.bincount(term[private], minlength=len(terms))
        self._start = np.cumsum(self.own) - self.own
        self._sums: Ints = np.append(0, np.cumsum(sizes[np.lexsort((-sizes, term))]))

    def most_hits(self, term: Ints, losses: Ints) -> Ints:
        start = self._start[term]
        hits: Ints = self._sums[start + np.minimum(losses, self.own[term])] - self._sums[start]
        return hits

    def fewest_hits(self, term: Ints, losses: Ints) -> Ints:
        stop = self._start[term] + self.own[term]
        forced = (losses - self.at_hand[term] + self.own[term]).clip(0)
        hits: Ints = self._sums[stop] - self._sums[stop - forced]
        return hits


def reachable_states(terms: Terms, budget: int, monotone: bool, most_states: int) -> States | None:
    """A list that holds every state of some optimal attack. None if it is too long to make."""
    ends = [_End(terms, end) for end in range(terms.degree_nodes.shape[1])]
    term = np.arange(len(terms))
    losses = np.zeros((len(terms), 0), dtype=np.int64)
    for end in ends:
        lengths = np.minimum(end.at_hand[term], budget - losses.sum(axis=1)) + 1
        if lengths.sum() > most_states:
            return None
        row, lost = runs(lengths)
        term, losses = term[row], np.column_stack([losses[row], lost])

    fewest, most = _broken_range(terms, ends, term, losses, monotone)
    lengths = (most - fewest + 1).clip(0)
    total = int(lengths.sum())
    if total > most_states:
        return None
    states = States(
        np.empty(total, dtype=np.int32),
        np.empty((total, len(ends) + 1), dtype=np.int32, order="F"),
        np.empty(total),
    )
    done = 0
    cuts = np.cumsum(lengths).searchsorted(np.arange(_BATCH, total, _BATCH))
    for batch in np.split(np.arange(len(term)), cuts):
        row, more = runs(lengths[batch])
        row, part = batch[row], slice(done, done + len(row))
        states.term[part] = term[row]
        states.counts[part] = np.column_stack([losses[row], fewest[row] + more])
        states.value[part] = terms.values(term[row], losses[row], fewest[row] + more)
        done = part.stop
    return states


def _broken_range(
    terms: Terms, ends: list[_End], term: Ints, losses: Ints, monotone: bool
) -> tuple[Ints, Ints]:
    """The fewest and the most triads that these losses break."""
    fewest, most, private = np.zeros((3, len(term)), dtype=np.int64)
    # A term with one degree node meets each of its triads there twice.
    hits_per_triad = 2 // len(ends)
    for end, lost in zip(ends, losses.T, strict=True):
        fewest = np.maximum(fewest, -(-end.fewest_hits(term, lost) // hits_per_triad))
        most += end.most_hits(term, lost)
        private += (lost - end.shared[term]).clip(0)
    if len(ends) == 1:
        # Any two edges of a common neighbour make at most one triad.
        count = len(terms.triads.edges)
        edges = np.bincount(np.unique(terms.owner[:, None] * count + terms.triads.sides) // count)
        cut = np.minimum(losses[:, 0], edges[term])
        most = np.minimum(most, cut * edges[term] - cut * (cut + 1) // 2)
    if monotone:
        # An edge that lies in one triad is wasted unless it alone breaks that triad.
        fewest = np.maximum(fewest, private)
    return fewest, np.minimum(most, terms.state(terms.triads.removable)[1][term])
