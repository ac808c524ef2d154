"""The former home of the node index, until the readers import it from `node_index`."""

from linkgame.files.node_index import NodeIndex as Roster
from linkgame.files.node_index import known_names

__all__ = ["Roster", "known_names"]
