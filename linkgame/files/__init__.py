"""Read networks and pairs from files and Python objects, and write networks.

A file is unpacked and decoded, and its content selects a reader from `formats` or `tables`. The
reader returns a `Listing` of the edges, and `cleaning` turns that into a `Network`.
"""

from linkgame.files.cleaning import Network
from linkgame.files.components import induced_subgraph
from linkgame.files.labels import node_label, spreadsheet_text
from linkgame.files.objects import from_object
from linkgame.files.options import FORMATS, ReadOptions
from linkgame.files.pairs import PairOptions, PairRow, Pairs, read_pairs
from linkgame.files.reading import read_network, read_text
from linkgame.files.writing import network_files

__all__ = [
    "FORMATS",
    "Network",
    "PairOptions",
    "PairRow",
    "Pairs",
    "ReadOptions",
    "from_object",
    "induced_subgraph",
    "network_files",
    "node_label",
    "read_network",
    "read_pairs",
    "read_text",
    "spreadsheet_text",
]
