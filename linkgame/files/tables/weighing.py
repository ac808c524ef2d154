"""Decide how a table is read."""

from dataclasses import replace

from linkgame.files.formats import edgelist, matrix
from linkgame.files.listing import Listing, Source
from linkgame.files.options import wanted_format
from linkgame.files.tables.grid import is_matrix
from linkgame.files.tables.table import Table


def list_table(table: Table, source: Source) -> tuple[Listing, str]:
    """The edges that a table holds, and the name of its layout."""
    if source.options.header is None:
        source = replace(source, options=replace(source.options, header=table.has_header))
    shape = wanted_format(source.options.format)
    if shape not in ("edgelist", "matrix"):
        shape = "matrix" if not source.options.columns and is_matrix(table) else "edgelist"
    return (matrix if shape == "matrix" else edgelist).read(table, source), shape
