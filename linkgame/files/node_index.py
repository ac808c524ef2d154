"""Formats that declare nodes by id, and whose edges refer to those ids."""

import sys
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from linkgame.errors import InputError, suggestion
from linkgame.files.labels import node_label
from linkgame.files.listing import Listing, Source, marked_sides
from linkgame.files.tables.numbers import number
from linkgame.files.wording import counted, quoted, some

_NAME_KEYS = ("label", "name")

Value = TypeVar("Value")


class NodeIndex:
    """Collects nodes and edges in any order. Pass their attributes through `any_case` first."""

    def __init__(self, source: Source) -> None:
        self.directed = False
        self._source = source
        self._positions: dict[str, int] = {}
        self._declared: dict[str, tuple[str, ...]] = {}
        self._groups: set[str] = set()
        self._sides: dict[str, object] = {}
        self._repeats = 0
        self._ends, self._weights = array("q"), array("d")
        self._edge_keys: set[str] = set()
        weight = source.options.weight
        keys = ["weight", "value"] if weight is None else [str(weight), str(weight).lower()]
        self._weight_keys = [] if source.options.unweighted else keys
        self._default_names: dict[str, str] = {}
        self._default_weights: dict[str, float] = {}

    def set_defaults(self, kind: str, values: Mapping[str, str]) -> None:
        """The values that hold for each "node" or "edge" that does not give its own."""
        for key, value in any_case(values).items():
            if kind == "node":
                self._default_names[key] = node_text(value)
            elif kind == "edge":
                self._default_weights[key] = edge_weight(value)
                self._edge_keys.add(key)

    def add_node(
        self, key: object, attributes: Mapping[str, object], *, group: bool = False
    ) -> None:
        node = node_text(key)
        if not node:
            raise InputError(f"node number {len(self._declared) + 1} has no id.")
        names = tuple(
            node_text(attributes[kind]) if kind in attributes else self._default_names.get(kind, "")
            for kind in _NAME_KEYS
        )
        self._repeats += node in self._declared
        if self._declared.setdefault(node, names) != names:
            raise InputError(f"two different nodes have the id {quoted(node)}. Give each its own.")
        if "bipartite" in attributes:
            self._sides[node] = attributes["bipartite"]
        if group:
            self._groups.add(node)

    def add_edge(self, source: object, target: object, attributes: Mapping[str, object]) -> None:
        for given in (source, target):
            is_known = type(given) is str and given in self._positions
            if not (end := str(given) if is_known else node_text(given)):
                raise InputError(
                    f"edge number {len(self._weights) + 1} lacks a source or a target."
                )
            self._ends.append(self._positions.setdefault(end, len(self._positions)))
        self._edge_keys.update(attributes)
        self._weights.append(self._weight(attributes))

    def _weight(self, attributes: Mapping[str, object]) -> float:
        for key in self._weight_keys:
            if key in attributes:
                return edge_weight(attributes[key])
            if key in self._default_weights:
                return self._default_weights[key]
        return 1

    def listing(self) -> Listing:
        notices, weight = self._source.notices, self._source.options.weight
        if (
            weight is not None
            and self._weight_keys
            and self._edge_keys.isdisjoint(self._weight_keys)
        ):
            hint = suggestion(str(weight), sorted({key.lower() for key in self._edge_keys}))
            raise InputError(f"no edge has the attribute {weight!r} for a weight.{hint}")
        if self._repeats:
            notices.append(f"Merged {counted(self._repeats, 'repeated declaration')} of a node.")
        if self._declared and (unknown := [i for i in self._positions if i not in self._declared]):
            if len(unknown) == len(self._positions):
                raise InputError(
                    f"edges join {some(unknown, 3)}, but the ids of the nodes are "
                    f"{some(list(self._declared), 3)}. An edge must refer to nodes by id."
                )
            notices.append(
                f"Added {counted(len(unknown), 'node')} that edges name but the file does not "
                f"declare: {some(unknown)}."
            )
        if frames := self._groups - self._positions.keys():
            notices.append(f"Left out {counted(len(frames), 'group')} that only held other nodes.")
        ids = [node for node in self._positions | self._declared if node not in frames]
        unnamed = ("",) * len(_NAME_KEYS)
        candidates = zip(*(self._declared.get(node, unnamed) for node in ids), strict=True)
        names = known_names(ids, list(candidates), notices)
        ends = np.frombuffer(self._ends, np.int64).reshape(-1, 2)
        weights = np.frombuffer(self._weights)
        sides = marked_sides(map(self._sides.get, ids)) if self._sides else None
        return Listing(names, ends, weights, "arcs" if self.directed else "edges", sides)


def any_case(attributes: Mapping[str, Value]) -> dict[str, Value]:
    """The attributes under their own names, and in lower case where that name is free.

    >>> any_case({"Label": "Ana", "id": 1, "ID": 2})
    {'id': 1, 'label': 'Ana', 'Label': 'Ana', 'ID': 2}
    """
    folded = {_lower_case(key): attributes[key] for key in reversed(list(attributes))}
    return folded | dict(attributes)


@lru_cache(maxsize=4096)  # A file can declare a very long name once and use it for every edge.
def _lower_case(key: str) -> str:
    return sys.intern(key.strip().lower())


def edge_weight(value: object) -> float:
    """1 for an edge without a weight, and NaN for one whose weight is not a number."""
    if type(value) is float:
        return value
    return number(text) if (text := node_text(value)) else 1


def known_names(
    ids: list[str], candidates: Sequence[Sequence[str]], notices: list[str]
) -> list[str]:
    """The label of each node: its name if that is unique, and otherwise its id.

    Each candidate is a list with a name or "" for each node. The one with most names is used.
    """
    offered = [names for names in candidates if any(names) and list(names) != ids]
    if not offered:
        return ids
    names = max(offered, key=lambda names: len(set(names) - {""}))
    counts = Counter(names)
    chosen = [name if name and counts[name] == 1 else "" for name in names]
    if not (lacking := chosen.count("")):
        return chosen
    shared = [name for name, count in counts.items() if name and count > 1]
    reason = f"share a name ({some(shared)})" if shared else "have no name"
    reason += " or have none" * bool(shared and counts[""])
    mixed = [name or node for name, node in zip(chosen, ids, strict=True)]
    if 2 * lacking > len(ids) or len(set(mixed)) < len(ids):
        notices.append(f"All nodes go by their ids, since {lacking:,} of {len(ids):,} {reason}.")
        return ids
    by_id = [node for name, node in zip(chosen, ids, strict=True) if not name]
    notices.append(f"Nodes that {reason} go by their ids ({lacking:,} in all): {some(by_id)}.")
    return mixed


def node_text(value: object) -> str:
    """An id or a name as text, or "" if it is missing."""
    if value is None or isinstance(value, dict):
        return ""
    return node_label(tuple(value) if isinstance(value, list) else value)
