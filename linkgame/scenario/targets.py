"""From the [targets] table to pairs of node numbers."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from linkgame.errors import InputError
from linkgame.files.options import setting
from linkgame.files.wording import counted
from linkgame.graph import Bools, Floats, Ints, as_pairs
from linkgame.memory import require_memory
from linkgame.scenario.messages import located
from linkgame.scenario.named_pairs import NamedPairs, holds_an_array, read_array, read_rows
from linkgame.scenario.names import Names
from linkgame.scenario.networks import beside
from linkgame.scenario.tables import TargetsTable, weighted_pair

_BYTES_PER_TARGET = 2000
_NO_WEIGHTS = ' If that column holds no weights, set weight = "none".'
_ONE_SIDE = (
    "on the same side of a two-mode network, where only pairs across the sides can be links. "
    f"If the nodes are all of one kind, set {setting('two_mode', 'false')}."
)


class ListedTargets(NamedTuple):
    pairs: NamedPairs
    weights: list[float]


class Targets(NamedTuple):
    """Pairs in sorted order, so that the order in which they were listed changes nothing."""

    pairs: Ints
    weights: Floats
    positions: Ints
    """Where each pair was first listed."""


def list_targets(
    table: TargetsTable, names: Names, folder: Path, notices: list[str]
) -> ListedTargets | None:
    """The pairs under the key `pairs` or `file`, or None for the other keys."""
    if table.pairs:
        weights = [weight for _, _, weight in table.pairs]
        return ListedTargets(NamedPairs.of_rows(table.pairs, names), weights)
    if not table.file:
        return None
    if holds_an_array(path := beside(folder, table.file)):
        pairs = read_array(path, names)
        if pairs.ends.ndim > 2:
            raise InputError(f"{path}: the array must have the shape (links, 2).")
        return ListedTargets(pairs, [1.0] * len(pairs.ends))
    rows, weights = read_rows(path, table.read_options(), names, notices, weighted=True), []
    for first, second, weight, line in rows:
        try:
            weights.append(weighted_pair([first, second, 1 if weight is None else weight])[2])
        except ValueError as error:
            raise InputError(f"{path}, line {line}: {error}{_NO_WEIGHTS}") from error
    return ListedTargets(NamedPairs.of_rows(rows, names, path), weights)


def number_targets(
    listed: ListedTargets, kept: Bools, names: Names, sides: Bools | None, notices: list[str]
) -> Targets:
    """The `kept` ones among the listed targets. Their nodes must be in the network."""
    pairs, weights = listed
    firsts: dict[tuple[int, int], int] = {}
    for position in np.flatnonzero(kept).tolist():
        with located(pairs.place(position)):
            u, v = names.pair(*(spelled := pairs.spelled(position)))
            if sides is not None and sides[u] == sides[v]:
                raise InputError(f"{spelled[0]!r} and {spelled[1]!r} are {_ONE_SIDE}")
            if weights[first := firsts.setdefault((u, v), position)] != weights[position]:
                raise InputError(_two_weights(listed, first, position))
    if skipped := int((~kept).sum()):
        if not firsts:
            raise InputError("every target has a node that the network lacks, so none is left.")
        notices.append(
            f"Skipped {skipped:,} of {counted(len(kept), 'target')} for a node that the network "
            "lacks. The figures are those of the other targets."
        )
    if repeats := len(kept) - skipped - len(firsts):
        notices.append(f"Targets listed more than once count once: {repeats} dropped.")
    ordered = sorted(firsts)
    positions = np.array([firsts[pair] for pair in ordered])
    return Targets(as_pairs(ordered), np.array(weights)[positions], positions)


def group_targets(members: Ints, sides: Bools | None) -> Targets:
    """Every pair of members. In a two-mode network, every such pair across the sides."""
    size = len(members) ** 2 / 2 * _BYTES_PER_TARGET
    require_memory(size, "A group this large", "List the pairs that matter instead.")
    pairs = members[np.column_stack(np.triu_indices(len(members), 1))]
    if sides is not None:
        pairs = pairs[sides[pairs[:, 0]] != sides[pairs[:, 1]]]
        if not len(pairs):
            raise InputError(f"all members are {_ONE_SIDE}")
    return Targets(pairs, np.ones(len(pairs)), np.arange(len(pairs)))


def _two_weights(listed: ListedTargets, *positions: int) -> str:
    lines = listed.pairs.lines
    found = " and ".join(
        repr(listed.weights[at]).removesuffix(".0") + (f" on line {lines[at]}" if lines else "")
        for at in positions
    )
    pair = listed.pairs.spelled(positions[-1])
    return f"{pair!r} is listed with two weights, {found}.{_NO_WEIGHTS * bool(lines)}"
