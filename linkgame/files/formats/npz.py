"""NumPy's .npz and .npy, with sparse matrices as SciPy saves them. Pickles are never loaded."""

import io
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.files import limits
from linkgame.files.arrays import checked, list_variables
from linkgame.files.listing import Listing, Source
from linkgame.files.unpacking import Archive, damage_reported

_CSR_PARTS = ("data", "indices", "indptr")


def read(source: Source) -> Listing:
    with damage_reported("NumPy"), warnings.catch_warnings(action="ignore"):
        variables = {name: checked(value) for name, value in _load(source).items()}
    return list_variables(variables, 0, source)


def _load(source: Source) -> dict[str, Any]:
    if source.data.startswith(b"\x93NUMPY"):
        return {"array": _array(source.data, len(source.data))}
    archive = Archive(source.data)
    limits.check_count(len(archive.names), limits.MOST_LAYERS, "arrays")

    def saved(name: str) -> Any:
        return _array(archive.read(f"{name}.npy"), len(source.data))

    names = [name.removesuffix(".npy") for name in archive.names]
    if "format" in names and "shape" in names:
        return {"matrix": sparse.load_npz(io.BytesIO(archive.without_compression()))}
    # Benchmarks for graph learning keep a CSR matrix as adj_data, adj_indices and so on.
    for prefix in ("adj_", "adj_matrix."):
        if all(prefix + part in names for part in _CSR_PARTS):
            parts = tuple(saved(prefix + part) for part in _CSR_PARTS)
            return {"adj": sparse.csr_array(parts, shape=tuple(saved(prefix + "shape")))}
    # An array of Python objects is a pickle. It is left unread, or refused if there is no other.
    plain = [name for name in names if b"'|O'" not in archive.read(f"{name}.npy")[:64]]
    return {name: saved(name) for name in plain or names}


def _array(data: bytes, packed: int) -> Any:
    array = np.load(io.BytesIO(data), allow_pickle=False)
    limits.check_expansion(array.size, packed)  # Values of no length take no room in the file.
    return array
