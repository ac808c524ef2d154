"""The text that names a node."""

import re
from collections.abc import Hashable, Sequence
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

_ROW_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")


def node_label(node: Hashable) -> str:
    """The name by which a node is known, whichever file or program it came from.

    >>> node_label(" Zoe\\u0308 "), node_label(np.int64(7)), node_label(7.0), node_label("007")
    ('Zoë', '7', '7', '007')
    """
    return normalize("NFC", (node if type(node) is str else str(_plain(node))).strip())


def label_numbers(labels: Sequence[str]) -> NDArray[np.int64] | None:
    """The labels as numbers, if each is a whole number from 0 with no leading zero."""
    if not all(_ROW_NUMBER.fullmatch(str(label)) for label in labels):
        return None
    return np.array(list(map(int, labels)), dtype=np.int64)


def _plain(node: object) -> object:
    if isinstance(node, np.generic):
        node = node.item()
    if isinstance(node, float) and node.is_integer():
        return int(node)
    if isinstance(node, tuple):
        return tuple(map(_plain, node))
    return node
