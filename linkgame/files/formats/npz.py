"""NumPy's .npz and .npy, with sparse matrices as SciPy saves them. Pickles are never loaded."""

import io
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.files import limits
from linkgame.files.arrays import checked, list_variables, with_own_features
from linkgame.files.listing import Listing, Source
from linkgame.files.unpacking import Archive, damage_reported

_CSR_PARTS = ("data", "indices", "indptr")


def read(source: Source) -> Listing:
    found = variables(source)
    features = found.pop("attr", None) if "adj" in found else None
    return with_own_features(list_variables(found, 0, source), features, source.notices)


def variables(source: Source) -> dict[str, Any]:
    with damage_reported("NumPy"), warnings.catch_warnings(action="ignore"):
        return {name: checked(value) for name, value in _load(source).items()}


def _load(source: Source) -> dict[str, Any]:
    if source.data.startswith(b"\x93NUMPY"):
        return {"array": _array(source.data, len(source.data))}
    archive = Archive(source.data)
    limits.check_count(len(archive.names), limits.MOST_LAYERS, "arrays")

    def saved(name: str) -> Any:
        return _array(archive.read(f"{name}.npy"), len(source.data))

    def is_pickle(name: str) -> bool:
        return b"'|O'" in archive.read(f"{name}.npy")[:64]

    names = [name.removesuffix(".npy") for name in archive.names]
    if "format" in names and "shape" in names:
        if "offsets" in names:  # SciPy walks each diagonal in full, however little is stored.
            limits.check_cells(saved("offsets").size * int(saved("shape").max()), len(source.data))
        return {"matrix": sparse.load_npz(io.BytesIO(archive.without_compression()))}

    def in_parts(name: str) -> Any:
        """Benchmarks for graph learning keep a CSR matrix as adj_data, adj_indices and so on."""
        for prefix in (f"{name}_", f"{name}_matrix."):
            if all(prefix + part in names for part in _CSR_PARTS):
                parts = tuple(saved(prefix + part) for part in _CSR_PARTS)
                return sparse.csr_array(parts, shape=tuple(saved(prefix + "shape")))
        return None

    if (adjacency := in_parts("adj")) is not None:
        has_dense = "attr_matrix" in names and not is_pickle("attr_matrix")
        features = saved("attr_matrix") if has_dense else in_parts("attr")
        return {"adj": adjacency} | ({} if features is None else {"attr": features})
    # An array of Python objects is a pickle. It is left unread, or refused if there is no other.
    plain = [name for name in names if not is_pickle(name)]
    return {name: saved(name) for name in plain or names}


def _array(data: bytes, packed: int) -> Any:
    array = np.load(io.BytesIO(data), allow_pickle=False)
    limits.check_expansion(array.size, packed)  # Values of no length take no room in the file.
    return array
