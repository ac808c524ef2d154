"""Resolve the nodes and pairs that a scenario names to node numbers."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from linkgame.errors import InputError, suggestion
from linkgame.files.listing import COLUMN_PREFIXES, MATRIX_PREFIXES
from linkgame.graph import Ints, as_pairs


class Names:
    """Looks names up among a network's sorted labels.

    If the two sides of a two-mode network share names, its labels have prefixes, such as `left:1`
    and `right:1`. A pair may leave them out, and then names the first side first.

    >>> Names(["left:1", "right:1", "right:2"]).pairs([("1", "2")]).tolist()
    [[0, 2]]
    """

    def __init__(self, labels: Sequence[str], *, needs_prefixes: bool = False) -> None:
        self._labels, self._needs_prefixes = labels, needs_prefixes

    def __contains__(self, name: str) -> bool:
        return any(self.is_label(prefix + name) for prefix in ("", *self.prefixes))

    def is_label(self, name: str) -> bool:
        return self.number(name) >= 0

    def number(self, label: str) -> int:
        """The node with exactly this label, or −1."""
        number = bisect_left(self._labels, label)
        return number if number < len(self._labels) and self._labels[number] == label else -1

    @cached_property
    def prefixes(self) -> tuple[str, ...]:
        """The prefixes of the first and the second side, if names may leave them out."""
        for prefixes in () if self._needs_prefixes else (COLUMN_PREFIXES, MATRIX_PREFIXES):
            if all(label.startswith(prefixes) for label in self._labels):
                return prefixes
        return ()

    def label(self, name: str, end: int) -> str:
        """The label for a name at one end of a pair, 0 or 1. It need not be in the network."""
        is_bare = self.prefixes and not name.startswith(self.prefixes)
        return self.prefixes[end] + name if is_bare else name

    def node(self, name: str) -> int:
        spellings = dict.fromkeys(self.label(name, end) for end in (0, 1))
        found = list(filter(self.is_label, spellings))
        if not found:
            raise InputError(f"the network has no node {name!r}.{suggestion(name, self._labels)}")
        if len(found) > 1:
            raise InputError(
                f"both sides have a node {name!r}. Write {found[0]!r} or {found[1]!r}."
            )
        return self.number(found[0])

    def nodes(self, names: Iterable[str]) -> Ints:
        return np.array(sorted({self.node(name) for name in names}), dtype=np.int64)

    def pair(self, first: str, second: str) -> tuple[int, int]:
        u, v = self.node(self.label(first, 0)), self.node(self.label(second, 1))
        if u == v:
            raise InputError(f"({first!r}, {second!r}) pairs a node with itself.")
        return min(u, v), max(u, v)

    def pairs(self, pairs: Iterable[tuple[str, str]]) -> Ints:
        return as_pairs(sorted({self.pair(*pair) for pair in pairs}))
