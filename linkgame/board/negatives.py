"""What the targets are ranked against. The referee, the attackers and the proofs all use this."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from linkgame.graph import Ints, read_only


class Negatives(ABC):
    """A sequence of pairs, which may be too long to list.

    Either all targets share the whole sequence, or each has its own run of it, in their order.
    """

    sizes: Ints | None = None
    """The length of each target's run, or None if they share the sequence."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def at(self, positions: Ints) -> Ints:
        """The pairs at these positions, each with its smaller node first."""

    @property
    def per_target(self) -> bool:
        return self.sizes is not None

    def counts(self, targets: int) -> Ints:
        """How many pairs each of that many targets is ranked against."""
        return np.full(targets, len(self)) if self.sizes is None else self.sizes

    def of_targets(self, targets: Ints) -> "Negatives":
        """The negatives of the targets at these positions."""
        return self

    def all_pairs(self) -> Ints:
        return self.at(np.arange(len(self)))

    def sample(self, size: int, rng: np.random.Generator) -> Ints:
        """Uniform over the whole sequence, with replacement. No pairs give an empty sample."""
        return self.at(rng.integers(len(self), size=size if len(self) else 0))

    def sampled(self, size: int, rng: np.random.Generator) -> "ListedPairs":
        """About `size` pairs that stand for all. Each run gets an equal share."""
        if self.sizes is None:
            return ListedPairs(self.sample(size, rng))
        share = max(size // len(self.sizes), 1)
        offsets = rng.integers(self.sizes[:, None], size=(len(self.sizes), share))
        positions = self.starts[:-1, None] + offsets
        return ListedPairs(self.at(positions.ravel()), np.full(len(self.sizes), share))

    @cached_property
    def starts(self) -> Ints:
        """Where each target's run begins, and then where the last one ends."""
        assert self.sizes is not None
        return np.concatenate([[0], np.cumsum(self.sizes)])


class ListedPairs(Negatives):
    """Pairs that are given one by one. They may repeat, and may be edges or targets.

    >>> lists = ListedPairs(np.array([[0, 1], [0, 2], [1, 2]]), sizes=np.array([2, 1]))
    >>> lists.of_targets(np.array([1])).all_pairs().tolist()
    [[1, 2]]
    """

    def __init__(self, pairs: Ints, sizes: Ints | None = None) -> None:
        self._pairs, self.sizes = read_only(pairs), None if sizes is None else read_only(sizes)

    def __len__(self) -> int:
        return len(self._pairs)

    def at(self, positions: Ints) -> Ints:
        return self._pairs[positions]

    def of_targets(self, targets: Ints) -> "ListedPairs":
        if self.sizes is None:
            return self
        sizes = self.sizes[targets]
        shifts = self.starts[targets] - (np.cumsum(sizes) - sizes)
        return ListedPairs(self.at(np.arange(sizes.sum()) + shifts.repeat(sizes)), sizes)

    @cached_property
    def without_repeats(self) -> tuple[Ints, Ints]:
        """The different pairs in sorted order, and for each listed pair its row among them."""
        base = int(self._pairs.max(initial=0)) + 1
        keys, rows = np.unique(self._pairs[:, 0] * base + self._pairs[:, 1], return_inverse=True)
        return np.column_stack(np.divmod(keys, base)), rows
