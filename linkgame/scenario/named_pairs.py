"""Pairs as the user listed them: in order, with repeats, and with nodes that may be unknown."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from linkgame.errors import InputError
from linkgame.files import PairOptions, PairRow, ReadOptions, read_pairs
from linkgame.files.formats import npz
from linkgame.files.reading import faults_of, open_source
from linkgame.files.typed_tables import texts
from linkgame.files.wording import some
from linkgame.graph import Ints
from linkgame.scenario.messages import located
from linkgame.scenario.names import Names


@dataclass(frozen=True, eq=False)
class NamedPairs:
    """The last axis of `ends` holds a pair, as two positions in `labels`."""

    labels: list[str]
    ends: Ints
    file: Path | None = None
    lines: Sequence[int] = ()

    @classmethod
    def of_array(cls, array: Any, names: Names, file: Path | None = None) -> "NamedPairs":
        first, second = (texts(array[..., end].ravel()) for end in (0, 1))
        if "" in first.values or "" in second.values:
            raise InputError("a node is missing in a pair. Drop such pairs first.")
        labels = [
            names.label(name, end)
            for end, side in enumerate((first, second))
            for name in side.values
        ]
        ends = np.column_stack([first.codes, second.codes + len(first.values)])
        places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
        merged = np.array([places[label] for label in labels], dtype=np.int64)
        return cls(list(places), merged[ends].reshape(array.shape), file)

    @classmethod
    def of_rows(cls, rows: Sequence[Any], names: Names, file: Path | None = None) -> "NamedPairs":
        """From rows that begin with two names. Those of a `file` are `PairRow`s."""
        pairs = cls.of_array(np.array([row[:2] for row in rows], object).reshape(-1, 2), names)
        return cls(pairs.labels, pairs.ends, file, [row.line for row in rows] if file else ())

    def numbers(self, names: Names) -> Ints:
        """`ends` as node numbers, with −1 for a node that the network lacks."""
        return np.array(list(map(names.number, self.labels)), dtype=np.int64)[self.ends]

    def require_nodes(self, names: Names, advice: str = "") -> None:
        if len(unknown := np.flatnonzero(self.numbers(names) < 0)):
            with located(self.place(unknown[0] // 2)):
                try:
                    names.node(self.labels[self.ends.flat[unknown[0]]])
                except InputError as error:
                    raise InputError(f"{error}{advice}") from error

    def place(self, pair: int) -> str | None:
        """Where an error finds the pair at this position."""
        if self.lines:
            return f"{self.file}, line {self.lines[pair]}"
        return str(self.file) if self.file else None

    def spelled(self, pair: int) -> tuple[str, str]:
        first, second = self.ends.reshape(-1, 2)[pair]
        return self.labels[first], self.labels[second]


def read_rows(
    path: Path, options: PairOptions, names: Names, notices: list[str], *, weighted: bool = False
) -> list[PairRow]:
    listed = read_pairs(path, names.__contains__, options, weighted=weighted)
    notices += listed.notices
    if not listed.rows:
        raise InputError(f"{path}: the file lists no pairs.")
    return listed.rows


def holds_an_array(path: Path) -> bool:
    return not {".npy", ".npz"}.isdisjoint(map(str.lower, path.suffixes[-2:]))


def read_array(path: Path, names: Names) -> NamedPairs:
    with faults_of(path):
        source, form = open_source(path, ReadOptions())
        if form != "npz":
            raise InputError("the content is not a NumPy array. Save it with numpy.save.")
        if len(arrays := npz.variables(source)) != 1:
            raise InputError(f"the file must hold one array, but it has {some(list(arrays))}.")
        return NamedPairs.of_array(checked_pairs(*arrays.values()), names, path)


def checked_pairs(array: Any) -> Any:
    """An array whose last axis holds pairs of names. One of shape (2, m) is transposed."""
    if sparse.issparse(array):
        raise InputError("a sparse matrix is not a list of pairs. Give `zip(*matrix.nonzero())`.")
    if array.ndim == 2 and len(array) == 2 and array.shape[1] != 2:
        array = array.T
    if array.ndim not in (2, 3) or array.shape[-1] != 2 or not array.size:
        raise InputError(
            "an array of pairs must have the shape (m, 2), or (links, m, 2) for a list of "
            f"negatives for each link, not {array.shape}."
        )
    if array.dtype.kind not in "iufUSO":
        raise InputError(f"an array of pairs must hold numbers or names, not {array.dtype}.")
    if array.dtype.kind == "f" and not (np.isfinite(array).all() and (array % 1 == 0).all()):
        raise InputError(
            "an array of pairs must hold whole numbers or names, not fractions or NaN."
        )
    if array.dtype.kind in "if" and array.min() < 0:
        raise InputError(f"the array has the node {array.min():g}. Remove any padding first.")
    return array
