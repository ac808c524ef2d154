"""MATLAB files of versions 5 to 7.2: tagged elements, some of them compressed.

SciPy's reader unpacks without limit, and a wrong tag can crash the interpreter inside it.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.arrays import checked, list_variables
from linkgame.files.listing import Listing, Source
from linkgame.files.unpacking import damage_reported

_HEADER = 128
_CHUNK = 1 << 14
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_STRUCT, _SPARSE, _DENSE = 2, 5, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200


def read(source: Source) -> Listing:
    return list_variables(variables(source), 1, source)


def variables(source: Source) -> dict[str, Any]:
    data = source.data
    if b"\2" in data[124:126]:
        raise InputError("MATLAB 7.3 files cannot be read. Save it again with `save(…, '-v7')`.")
    order = "<" if data[126:128] == b"IM" else ">"
    with damage_reported("MATLAB"):
        return {
            name: matrix
            for content in _top_level(memoryview(data)[_HEADER:], order)
            for name, matrix in _matrices(content, order, [])
            if name
        }


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes share a word with their tag.
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
            size = 0
        elif at + 8 + size > len(data) or not kind:
            raise EOFError("an element is incomplete")
        else:
            yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _top_level(data: memoryview, order: str) -> Iterator[memoryview]:
    packed = unpacked = 0
    for kind, content in _elements(data, order):
        if kind == _COMPRESSED:
            stream, whole = zlib.decompressobj(), bytearray()
            for start in range(0, len(content), _CHUNK):
                whole += stream.decompress(content[start : start + _CHUNK])
                limits.check_expansion(unpacked + len(whole), packed + start + _CHUNK)
            packed, unpacked = packed + len(content), unpacked + len(whole)
            kind, content = next(_elements(memoryview(whole), order))
        if kind == _MATRIX:
            yield content


def _matrices(content: memoryview, order: str, path: list[str]) -> Iterator[tuple[str, Any]]:
    """The real matrices in a variable, with names such as `Problem.A` for a struct's fields."""
    limits.check_nesting(len(path))
    if not content:
        return
    parts = _elements(content, order)

    def numbers() -> Any:
        kind, raw = next(parts)
        return np.frombuffer(raw, order + _NUMBERS[kind])

    flags = int(numbers()[0])
    kind = flags & 0xFF
    if flags & _COMPLEX or kind not in (_STRUCT, _SPARSE, *_DENSE):
        return
    shape = tuple(numbers().tolist())
    name = bytes(next(parts)[1]).decode("latin-1")
    path = path or [name]
    if kind in _DENSE:
        yield ".".join(path), numbers().reshape(shape, order="F")
    elif kind == _SPARSE:
        rows, starts = numbers().astype(np.int64), numbers().astype(np.int64)
        rows = rows[: starts[-1]]
        values = np.ones(len(rows)) if flags & _LOGICAL else numbers()[: len(rows)].astype(float)
        matrix = sparse.csc_array((values, rows, starts), shape=shape)
        yield ".".join(path), checked(matrix)
    elif shape == (1, 1):
        length, fields = int(numbers()[0]), bytes(next(parts)[1])
        for start, (_, field) in zip(range(0, len(fields), length or 1), parts, strict=True):
            field_name = fields[start : start + length].rstrip(b"\0").decode("latin-1")
            yield from _matrices(field, order, [*path, field_name])
