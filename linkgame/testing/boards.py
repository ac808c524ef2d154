"""Invented boards that are small enough to try every attack on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from linkgame.graph import Bools, Floats, Graph, Ints, as_pairs, read_only
from linkgame.testing.graphs import contents

PLAIN, RULES, DISCONNECTED = "plain", "rules", "disconnected"

_NODES = 8
_WEB = "02 03 04 12 13 14 15 23 36 46 47 57"
_CIRCLE = "03 13 23 04 14 15 25 34 36 57 67"
_SCATTERED = "02 03 12 13 23 45 46"


@dataclass(frozen=True, eq=False)
class SmallBoard:
    title: str
    setting: str
    graph: Graph
    targets: Ints
    weights: Floats
    links: Bools
    removable: Ints

    def contents(self) -> list[object]:
        arrays = (self.targets, self.weights, self.links, self.removable)
        return [*contents(self.graph), *(array.tolist() for array in arrays)]


def small_boards() -> list[SmallBoard]:
    """One target, weighted targets that share ends, and a group, in each setting."""
    return [
        _board("one target", PLAIN, _WEB, "01"),
        _board("weighted targets", PLAIN, _WEB, "01 05 24 34", weights=[1, 0.5, 3, 1]),
        _board("a group", PLAIN, _CIRCLE, _group("012"), links=[True, False, True]),
        _board("one target, under rules", RULES, _WEB, "01", protected="02 12 03 14 57"),
        _board("weighted targets, under rules", RULES, _WEB, "01 34", [2, 1], "13 04 14 36 23"),
        _board("a group, under rules", RULES, _CIRCLE, _group("012"), protected="03 13 25 67"),
        _board("one target, with every edge protected", RULES, _WEB, "01", protected=_WEB),
        _board("one target at an isolated node", DISCONNECTED, _SCATTERED, "07"),
        _board("a group across components", DISCONNECTED, _SCATTERED, _group("0157")),
    ]


def _board(
    title: str,
    setting: str,
    edges: str,
    targets: str,
    weights: Sequence[float] = (1,),
    protected: str = "",
    links: Sequence[bool] = (True,),
) -> SmallBoard:
    graph, pairs = Graph(_pairs(edges), _NODES), _pairs(targets)
    return SmallBoard(
        title,
        setting,
        graph,
        read_only(pairs),
        read_only(np.resize(np.array(weights, dtype=float), len(pairs))),
        read_only(np.resize(links, len(pairs))),
        graph.without(_pairs(protected)).edges,
    )


def _pairs(text: str) -> Ints:
    """Each word is a pair, and each of its digits a node."""
    return as_pairs([[int(digit) for digit in word] for word in text.split()]).copy()


def _group(members: str) -> str:
    return " ".join(map("".join, combinations(members, 2)))
