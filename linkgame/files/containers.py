"""Bring the lists, dicts, views and tensors that hold pairs into a few plain forms."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files.options import ReadOptions, setting, wanted_format
from linkgame.files.tables import headers
from linkgame.files.tables.table import Table
from linkgame.files.typed_tables import cell_text, texts, with_index


def is_collection(value: Any) -> bool:
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return is_iterable and getattr(value, "ndim", 1) != 0


def plain(value: Any) -> Any:
    """A list, dict or DataFrame in place of a networkx view, a pandas Series or a lazy frame."""
    kind = type(value).__name__
    if kind.endswith(("MultiEdgeView", "MultiEdgeDataView")) and getattr(value, "keys", True):
        return [edge[:2] + edge[3:] for edge in value]  # without the keys of parallel edges
    if isinstance(value, Set):  # networkx's views of nodes and edges are mappings too
        return list(value)
    if hasattr(value, "iloc") and value.ndim == 1:
        return _plain_series(value)
    if hasattr(value, "nlevels") or (kind == "Series" and hasattr(value, "to_list")):
        return value.to_list()
    return value.collect() if kind == "LazyFrame" else value


def _plain_series(series: Any) -> Any:
    """The index holds nodes if it has a name, or if the values are lists that cannot be pairs."""
    is_named = series.index.nlevels > 1 or series.index.name is not None
    if not all(map(is_collection, series)):
        return series.to_frame() if is_named else series.tolist()
    is_keyed = is_named or not set(map(len, series)) <= {2, 3}
    return series.to_dict() if is_keyed and series.index.is_unique else series.tolist()


def as_neighbours(rows: Sequence[Any]) -> dict[Any, Any] | None:
    """Rows such as those of `graph.adjacency()` or `dict.items()`, as a dict."""
    if not all(type(row) is tuple and len(row) == 2 for row in rows):
        return None
    if not all(isinstance(k, Hashable) and isinstance(v, list | Set | Mapping) for k, v in rows):
        return None
    return mapping if len(mapping := dict(rows)) == len(rows) > 0 else None


def as_array(value: Any) -> Any:
    """A NumPy or SciPy array, if the value is an array or a tensor of any library. Else None."""
    if sparse.issparse(value):
        return value
    if hasattr(value, "detach") and hasattr(value, "shape") and not hasattr(value, "columns"):
        value = value.detach().cpu()
        if "sparse" in str(getattr(value, "layout", "")):
            entries = value.to_sparse_coo().coalesce()
            places = tuple(as_array(entries.indices()))
            return sparse.coo_array((as_array(entries.values()), places), tuple(value.shape))
        return np.asarray((value.float() if "bfloat" in str(value.dtype) else value).numpy())
    if hasattr(value, "columns") or not hasattr(value, "__array__"):
        return None
    if np.ma.is_masked(value):
        return np.where(value.mask, np.nan, value.data)
    array = np.asarray(value)
    return None if array.dtype.names else array


def rows_table(rows: Sequence[Any], *, any_length: bool = False) -> Table:
    """Pairs, triples, pairs with a dict of attributes, named tuples or dicts."""
    for number, row in enumerate(rows, 1):
        if not is_collection(row):
            raise InputError(f"item {number}, {row!r:.60}, is not a pair of nodes.")
    if rows and all(hasattr(row, "_asdict") for row in rows):
        rows = [row._asdict() for row in rows]
        if len(rows[0]) > 2 and isinstance(rows[0].get("Index"), int):  # DataFrame.itertuples()
            rows = [{k: v for k, v in row.items() if k != "Index"} for row in rows]
    if not all(isinstance(row, Mapping) for row in rows):
        rows = [row if type(row) is tuple else tuple(row) for row in rows]
        if any(len(row) > 2 and isinstance(row[-1], Mapping) for row in rows):
            rows = list(map(_record, rows))
    if rows and isinstance(rows[0], Mapping):
        keys = dict.fromkeys(key for row in rows for key in row)
        return with_index([], [(cell_text(k), texts(row.get(k) for row in rows)) for k in keys])

    lengths = set(map(len, rows))
    if len(lengths) > 1 and not lengths <= {2, 3} and not any_length:
        raise InputError(
            f"the rows have from {min(lengths)} to {max(lengths)} items, so they are not pairs. "
            "If row i lists the neighbours of node i, give `dict(enumerate(rows))`. If each row "
            f"is a node and then its neighbours, set {setting('format', 'adjlist')}."
        )
    if len(lengths) != 1 or len(rows) < max(lengths):
        table = Table.from_rows({i: list(map(cell_text, row)) for i, row in enumerate(rows, 1)})
    else:
        table = Table.from_columns([texts(column) for column in zip(*rows, strict=True)])
    may_be_header = bool(rows) and all(isinstance(cell, str) for cell in rows[0])
    return replace(table, has_header=None if may_be_header else False)


def _record(edge: tuple[Any, ...]) -> dict[Any, Any]:
    if len(edge) < 2:
        raise InputError(f"{edge!r:.60} is not a pair of nodes.")
    attributes = (
        edge[-1] if isinstance(edge[-1], Mapping) else dict(zip(["weight"], edge[2:], strict=False))
    )
    ends = {"source": edge[0], "target": edge[1]}
    return ends | {k: v for k, v in attributes.items() if str(k).lower() not in ends}


def columns_table(mapping: Mapping[Any, Any], options: ReadOptions) -> Table | None:
    """A dict of columns or of records as a table. None if it gives each node's neighbours."""
    wanted, names = wanted_format(options.format), list(map(cell_text, mapping))
    records = list(mapping.values())
    if wanted != "adjlist" and all(isinstance(record, Mapping) for record in records):
        keys = list(map(cell_text, records[0] if records else ()))
        if headers.endpoint_columns(keys, plain_only=True) and set(keys).isdisjoint(names):
            return rows_table(records)  # DataFrame.to_dict("index")
    if (
        wanted == "adjlist"
        or len(mapping) < 2
        or not all(hasattr(v, "__len__") for v in mapping.values())
    ):
        return None
    if len(lengths := set(map(len, mapping.values()))) > 1 or lengths == {0}:
        return None
    if not all(isinstance(key, str) for key in mapping):
        return None
    values = [v.values() if isinstance(v, Mapping) else v for v in mapping.values()]
    if any(isinstance(v, Set) for v in mapping.values()) or any(
        isinstance(next(iter(v)), Mapping) for v in values
    ):
        return None
    columns = [texts(v if (array := as_array(v)) is None else array) for v in values]
    if not (wanted or options.columns):
        inner = [list(map(cell_text, v)) for v in mapping.values() if isinstance(v, Mapping)]
        mentioned = {name for cells in inner or [c.values for c in columns] for name in cells}
        if not mentioned.isdisjoint(names):
            return None
        if not headers.endpoint_columns(names):
            if len(names) > 4 or lengths == {1} or any(keys != inner[0] for keys in inner):
                return None
            raise InputError(
                "the keys of the dict may be nodes or the names of columns. Set "
                f"{setting('format', 'adjlist')} for nodes, or {setting('format', 'edgelist')}."
            )
    return with_index([], list(zip(names, columns, strict=True)))
