"""GraphML, as Gephi, igraph, networkx, Cytoscape and yEd write it."""

import re
import sys

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.listing import Listing, Source
from linkgame.files.markup import Element, elements
from linkgame.files.node_index import NodeIndex, any_case
from linkgame.files.options import chosen_layers

_TAGS = {"key", "default", "data", "NodeLabel", "node", "edge", "hyperedge", "graph"}


def read(source: Source) -> Listing:
    index, graphs = _gather(source, None)
    if len(chosen := chosen_layers(graphs, source.options.layer)) < len(graphs):
        index, _ = _gather(source, chosen[0])
    return index.listing()


def _gather(source: Source, wanted: int | None) -> tuple[NodeIndex, list[str]]:
    """The nodes and edges of one top-level graph or of all, and the ids of those graphs."""
    index, graphs = NodeIndex(source), list[str]()
    key_names: dict[str, str] = {}
    is_first = source.options.layer != "all"
    for element in elements(source.data, _TAGS):
        tag, get, parent = element.tag, element.attributes.get, element.parent
        if parent is None:
            continue
        if tag == "data":
            key = get("key", "")
            parent.found[key_names.get(key, key)] = element.text
        elif tag == "default":
            parent.found["default"] = element.text
        elif tag == "key":
            name = key_names[get("id", "")] = sys.intern(get("attr.name", get("id", "")))
            for kind in ("node", "edge"):
                if "default" in element.found and get("for", "all") in (kind, "all"):
                    index.set_defaults(kind, {name: element.found["default"]})
        elif tag == "graph":
            if node := element.within("node"):
                node.found[" group"] = "true"
            else:
                graphs.append(get("id") or str(len(graphs) + 1))
                limits.check_count(len(graphs), limits.MOST_LAYERS, "graphs")
        elif tag == "NodeLabel":
            if (node := element.within("node")) and not node.found.get("label"):
                node.found["label"] = " ".join(element.text.split())
        elif len(graphs) == (wanted or 0) or not is_first:
            _add(element, index)
    return index, graphs


def _add(element: Element, index: NodeIndex) -> None:
    get, given = element.attributes.get, any_case(element.found)
    if element.tag == "hyperedge":
        raise InputError("the graph has hyperedges. Export it with plain edges.")
    if element.tag == "node":
        if "id" in given and re.fullmatch(r"n\d+", get("id", "")):
            given.setdefault("name", given["id"])  # igraph numbers nodes anew and keeps the old id.
        index.add_node(get("id"), given, group=" group" in given)
        return
    index.add_edge(get("source"), get("target"), given)
    by_default = element.parent and element.parent.attributes.get("edgedefault") == "directed"
    index.directed |= get("directed", "true" if by_default else "") == "true"
