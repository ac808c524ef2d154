"""GEXF, Gephi's own format."""

import sys

from linkgame.files.listing import Listing, Source
from linkgame.files.markup import elements
from linkgame.files.node_index import NodeIndex, any_case

_TAGS = {"attribute", "default", "attvalue", "node", "edge", "graph"}


def read(source: Source) -> Listing:
    index, titles = NodeIndex(source), dict[tuple[str, str], str]()
    for element in elements(source.data, _TAGS):
        get, parent = element.attributes.get, element.parent
        if element.tag == "default" and parent:
            parent.found["default"] = element.text
        elif element.tag == "attribute" and parent:
            kind = parent.attributes.get("class", "node")
            title = titles[kind, get("id", "")] = sys.intern(get("title", ""))
            if "default" in element.found:
                index.set_defaults(kind, {title: element.found["default"]})
        elif element.tag == "attvalue" and (owner := element.within("node", "edge")):
            key = get("for", get("id", ""))
            title = titles.get((owner.tag, key), key)
            # A weight that changes over time makes an edge if it is ever other than 0.
            if owner.found.get(title, "0") in ("0", "0.0"):
                owner.found[title] = get("value", "")
        elif element.tag == "node":
            if outer := element.within("node"):
                outer.found[" group"] = "true"
            known = element.attributes | any_case(element.found) | {"label": get("label", "")}
            index.add_node(get("id"), known, group=" group" in known)
        elif element.tag == "edge":
            known = element.attributes | any_case(element.found)
            index.add_edge(get("source"), get("target"), known)
            graph = element.within("graph")
            direction = get("type") or (graph and graph.attributes.get("defaultedgetype"))
            index.directed |= direction == "directed"
        elif element.tag == "graph" and get("mode") == "dynamic":
            source.notices.append("The graph changes over time; edges of all times were read.")
    return index.listing()
