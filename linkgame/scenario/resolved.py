"""A scenario that is ready to play: checked, with its files read and its players made."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from linkgame.errors import InputError
from linkgame.graph import Floats, Graph, Ints
from linkgame.memory import require_memory
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor
from linkgame.registry import installed
from linkgame.scenario.messages import located, validated
from linkgame.scenario.names import Names
from linkgame.scenario.networks import ScaleFree, beside, open_network
from linkgame.scenario.objects import read_object, with_plain_lists
from linkgame.scenario.player_specs import PlayerSpec, parse_players
from linkgame.scenario.suites import with_suite
from linkgame.scenario.tables import NetworkTable, QueriesTable, Tables, TargetsTable

CERTIFICATE = "certificate"
"""The label of the attacks that the proofs find."""

_BYTES_PER_TARGET = 2000


@dataclass(frozen=True, eq=False)
class Scenario:
    """All of its files are already read, so a worker on another machine can play it."""

    tables: Tables
    network: Graph | ScaleFree
    targets: tuple[Ints, Floats] | None
    """The pairs and their weights, or None if each trial draws its own."""
    queried: Ints | None
    """The watched nodes for the query model "nodes", or the listed pairs for "file"."""
    controlled: Ints | None
    protected: Ints
    predictors: tuple[PlayerSpec[Predictor], ...]
    attackers: tuple[PlayerSpec[Attacker], ...]
    notices: tuple[str, ...]

    @property
    def player_specs(self) -> tuple[PlayerSpec[Any], ...]:
        return (*self.predictors, *self.attackers)

    @property
    def varies(self) -> bool:
        """Whether the network, the targets or the queries differ between trials."""
        drawn_queries = 0 < (self.tables.queries.fraction or 0) < 1
        return drawn_queries or self.targets is None or not isinstance(self.network, Graph)

    def to_dict(self) -> dict[str, Any]:
        """The scenario with its defaults filled in."""
        tables = self.tables.model_dump(mode="json", exclude_none=True)
        tables.setdefault("network", {})
        tables["play"]["top"] = self.tables.play.top
        return tables


def resolve(
    raw: Mapping[str, Any],
    folders: Mapping[str, Path],
    network: object = None,
    notices: tuple[str, ...] = (),
) -> Scenario:
    """Validate the tables, read the files that they name, and make the players.

    `folders` gives the base folder for each table's paths. The default is the working folder.
    `network` is a Python object that replaces the [network] table.
    """
    read_network = cache(lambda: _network(raw, folders.get("network", Path()), network))
    object_notices: list[str] = []
    tables = validated(Tables, with_plain_lists(raw, lambda: read_network()[0], object_notices))
    predictors = parse_players("predictor", tables.play.predictors)
    attackers = parse_players(
        "attacker", tables.play.attackers, [spec.label for spec in predictors]
    )
    tables.play.predictors = [spec.as_table() for spec in predictors]
    tables.play.attackers = [spec.as_table() for spec in attackers]
    with located("play.suite"):
        attackers = with_suite(tables.play.suite, attackers)
    if tables.play.certify and any(spec.label == CERTIFICATE for spec in attackers):
        raise InputError(
            f"play.attackers: with certify = true, the label {CERTIFICATE!r} belongs to the "
            "attacks that the proofs find. Give your attacker another label."
        )

    source, read_notices = read_network()
    names = Names(source.labels)
    with _explained_by(read_notices):
        targets = _targets(tables.targets, names, folders.get("targets", Path()))
        queried = _queried(tables.queries, names, folders.get("queries", Path()))
        with located("rules.controlled"):
            listed = tables.rules.controlled
            controlled = None if listed is None else names.nodes(listed)
        with located("rules.protected"):
            protected = names.pairs(tables.rules.protected)
    notices = (*notices, *read_notices, *object_notices, *names.notices)
    return Scenario(
        tables=tables,
        network=source,
        targets=targets,
        queried=queried,
        controlled=controlled,
        protected=protected,
        predictors=predictors,
        attackers=attackers,
        notices=(*map(str, installed().broken), *notices),
    )


def _network(
    raw: Mapping[str, Any], folder: Path, given: object
) -> tuple[Graph | ScaleFree, tuple[str, ...]]:
    if given is not None:
        network = read_object(given)
        return network.graph, network.notices
    if raw.get("network") is None:
        raise InputError("the table [network] is missing.")
    table = validated(dict[str, NetworkTable], {"network": raw["network"]})["network"]
    with located("network.file" if table.file else "network"):
        return open_network(table, folder)


@contextmanager
def _explained_by(notices: tuple[str, ...]) -> Iterator[None]:
    """A node is often missing because the network was not read as the user expected."""
    try:
        yield
    except InputError as error:
        if not notices or "has no node" not in str(error):
            raise
        raise InputError(f"{error} Notes on reading the network: {' '.join(notices)}") from error


def _targets(table: TargetsTable, names: Names, folder: Path) -> tuple[Ints, Floats] | None:
    with located(f"targets.{table.one_of('group', 'pairs', 'file', 'random')}"):
        if table.group:
            members = names.nodes(table.group)
            size = len(members) ** 2 / 2 * _BYTES_PER_TARGET
            require_memory(size, "A group this large", "List the pairs that matter instead.")
            pairs = members[np.column_stack(np.triu_indices(len(members), 1))]
            return pairs, np.ones(len(pairs))
        if table.file:
            path = beside(folder, table.file)
            return names.targets(names.read(path, table.read_options(), weighted=True))
        return names.targets(table.pairs) if table.pairs else None


def _queried(table: QueriesTable, names: Names, folder: Path) -> Ints | None:
    with located("queries.file" if table.file else "queries.watched"):
        if table.file:
            rows = names.read(beside(folder, table.file), table.read_options(), weighted=False)
            return names.pairs(row[:2] for row in rows)
        return names.nodes(table.watched) if table.watched else None
