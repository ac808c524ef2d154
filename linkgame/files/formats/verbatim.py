"""The edge lists that linkgame writes when a plain CSV would not read back as the same network.

To every other program they are ordinary CSV. The odd quoting of the header tells linkgame to take
each name exactly as it stands: with its control characters, and whatever it looks like.
"""

import re

import numpy as np

from linkgame.files.labels import unguarded
from linkgame.files.listing import Listing

HEADER = '"Source",Target\n'
_ROW = re.compile(r'"((?:[^"]++|"")++)","((?:[^"]++|"")++)"\n')


def read(data: bytes) -> Listing | None:
    """None if the file is not, or is no longer, exactly as it was written."""
    if not data.startswith(HEADER.encode()):
        return None
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return None
    names, at = list[str](), len(HEADER)
    while row := _ROW.match(text, at):
        names += (unguarded(name.replace('""', '"')) for name in row.groups())
        at = row.end()
    return Listing(names, np.arange(len(names)).reshape(-1, 2)) if at == len(text) else None
