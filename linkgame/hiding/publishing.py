"""The network files that may be published."""

from linkgame.files import induced_subgraph, network_files
from linkgame.graph import Graph


def files_to_publish(original: Graph, published: Graph) -> tuple[dict[str, bytes], list[str]]:
    """The files, and notices about them. `original` is the network with the links.

    A node that has lost all its edges is left out, since it would point at a link. The writer
    sorts nodes and edges by name and adds no comment, so nothing else shows what is missing.
    """
    is_shown = (published.degrees > 0) | (original.degrees == 0)
    files, notices = network_files(induced_subgraph(published, is_shown), "attacked")
    return files, [
        *notices,
        f"{' and '.join(files)} hold the network without the links and the dropped edges. "
        "Publish only those, under other file names. Every other file in the folder names the "
        "links.",
    ]
