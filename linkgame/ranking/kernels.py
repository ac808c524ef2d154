"""The loops over wedges that Numba compiles. Importing this module needs the `fast` extra.

Each row is summed into a dense array and counted at once, so no sparse product is stored. The
terms are added in the same order as in SciPy's product, so the sums are equal to the last bit.
Node numbers are unsigned, which saves Numba a test for negative indices.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


class Rows(NamedTuple):
    """A block of rows, with the CSR arrays of the graph and of the excluded pairs."""

    nodes: Array
    turn: Array
    """As in `Block`, but empty in place of None."""
    starts: Array
    neighbors: Array
    excluded_starts: Array
    excluded: Array


@_compiled
def _sum_row(rows: Rows, u: int, values: Array, sums: Array, reached: Array) -> np.int64:
    """Add to `sums[v]` the values of the common neighbours of u and v, if the pair counts.

    Each such v is listed in `reached`, perhaps more than once. Returns the length of that list.
    """
    starts, neighbors, turn = rows.starts, rows.neighbors, rows.turn
    count, one = np.uint64(0), np.uint64(1)
    for center in neighbors[starts[u] : starts[u + 1]]:
        value = values[center]
        if value == 0:
            continue
        first, stop = np.uint64(starts[center]), np.uint64(starts[center + 1])
        if len(turn):
            for place in range(first, stop):
                v = neighbors[place]
                reached[count] = v
                count += np.uint64(sums[v] == 0)  # A branch here would often be mispredicted.
                sums[v] += value
        else:
            while neighbors[stop - one] > u:  # The sorted list holds u, so this ends.
                v = neighbors[stop - one]
                reached[count] = v
                count += np.uint64(sums[v] == 0)
                sums[v] += value
                stop -= one
    for v in rows.excluded[rows.excluded_starts[u] : rows.excluded_starts[u + 1]]:
        sums[v] = 0
    if len(turn):
        for v in reached[:count]:
            if turn[v] <= turn[u]:
                sums[v] = 0
    return np.int64(count)


@_compiled
def _bin(score: float, cuts: Array, table: Array, dropped_bits: int) -> int:
    """`Bins.place` for one score."""
    bucket: int = np.float64(score).view(np.int64) >> dropped_bits  # type: ignore[assignment]
    place: int = table[np.uint64(min(max(bucket, 0), len(table) - 1))]
    if place < 0:
        place = ~place
        while place + 8 < len(cuts) and cuts[place + 8] <= score:
            place += 8
        while place < len(cuts) and cuts[place] <= score:
            place += 1
    return place


@_compiled
def tally_sums(
    rows: Rows, weights: Array, reach: Array, cuts: Array, table: Array, bits: int, pairs: int
) -> tuple[Array, Array, Array]:
    """`Block.tally` for a block of at most so many `pairs`."""
    tally = np.zeros(len(cuts) + 1, np.int64)
    sums, rises = np.zeros(len(weights)), np.zeros(len(weights))
    reached = np.empty(len(rows.neighbors) + 1, rows.neighbors.dtype)
    rising = np.empty_like(reached)
    near, near_scores, found = np.empty((pairs, 2), rows.neighbors.dtype), np.empty(pairs), 0
    for u in rows.nodes:
        count = _sum_row(rows, u, weights, sums, reached)
        for v in rising[: _sum_row(rows, u, reach, rises, rising) if len(reach) else 0]:
            score, rise, rises[v] = sums[v], rises[v], 0
            if rise and _bin(score + rise, cuts, table, bits) != _bin(score, cuts, table, bits):
                near[found, 0], near[found, 1], near_scores[found] = u, v, score
                found += 1
        for v in reached[:count]:
            if sums[v]:
                tally[_bin(sums[v], cuts, table, bits)] += 1
                sums[v] = 0
    return tally[:-1], near[:found], near_scores[:found]


@_compiled
def count_profiles(rows: Rows, degrees: Array, offsets: Array, pairs: int) -> Array:
    """Rows of (degree of u, key, number of pairs), where the key is `offsets[v]` + c."""
    ones, sums = np.ones(len(degrees), np.uint32), np.zeros(len(degrees), np.uint32)
    reached = np.empty(len(rows.neighbors) + 1, rows.neighbors.dtype)
    counts = np.zeros(np.int64(offsets.max()) + degrees.max() + 1, np.int64)
    keys, used = np.empty(len(counts) + 1, np.int64), 0
    profiles, found = np.empty((pairs, 3), np.int64), 0
    for place, u in enumerate(rows.nodes):
        for v in reached[: _sum_row(rows, u, ones, sums, reached)]:
            if sums[v]:
                key = offsets[v] + sums[v]
                keys[used] = key
                used += counts[key] == 0
                counts[key] += 1
                sums[v] = 0
        if place + 1 == len(rows.nodes) or degrees[rows.nodes[place + 1]] != degrees[u]:
            for key in keys[:used]:
                profiles[found, 0], profiles[found, 1] = degrees[u], key
                profiles[found, 2], counts[key] = counts[key], 0
                found += 1
            used = 0
    return profiles[:found]
