"""Check an attacker's move and its claims. A bad move is refused, never corrected."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from linkgame.errors import PlayerError
from linkgame.graph import Bools, Graph, Ints, read_only
from linkgame.players.attacker import Move
from linkgame.results.rounds import Bound

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class LegalMove:
    """A `Move` that passed, with the smaller node of each edge first."""

    edges: Ints
    bound: float | None = None
    optimal: bool = False
    repeatable: bool = True
    prefix_bounds: tuple[float, ...] = ()

    @property
    def makes_claims(self) -> bool:
        return self.bound is not None or self.optimal or bool(self.prefix_bounds)

    def proven(self, before: float, after: float) -> Bound | None:
        """The bound and whether the move reaches it, given the similarity that was measured."""
        claims = [*([] if self.bound is None else [self.bound]), *([after] if self.optimal else [])]
        if not claims:
            return None
        bound, least = max(claims), min(before, after)
        if bound > least + _ROUNDING * max(abs(before), abs(after)):
            raise PlayerError(
                f"it claims that no attack leaves a similarity below {bound:.9g}, "
                f"but a legal one leaves {least:.9g}."
            )
        reached = after - bound <= _ROUNDING * abs(after)
        return Bound(similarity=after if reached else min(bound, least), optimal=reached)


def check_move(answer: Any, graph: Graph, removable: Ints, budget: int) -> LegalMove:
    move = answer if isinstance(answer, Move) else Move(answer)
    pairs = _as_node_pairs(move.edges)
    if len(pairs) > budget:
        raise PlayerError(f"illegal move: {len(pairs)} edges are over the budget of {budget}.")
    if len(outside := pairs[(pairs < 0) | (pairs >= len(graph))]):
        raise PlayerError(f"illegal move: there is no node number {outside[0]}.")
    numbers = graph.edge_numbers(pairs)
    repeated = np.ones(len(pairs), dtype=bool)
    repeated[np.unique(numbers, return_index=True)[1]] = False
    faults = {
        "is not an observed edge": numbers < 0,
        "is repeated": repeated,
        "is not removable under the rules": ~_among(pairs, removable),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            u, v = pairs[wrong][0]
            raise PlayerError(f"illegal move: ({graph.labels[u]!r}, {graph.labels[v]!r}) {fault}.")
    return LegalMove(
        edges=read_only(pairs),
        bound=None if move.bound is None else _as_bound(move.bound),
        optimal=bool(move.optimal),
        repeatable=bool(move.repeatable),
        prefix_bounds=tuple(map(_as_bound, move.prefix_bounds)),
    )


def _as_node_pairs(edges: Any) -> Ints:
    needed = "illegal move: attack must return pairs of node numbers, such as rows of removable"
    try:
        array = np.asarray(list(edges) if isinstance(edges, Iterator | Set) else edges)
    except ValueError as error:
        raise PlayerError(f"{needed}, not rows of unequal length.") from error
    if array.ndim and not len(array):
        return np.zeros((0, 2), dtype=np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        found = f"an array of {array.dtype} in the shape {array.shape}" if array.ndim else edges
        raise PlayerError(f"{needed}, not {found}.")
    return np.sort(array.astype(np.int64), axis=1)


def _among(pairs: Ints, sorted_pairs: Ints) -> Bools:
    starts, stops = (
        np.searchsorted(sorted_pairs[:, 0], pairs[:, 0], side) for side in ("left", "right")
    )
    rows = zip(pairs[:, 1], starts, stops, strict=True)
    return np.array([v in sorted_pairs[start:stop, 1] for v, start, stop in rows], dtype=bool)


def _as_bound(value: Any) -> float:
    if not (isinstance(value, Real) and isfinite(value)):
        raise PlayerError(f"a bound must be a finite number, not {value!r}.")
    return float(value)
