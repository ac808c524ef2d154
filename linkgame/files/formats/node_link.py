"""Node-link JSON, as d3, networkx, Cytoscape, Gephi and vis.js write it."""

import json
import re
from collections.abc import Set
from typing import Any

import numpy as np

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.listing import Listing, Source, numbered
from linkgame.files.node_index import NodeIndex, any_case, node_text
from linkgame.files.tables.numbers import is_whole
from linkgame.files.wording import quoted

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')
_REMARKS = re.compile(rb"(\s*+//.*+)++")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_EDGE_KEYS = ("links", "edges", "adjacency")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))

Record = dict[str, Any]


def read(source: Source) -> Listing:
    return list_document(_parse(source.data), source)


def list_document(parsed: Any, source: Source) -> Listing:
    document = _graph(parsed)
    nodes = _nodes(document.get("nodes", []))
    edges = _edges(document, nodes)
    index = NodeIndex(source)
    options = document.get("options")
    index.directed = document.get("directed") is True or (
        isinstance(options, dict) and options.get("type") == "directed"
    )
    ends = {end for edge in edges for end in edge[:2]}
    ids = _ids(nodes, ends) or numbered(len(nodes), 0)
    if _are_positions(ends, ids, nodes, source.notices):
        edges = [(ids[int(u)], ids[int(v)], rest) for u, v, rest in edges]
    for key, node in zip(ids, nodes, strict=True):
        index.add_node(key, node)
    for edge in edges:
        index.add_edge(*edge)
    return index.listing()


def _parse(data: bytes) -> Any:
    if remarks := _REMARKS.match(data):
        data = b"\n" * remarks[0].count(b"\n") + data[remarks.end() :]
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    limits.check_nesting(int(steps.cumsum(dtype=np.int32).max(initial=0)))
    try:
        return json.loads(data.decode(), strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is cut off or damaged on line {error.lineno}, column {error.colno} "
            f"({error.msg}). Correct it there, or export it again."
        ) from None
    except ValueError:
        raise InputError("the JSON holds a number too long to read.") from None


def _graph(document: Any) -> Record:
    """The object that holds the edges, which some programs wrap in another."""
    if isinstance(document, list):
        return {"edges": document}
    if isinstance(document, dict):
        record = _flat(document)
        if any(key in record for key in _EDGE_KEYS):
            return record
        for key in ("elements", "graph"):
            if isinstance(record.get(key), dict):
                return record | _graph(record[key])
    raise InputError('the JSON has no "links" or "edges". Export it in node-link form.')


def _flat(record: Record) -> Record:
    """With keys in lower case too, and with the attributes that some programs set apart."""
    flat = any_case({str(key): value for key, value in record.items()})
    for key in ("data", "attributes"):
        if isinstance(flat.get(key), dict):
            flat = _flat(flat[key]) | flat
    return flat


def _nodes(listed: Any) -> list[Record]:
    if isinstance(listed, dict):
        return [(_flat(n) if isinstance(n, dict) else {}) | {"id": k} for k, n in listed.items()]
    return [
        _flat(node) if isinstance(node, dict) else {"id": node} for node in _list(listed, "nodes")
    ]


def _ids(nodes: list[Record], ends: Set[str] = frozenset()) -> list[str] | None:
    """The values by which edges may refer to nodes: the first kind that covers these ends."""
    kinds = []
    for key in ("id", "key", "name", "label"):
        ids = [node_text(node.get(key)) for node in nodes]
        known = set(ids)
        if ids and all(ids) and (key == "id" or len(known) == len(ids)):
            kinds.append((ends <= known, ids))
    return max(kinds, key=lambda kind: kind[0])[1] if kinds else None


def _edges(document: Record, nodes: list[Record]) -> list[tuple[str, str, Record]]:
    key = max((k for k in _EDGE_KEYS if k in document), key=lambda k: bool(document[k]))
    listed = _list(document[key], key)
    if key != "adjacency":
        return [_edge(edge, number) for number, edge in enumerate(listed, 1)]
    if len(listed) != len(nodes):
        raise InputError('"adjacency" must have one list for each of the "nodes".')
    return [
        (name, node_text(other.get("id")), other)
        for name, others in zip((node_text(node.get("id")) for node in nodes), listed, strict=True)
        for other in _nodes(others)
    ]


def _edge(edge: Any, number: int) -> tuple[str, str, Record]:
    if isinstance(edge, list | tuple) and len(edge) in (2, 3):
        extra = edge[2] if edge[2:] else {}
        attributes = _flat(extra) if isinstance(extra, dict) else {"weight": extra}
        return node_text(edge[0]), node_text(edge[1]), attributes
    record = _flat(edge) if isinstance(edge, dict) else {}
    for keys in _END_KEYS:
        if all(key in record for key in keys):
            if not all(key in edge for key in keys) and all(key.title() in edge for key in keys):
                # Beside Source and Target, `source` is an attribute.
                keys = (keys[0].title(), keys[1].title())
            # After a layout, d3 has put the nodes themselves in place of their ids.
            first, second = (
                (_ids([_flat(end)]) or [""])[0] if isinstance(end, dict) else node_text(end)
                for end in map(record.get, keys)
            )
            return first, second, record
    raise InputError(f'edge number {number} has no "source" and "target": {quoted(edge)}.')


def _are_positions(ends: set[str], ids: list[str], nodes: list[Record], notices: list[str]) -> bool:
    """Whether edges point into the list of nodes, as in early d3 and networkx, not at ids."""
    if not nodes or not ends or not all(map(is_whole, ends)):
        return False
    highest = max(map(int, ends))
    has_ids = any(key in nodes[0] for key in ("id", "key"))
    if ends <= set(ids) and (has_ids or highest >= len(nodes)):
        if highest < len(nodes) and ids != numbered(len(nodes), 0):
            notices.append("The ends of edges were taken for ids, not for positions in the list.")
        return False
    if highest >= len(nodes):
        raise InputError(
            f"the ends of the edges, such as {quoted(max(ends - set(ids)))}, are neither all ids "
            f"of nodes nor all positions in their list, from 0 to {len(nodes) - 1}."
        )
    if has_ids:
        notices.append("The ends of edges are not ids, and were taken for positions in the list.")
    return True


def _list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f'"{key}" must be a list, not {quoted(value)}.')
    return list(value)
