"""The text that names a node."""

from collections.abc import Hashable
from unicodedata import normalize

import numpy as np


def node_label(node: Hashable) -> str:
    """The name by which a node is known, whichever file or program it came from.

    >>> node_label(" Zoe\\u0308 "), node_label(np.int64(7)), node_label(7.0), node_label("007")
    ('Zoë', '7', '7', '007')
    """
    return normalize("NFC", (node if type(node) is str else str(_plain(node))).strip())


def _plain(node: object) -> object:
    if isinstance(node, np.generic):
        node = node.item()
    if isinstance(node, float) and node.is_integer():
        return int(node)
    if isinstance(node, tuple):
        return tuple(map(_plain, node))
    return node
