"""Limits on the size of an input file. docs/network-files.md states the same numbers."""

from linkgame.errors import InputError

MOST_BYTES = 2_000_000_000  # so that a position in a file fits 32 bits
MOST_CELLS = 250_000_000
MOST_COLUMNS = 1_000_000
MOST_NODES = 50_000_000
MOST_UNMENTIONED_NODES = 1_000_000
MOST_LAYERS = 1000
MOST_NESTING = 100
MOST_DTD_CHARACTERS = 1000
MOST_TAG_BYTES = 10_000_000
MOST_EXPANSION = 200
FREELY_UNPACKED_BYTES = 32_000_000
BYTES_PER_CELL = 8  # the unpacked size of a cell in a workbook, an array or a Parquet file


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the content is larger than the limit of {MOST_BYTES / 1e9:g} GB.")


def check_expansion(unpacked: int, packed: int) -> None:
    check_size(unpacked)
    if unpacked > max(FREELY_UNPACKED_BYTES, MOST_EXPANSION * packed):
        raise InputError(
            f"the file unpacks to more than {MOST_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it first or save it without compression."
        )


def check_cells(count: int, packed: int) -> None:
    check_count(count, MOST_CELLS, "cells")
    check_expansion(count * BYTES_PER_CELL, packed)


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"{count:,} {things} are more than the limit of {most:,}.")


def check_declared_nodes(count: int, room: int) -> None:
    """Refuse a declared number of nodes far above `room`, the most that the file could list."""
    check_count(count, MOST_NODES, "nodes")
    if count > room + MOST_UNMENTIONED_NODES:
        raise InputError(
            f"{count:,} nodes are declared, but few are mentioned. The limit is "
            f"{MOST_UNMENTIONED_NODES:,} nodes that exist only as a count."
        )


def check_nesting(depth: int) -> None:
    if depth > MOST_NESTING:
        raise InputError(f"the content is nested deeper than the limit of {MOST_NESTING} levels.")
