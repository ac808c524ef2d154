"""Users' files: networks in, pairs in, networks out.

A file's bytes are unpacked and decoded, its content picks a reader from `formats`, the reader
gives a `Listing` of what the file says, and `cleaning` makes every listing a `Network`.
"""

from linkgame.files.cleaning import Network
from linkgame.files.labels import node_label, spreadsheet_text
from linkgame.files.objects import from_matrix, from_networkx, from_object
from linkgame.files.options import FORMATS, ReadOptions
from linkgame.files.pairs import PairOptions, PairRow, Pairs, read_pairs
from linkgame.files.reading import read_network, read_text
from linkgame.files.writing import network_files, write_network

__all__ = [
    "FORMATS",
    "Network",
    "PairOptions",
    "PairRow",
    "Pairs",
    "ReadOptions",
    "from_matrix",
    "from_networkx",
    "from_object",
    "network_files",
    "node_label",
    "read_network",
    "read_pairs",
    "read_text",
    "spreadsheet_text",
    "write_network",
]
