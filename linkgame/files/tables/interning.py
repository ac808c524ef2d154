"""Interning: find cells with equal bytes in array code, so that each name is decoded about once."""

import numpy as np
from numpy.typing import NDArray

from linkgame.graph import Ints

PADDING = b"\n" * 8  # ends the data, so that a whole word can be read at any position
_LONGEST_COMPARED = 64
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def intern_cells(data: bytes, starts: Ints, lengths: Ints) -> Ints:
    """For each cell, the position of one cell that represents those with the same bytes.

    Cells are put in a hash table and then compared exactly. A cell that collides with other
    bytes, or is very long, represents itself. That costs time, but is never wrong.

    >>> intern_cells(b"abxab" + PADDING, np.array([0, 2, 3]), np.array([2, 1, 2])).tolist()
    [2, 1, 2]
    """
    word_at = _words(data)
    words = []
    hashes = np.zeros(len(starts), dtype=np.uint64)
    for offset in range(0, min(lengths.max(initial=0), _LONGEST_COMPARED), 8):
        word = word_at[np.minimum(starts + offset, len(word_at) - 1) if offset else starts]
        word &= _MASKS.take(lengths - offset, mode="clip")
        words.append(word)
        hashes ^= word
        hashes *= _MIXER
        hashes ^= hashes >> np.uint64(32)
    bits = len(starts).bit_length() + 1
    hashes *= _MIXER
    hashes >>= np.uint64(64 - bits)
    slots, own = hashes.view(np.int64), np.arange(len(starts), dtype=np.int32)
    holders = np.empty(1 << bits, dtype=np.int32)
    holders[slots] = own
    representatives = holders.take(slots)
    same = (lengths.take(representatives) == lengths) & (lengths <= _LONGEST_COMPARED)
    for word in words:
        same &= word.take(representatives) == word
    return np.where(same, representatives, own)


def nearly_sorted(data: bytes, starts: Ints, lengths: Ints) -> Ints:
    """The order of cells by their first eight bytes."""
    return np.argsort((_words(data)[starts] & _MASKS.take(lengths, mode="clip")).byteswap())


def _words(data: bytes) -> NDArray[np.uint64]:
    """The eight bytes from each position on, as a number."""
    return np.ndarray(len(data) - 7, dtype="<u8", buffer=data, strides=(1,))
