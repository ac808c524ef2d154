"""From the [negatives] table, or a Python object, to lists of pairs of node numbers."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from linkgame.errors import InputError
from linkgame.files import PairOptions
from linkgame.files.containers import as_array, is_collection, plain
from linkgame.files.pairs import list_pairs
from linkgame.files.typed_tables import frame_table
from linkgame.files.wording import counted
from linkgame.graph import Bools, Ints
from linkgame.scenario.named_pairs import (
    NamedPairs,
    checked_pairs,
    holds_an_array,
    read_array,
    read_rows,
)
from linkgame.scenario.names import Names
from linkgame.scenario.networks import beside
from linkgame.scenario.tables import NegativesTable
from linkgame.scenario.targets import ListedTargets, Targets

_KINDS = 'a path, "endpoints", a list of pairs, or an array of shape (m, 2) or (links, m, 2)'


class NegativeLists(NamedTuple):
    pairs: Ints
    """The smaller node comes first. If each target has its own list, these follow each other."""
    sizes: Ints | None
    """The length of each target's list, or None if all targets share one."""


def list_negatives(
    table: NegativesTable, given: object, names: Names, folder: Path, notices: list[str]
) -> NamedPairs | None:
    """The pairs as they are listed, or None for a model that lists none."""
    if table.model != "list":
        return None
    if given is not None:
        return _of_object(given, names, notices)
    if not table.file:
        raise InputError('needs the key file, or model = "endpoints".')
    if holds_an_array(path := beside(folder, table.file)):
        return read_array(path, names)
    rows = read_rows(path, replace(table.read_options(), non_links=True), names, notices)
    return NamedPairs.of_rows(rows, names, path)


def _of_object(given: Any, names: Names, notices: list[str]) -> NamedPairs:
    given = plain(given.edges() if hasattr(given, "is_multigraph") else given)
    if (table := frame_table(given)) is not None:
        options = PairOptions(non_links=True)
        rows = list_pairs(table, names.__contains__, notices, options, weighted=False)
        given = [row[:2] for row in rows]
    if (array := as_array(given)) is None:
        if not is_collection(given):
            raise InputError(f"must be {_KINDS}, not a {type(given).__name__}.")
        try:
            array = np.array(list(given), dtype=object)
        except ValueError:
            array = np.empty(1)
        if array.size and (array.ndim == 1 or array.shape[-1] != 2):
            raise InputError(f"must be {_KINDS}. Each link's list must have the same length.")
    return NamedPairs.of_array(checked_pairs(array), names)


def check_lists(negatives: NamedPairs, targets: ListedTargets | None) -> None:
    """A list for each link needs listed targets, and as many of them."""
    if negatives.ends.ndim == 2:
        return
    if targets is None:
        raise InputError(
            "a list for each link needs targets that are listed in the same order, with the key "
            'file or pairs. For other targets, give one list or set model = "endpoints".'
        )
    if len(negatives.ends) != len(targets.weights):
        raise InputError(
            f"the array has lists for {counted(len(negatives.ends), 'link')}, but the targets "
            f"list {len(targets.weights):,}. Row i must belong to the i-th target."
        )


def number_negatives(
    listed: NamedPairs,
    targets: Targets | None,
    names: Names,
    sides: Bools | None,
    notices: list[str],
) -> NegativeLists:
    """Repeats stay, as in the benchmarks. Pairs that can never be links are dropped."""
    pairs = np.sort(listed.numbers(names), axis=-1)
    if pairs.ndim == 3 and targets:
        pairs = pairs[targets.positions]
        _check_order(pairs, targets.pairs, notices)
    u, v = pairs[..., 0], pairs[..., 1]
    reasons = {"for a node that the network lacks": u < 0, "of a node with itself": u == v}
    if sides is not None:
        reasons["within one side of the two-mode network"] = sides[u] == sides[v]
    kept = np.ones(u.shape, dtype=bool)
    for reason, is_dropped in reasons.items():
        if count := int((kept & is_dropped).sum()):
            notices.append(f"Dropped {counted(count, 'negative pair')} {reason}.")
        kept &= ~is_dropped
    if not (sizes := kept.sum(axis=-1)).all():
        whose = "" if pairs.ndim == 2 else f" for {counted(int((sizes == 0).sum()), 'target')}"
        raise InputError(f"no negative is left{whose}. {notices[-1]}")
    return NegativeLists(pairs[kept], sizes if pairs.ndim == 3 else None)


def _check_order(lists: Ints, targets: Ints, notices: list[str]) -> None:
    """Hard negatives share an end with their link, which shows if the two orders differ."""

    def share_a_node(first: Ints, second: Ints) -> Bools:
        shared: Bools = (first[:, :, None] == second[:, None]).any(axis=(1, 2))
        return shared

    if lists.shape[1] > 1 and share_a_node(lists[:, 0], lists[:, 1]).mean() > 0.9:
        is_elsewhere = ~share_a_node(lists[:, 0], targets)
        if is_elsewhere.mean() > 0.5:
            notices.append(
                f"The negatives of {counted(int(is_elsewhere.sum()), 'target')} share a node that "
                "is not an end of their target. Check that the array is in the targets' order."
            )
