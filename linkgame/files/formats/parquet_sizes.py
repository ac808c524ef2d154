"""Find how large a Parquet file's pages really are, before pyarrow unpacks them.

pyarrow trusts the size in each page's header and does not show it, and its Python view of the
footer can abort the process on a damaged file. Both are records in Thrift's compact protocol.
"""

import io
from typing import Any

from linkgame.files import limits

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
# Fields, as their number and type in parquet.thrift.
_ROW_GROUPS, _COLUMNS, _COLUMN_DATA = (4, _LIST), (1, _LIST), (3, _STRUCT)
_VALUES, _CHUNK_SIZE = (5, _I64), (7, _I64)
_FIRST_PAGE, _DICTIONARY_PAGE = (9, _I64), (11, _I64)
_UNPACKED_SIZE, _PACKED_SIZE = (2, _I32), (3, _I32)


def largest_page(data: bytes) -> int:
    """The bytes in the largest page. All pages together must keep to the limit on unpacking."""
    stream = io.BytesIO(data)
    stream.seek(len(data) - 8 - int.from_bytes(data[-8:-4], "little"))
    groups = _value(stream, _STRUCT, 0)[_ROW_GROUPS]
    largest, total, unread = 1, 0, len(data)
    for chunk in (column[_COLUMN_DATA] for group in groups for column in group[_COLUMNS]):
        if not chunk[_VALUES]:
            continue
        start = stream.seek(min(chunk[_FIRST_PAGE], chunk.get(_DICTIONARY_PAGE) or len(data)))
        while stream.tell() < start + chunk[_CHUNK_SIZE]:
            header = _value(stream, _STRUCT, 0)
            stream.seek(header[_PACKED_SIZE], io.SEEK_CUR)
            largest = max(largest, header[_UNPACKED_SIZE], header[_PACKED_SIZE])
            limits.check_expansion(total := total + header[_UNPACKED_SIZE], len(data))
        if (unread := unread - (stream.tell() - start)) < 0:
            raise ValueError("its columns overlap")
    return largest


def _value(stream: io.BytesIO, kind: int, depth: int) -> Any:
    """Integers lose their signs, and texts and floats are skipped."""
    limits.check_nesting(depth)
    if kind in (_I16, _I32, _I64):
        return _varint(stream) // 2
    if kind == _STRUCT:
        fields, number = {}, 0
        while byte := _byte(stream):
            step, kind = divmod(byte, 16)
            number = number + step if step else _varint(stream) // 2
            if kind not in (_TRUE, _FALSE):
                fields[number, kind] = _value(stream, kind, depth + 1)
        return fields
    if kind in (_LIST, _SET):
        size, kind = divmod(_byte(stream), 16)
        return [
            _value(stream, kind, depth + 1) for _ in range(_varint(stream) if size == 15 else size)
        ]
    if kind in (_TRUE, _FALSE, _BYTE, _DOUBLE):
        return [_byte(stream) for _ in range(8 if kind == _DOUBLE else 1)]
    if kind == _BINARY:
        return stream.seek(_varint(stream), io.SEEK_CUR)
    raise ValueError("a record has a field of an unknown type")


def _varint(stream: io.BytesIO) -> int:
    value = 0
    for shift in range(0, 70, 7):
        more, bits = divmod(_byte(stream), 128)
        value |= bits << shift
        if not more:
            break
    return value


def _byte(stream: io.BytesIO) -> int:
    if not (byte := stream.read(1)):
        raise EOFError("a record is incomplete")
    return byte[0]
