"""Resolve the nodes and pairs that a scenario names to node numbers."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from linkgame.errors import InputError, suggestion
from linkgame.files import PairOptions, read_pairs
from linkgame.graph import Floats, Ints, as_pairs
from linkgame.scenario.messages import located
from linkgame.scenario.tables import weighted_pair

_NO_WEIGHTS = ' If that column holds no weights, set weight = "none".'


class Names:
    """Looks names up among a network's sorted labels, and gathers notices on the way."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        self.notices: list[str] = []

    def __contains__(self, name: str) -> bool:
        number = bisect_left(self._labels, name)
        return number < len(self._labels) and self._labels[number] == name

    def node(self, name: str) -> int:
        if name not in self:
            raise InputError(f"the network has no node {name!r}.{suggestion(name, self._labels)}")
        return bisect_left(self._labels, name)

    def nodes(self, names: Iterable[str]) -> Ints:
        return np.array(sorted({self.node(name) for name in names}), dtype=np.int64)

    def pairs(self, pairs: Iterable[tuple[str, str]]) -> Ints:
        return as_pairs(sorted({self._pair(*pair) for pair in pairs}))

    def targets(self, entries: Sequence[tuple[str, str, float]]) -> tuple[Ints, Floats]:
        """Pairs in sorted order, so that the order in which they were listed changes nothing."""
        weights: dict[tuple[int, int], float] = {}
        for first, second, weight in entries:
            if (earlier := weights.setdefault(self._pair(first, second), weight)) != weight:
                raise InputError(
                    f"({first!r}, {second!r}) is listed with two weights, "
                    f"{_exact(earlier)} and {_exact(weight)}."
                )
        if repeats := len(entries) - len(weights):
            self.notices.append(f"Targets listed more than once count once: {repeats} dropped.")
        pairs = sorted(weights)
        return as_pairs(pairs), np.array([weights[pair] for pair in pairs])

    def read(
        self, path: Path, options: PairOptions, *, weighted: bool
    ) -> list[tuple[str, str, float]]:
        listed = read_pairs(path, self.__contains__, options, weighted=weighted)
        self.notices += listed.notices
        entries = []
        first_seen: dict[tuple[int, int], tuple[float, int]] = {}
        for first, second, weight, line in listed.rows:
            with located(f"{path}, line {line}"):
                pair = self._pair(first, second)
                try:
                    entry = weighted_pair([first, second, 1 if weight is None else weight])
                except ValueError as error:
                    raise InputError(f"{error}{_NO_WEIGHTS * (first != second)}") from error
                earlier, earlier_line = first_seen.setdefault(pair, (entry[2], line))
                if earlier != entry[2]:
                    raise InputError(
                        f"({first!r}, {second!r}) is listed with two weights, {_exact(earlier)} on "
                        f"line {earlier_line} and {_exact(entry[2])} on line {line}.{_NO_WEIGHTS}"
                    )
                entries.append(entry)
        if not entries:
            raise InputError(f"{path}: the file lists no pairs.")
        return entries

    def _pair(self, first: str, second: str) -> tuple[int, int]:
        u, v = self.node(first), self.node(second)
        return min(u, v), max(u, v)


def _exact(weight: float) -> str:
    return repr(float(weight)).removesuffix(".0")
