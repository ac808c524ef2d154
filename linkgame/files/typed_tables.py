"""Turn columns of typed values into the table of text that the same rows in a file would be.

pandas, polars and pyarrow are recognised by what their objects can do, and are never imported.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from linkgame.errors import InputError
from linkgame.files import limits
from linkgame.files.labels import node_label
from linkgame.files.listing import Listing, Source, numbered
from linkgame.files.tables import headers
from linkgame.files.tables.grid import WIDEST_EDGE_LIST
from linkgame.files.tables.numbers import is_number, is_whole
from linkgame.files.tables.table import Table, Texts
from linkgame.files.tables.weighing import list_table

Column = tuple[str, Texts]

# Two kinds of value cannot name a node, but do no harm in other columns. They are spelled so that
# `list_cells` can find them: a float that is too large to be exact, and a list or a table.
_ROUNDED = ".0e0"
_COLLECTION = "<collection>"
_LONGEST_FIXED_VALUE = 64


def list_cells(table: Table, source: Source) -> tuple[Listing, str]:
    """Read a table of typed values, and refuse the values that cannot name a node."""
    advice = (
        "A cell that holds a list or a table is not a node. Give a DataFrame itself, with one pair "
        "of nodes in each row, as `frame.explode(column)` makes."
    )
    try:
        listing, layout = list_table(table, source)
    except InputError as error:
        if not any(_COLLECTION in row for row in table.head.values()):
            raise
        raise InputError(f"{error} {advice}") from None
    if any(name.endswith(_COLLECTION) for name in listing.names):
        raise InputError(f"the rows are not pairs. {advice}")
    if rounded := next((name for name in listing.names if name.endswith(_ROUNDED)), None):
        raise InputError(
            f"the id {rounded.removesuffix(_ROUNDED)} is stored as a float, which cannot hold so "
            "many digits, so different nodes may have become one. Load the ids as integers or text."
        )
    return listing, layout


def cell_text(value: Any) -> str:
    """A value as the text that a file would hold. A missing value is blank.

    >>> [cell_text(value) for value in (7.0, " Ana", None, float("nan"), b"Bo", (0, 1))]
    ['7', 'Ana', '', '', 'Bo', '(0, 1)']
    """
    if type(value) is int:
        return str(value)
    if isinstance(value, float | np.floating):
        exact = 2.0**53 if isinstance(value, float) else 2.0 ** (np.finfo(type(value)).nmant + 1)
        if exact < abs(float(value)) < np.inf:
            return f"{int(value)}{_ROUNDED}"
        return "" if value != value else node_label(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        return cell_text(value.item())  # one element of a tensor
    if isinstance(value, Iterable) and not isinstance(value, Hashable):
        return _COLLECTION
    try:
        return node_label(value.decode() if isinstance(value, bytes) else value).encode().decode()
    except UnicodeError:
        raise InputError(f"the name {value!a:.60} is not valid Unicode.") from None


def texts(values: Iterable[Any]) -> Texts:
    """The text of each value in one column."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biufUS":
        distinct, codes = np.unique(values, return_inverse=True)
        listed = distinct if values.dtype.kind == "f" else distinct.tolist()
        return Texts(list(map(cell_text, listed)), codes)
    places: dict[str, int] = {}
    numbers = [places.setdefault(cell_text(value), len(places)) for value in values]
    return Texts(list(places), np.array(numbers, np.int64))


def array_table(array: Any) -> Table:
    limits.check_count(array.size, limits.MOST_CELLS, "cells")
    limits.check_count(array.shape[1], limits.MOST_COLUMNS, "columns")
    return Table.from_columns([texts(column) for column in array.T])


def is_plain(kind: Any) -> bool:
    """Whether a pyarrow type holds one short value or one text, not a list or a record."""
    kind = getattr(kind, "storage_type", kind)
    is_fixed = str(kind).startswith("fixed_size_binary")
    return not kind.num_fields and not (is_fixed and kind.byte_width > _LONGEST_FIXED_VALUE)


def arrow_texts(column: Any) -> Texts:
    if str(column.type) not in ("string", "large_string"):
        is_numeric = str(column.type).startswith(("int", "uint", "float", "double"))
        is_complete = is_numeric and not column.null_count
        return texts(column.to_numpy() if is_complete else column.to_pylist())
    coded = column.fill_null("").combine_chunks().dictionary_encode()
    return Texts(list(map(node_label, coded.dictionary.to_pylist())), coded.indices.to_numpy())


def frame_table(frame: Any) -> Table | None:
    """The cells of a DataFrame, an Arrow table or a NumPy record array. None for anything else."""
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        return _pandas_table(frame)
    if hasattr(frame, "get_columns"):
        columns = [
            (c.name, texts(c.to_list() if c.null_count() or c.dtype.is_nested() else c.to_numpy()))
            for c in frame.get_columns()
        ]
    elif hasattr(frame, "column_names") and hasattr(frame, "itercolumns"):
        columns = list(zip(frame.column_names, map(arrow_texts, frame.itercolumns()), strict=True))
    elif isinstance(frame, np.ndarray) and frame.dtype.names and frame.ndim == 1:
        columns = [(name, texts(frame[name])) for name in frame.dtype.names]
    else:
        return None
    return with_index([], columns)


def _pandas_table(frame: Any) -> Table:
    def name_ends(labels: Iterable[Any]) -> bool:
        return bool(headers.endpoint_columns(list(map(cell_text, labels)), plain_only=True))

    # The index of a pivot table is named after its rows, and is not a column of an edge list.
    is_pivoted = frame.columns.name is not None and frame.index.nlevels == 1
    if is_pivoted and name_ends([frame.index.name, frame.columns.name]):
        return _pandas_table(frame.unstack().dropna().to_frame("weight"))
    if len(frame) <= WIDEST_EDGE_LIST and name_ends(frame.index) and not name_ends(frame.columns):
        return _pandas_table(frame.T)
    index = [
        ("" if is_pivoted else cell_text(name), _pandas_texts(frame.index.get_level_values(i)))
        for i, name in enumerate(frame.index.names)
    ]
    return with_index(index, [(cell_text(k), _pandas_texts(v)) for k, v in frame.items()])


def _pandas_texts(column: Any) -> Texts:
    # Other types go value by value: pandas would make floats of integers beside a missing value.
    return texts(column.to_numpy() if isinstance(column.dtype, np.dtype) else column.tolist())


def with_index(index: Sequence[Column], columns: Sequence[Column]) -> Table:
    """The table as pandas would save it, without its default numbers for rows and columns."""
    names = [name for name, _ in columns]
    if len(index) == 1 and not index[0][0] and _only_numbers_rows(index[0][1], columns):
        index = []
    is_numbered = names in (numbered(len(names), 0), [f"column_{i}" for i in range(len(names))])
    has_header = not is_numbered or len(index) == 1 or any(name for name, _ in index)
    every = [*index, *columns]
    return Table.from_columns(
        [cells for _, cells in every], [name for name, _ in every] if has_header else None
    )


def _only_numbers_rows(index: Texts, columns: Sequence[Column]) -> bool:
    """Whether an index only numbers the rows, and does not name the rows of a matrix."""
    if headers.endpoint_columns([name for name, _ in columns], plain_only=True):
        return True
    if not all(map(is_whole, index.values)):
        return False
    values = (value for _, cells in columns for value in cells.values if value)
    if len(columns) > WIDEST_EDGE_LIST:
        return not all(map(is_number, values))
    return len(columns) < 3 or not all(value in ("0", "1", "True", "False") for value in values)
