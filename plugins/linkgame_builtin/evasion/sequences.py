"""Sequences of deletions that each hide a link, so that a search can look several steps ahead."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Bools, Floats, Ints
from linkgame_builtin.evasion.candidates import places_among

_Sequence: TypeAlias = tuple[Ints, Ints]
"""Candidate edges in order, and for each a partner edge whose deletion makes it needless."""


class DeletionSequences:
    """The sequences of a view's targets through the candidate `edges`.

    `falls` holds how far each edge, deleted alone, lowers each target's score.
    """

    def __init__(
        self, view: View, edges: Ints, falls: Floats, cuts: list[Ints], budget: int
    ) -> None:
        self._view, self._edges = view, edges
        self._places = places_among(view.graph, edges)
        totals = np.maximum(falls, 0).sum(axis=0)
        # Rounded, so that edges which are equal on paper go by what they do for other targets.
        self._shares = (falls / np.where(totals > 0, totals, 1)).round(9)
        self._benefits = (self._shares @ (view.weights / view.weights.max())).round(7)

        sequences = [*self._from_shared_ends()]
        assumed = [each.capabilities for each in view.per_predictor()]
        # Degrees decide these two families, and triads do not.
        if not all(can.degree_score or can.commute_inverse for can in assumed):
            sequences += self._through_triads()
        if not all(can.is_local for can in assumed):
            sequences += self._by_strength()
        for cut in cuts:
            sequence = self._places[view.graph.edge_numbers(cut)]
            sequences.append((sequence[sequence >= 0],) * 2)
        if view.min_degree:
            sequences = [self._within_min_degree(*each, 2 * budget) for each in sequences]
        # Other sequences can make steps needless, but seldom more than a budget of them.
        length = min(2 * budget, max([1, *(len(sequence) for sequence, _ in sequences)]))
        table = np.full((len(sequences), 2, length), -1)
        for row, (sequence, partners) in zip(table, sequences, strict=True):
            row[:, : len(sequence)] = sequence[:length], partners[:length]
        firsts = {row.tobytes(): place for place, row in enumerate(table)}
        self._steps, self._partners = table[list(firsts.values())].transpose(1, 0, 2)
        self.usual_length = np.count_nonzero(self._steps >= 0) / max(len(self._steps), 1)

    def extensions(self, plan: Bools, room: int, most: int) -> Bools:
        """The plan, extended by the first 1 … `room` steps of each sequence that it still lacks.

        If those are more than `most`, whole sequences and lengths of 1, 2, 4, 8 … go first.
        """
        done = np.append(plan, True)
        to_do = ~(done[self._steps] | done[self._partners])
        counts = to_do.cumsum(axis=1)
        sequence, step = np.nonzero(to_do & (counts <= room))
        lengths = counts[sequence, step]
        due = np.full((len(counts), len(plan)), room + 1, dtype=np.min_scalar_type(room + 1))
        due[sequence, self._steps[sequence, step]] = lengths
        if len(sequence) > most:
            odd_parts = np.where(lengths == room, 1, lengths // (lengths & -lengths))
            kept = np.lexsort((lengths, odd_parts * (lengths < counts[sequence, -1])))[:most]
            sequence, lengths = sequence[kept], lengths[kept]
        extensions: Bools = plan | (due[sequence] <= lengths[:, None].astype(due.dtype))
        return extensions

    def _through_triads(self) -> Iterator[_Sequence]:
        """Cut off the common neighbours: at one end, at the other, or at each by turns."""
        graph, targets = self._view.graph, self._view.targets
        owners, centers, all_sides = graph.triads(targets)
        all_sides = self._places[all_sides]
        breakable = all_sides.max(axis=1) >= 0
        for target, (degree_u, degree_v) in enumerate(graph.degrees[targets].tolist()):
            own = np.flatnonzero(breakable & (owners == target))
            own = own[np.argsort(graph.degrees[centers[own]], kind="stable")]
            first, second = all_sides[own].T
            first, second = np.where(first < 0, second, first), np.where(second < 0, first, second)
            beyond_even = np.arange(len(own)) - abs(degree_u - degree_v)
            evening_out = ((beyond_even < 0) | (beyond_even % 2 == 0)) == (degree_u > degree_v)
            most_shared = self._benefits[first] > self._benefits[second]
            for at_first in (True, False, evening_out, most_shared):
                sequence, partners = np.where(at_first, (first, second), (second, first))
                order = self._strongest_first(sequence, target)
                yield sequence[order], partners[order]

    def _by_strength(self) -> Iterator[_Sequence]:
        """Cut either end off, or take whichever edges do most alone."""
        for target, pair in enumerate(self._view.targets):
            choices = [self._at(end) for end in pair]
            for sequence in [*choices, np.flatnonzero(self._shares[:, target] > 0)]:
                sequence = sequence[self._strongest_first(sequence, target)]
                yield sequence, sequence

    def _from_shared_ends(self) -> Iterator[_Sequence]:
        """Take from a node with several targets the edges that serve most of them."""
        nodes, counts = np.unique(self._view.targets, return_counts=True)
        for node in nodes[counts > 1]:
            sequence = self._at(node)
            sequence = sequence[np.argsort(-self._benefits[sequence], kind="stable")]
            yield sequence, sequence

    def _within_min_degree(self, sequence: Ints, partners: Ints, most: int) -> _Sequence:
        """Leave out the steps that would take a node below the minimum degree."""
        ends = self._edges[sequence[:most]].ravel()
        order = np.argsort(ends, kind="stable")
        losses = np.empty_like(order)
        losses[order] = 1 + np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
        is_legal = self._view.graph.degrees[ends] - losses >= self._view.min_degree
        steps = np.flatnonzero(is_legal.reshape(-1, 2).all(axis=1))
        return sequence[steps], partners[steps]

    def _at(self, node: int) -> Ints:
        return np.flatnonzero(self._edges.ravel() == node) // 2

    def _strongest_first(self, sequence: Ints, target: int) -> Ints:
        return np.lexsort((-self._benefits[sequence], -self._shares[sequence, target]))
