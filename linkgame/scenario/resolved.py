"""A scenario that is ready to play: checked, with its files read and its players made."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from linkgame.errors import InputError
from linkgame.files import Network
from linkgame.graph import Floats, Graph, Ints, as_pairs
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor
from linkgame.registry import installed
from linkgame.scenario.messages import located, validated
from linkgame.scenario.named_pairs import read_rows
from linkgame.scenario.names import Names
from linkgame.scenario.negatives import NegativeLists
from linkgame.scenario.networks import ScaleFree, beside, open_network
from linkgame.scenario.objects import read_object, with_plain_lists
from linkgame.scenario.player_specs import PlayerSpec, parse_players
from linkgame.scenario.split import Given, Split
from linkgame.scenario.suites import with_suite
from linkgame.scenario.tables import NetworkTable, QueriesTable, Tables

CERTIFICATE = "certificate"
"""The label of the attacks that the proofs find."""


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
    negatives: NegativeLists | None = None
    features_file: str | None = None
    """The file that the keyword `features` names, in place of the one in `tables`."""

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
        if self.features_file:
            tables["network"]["features"] = self.features_file
        tables["play"]["top"] = self.tables.play.top
        return tables


def resolve(
    raw: Mapping[str, Any],
    folders: Mapping[str, Path],
    given: Given | None = None,
    notices: tuple[str, ...] = (),
) -> Scenario:
    """Validate the tables, read the files that they name, and make the players.

    `folders` gives the base folder for each table's paths. The default is the working folder.
    """
    given = given or Given()
    read_network = cache(lambda: _network(raw, folders.get("network", Path()), given.network))
    object_notices: list[str] = []
    tables = validated(
        Tables, with_plain_lists(raw, lambda: _graph(read_network()), object_notices)
    )
    predictors = parse_players("predictor", tables.play.predictors)
    attackers = parse_players(
        "attacker", tables.play.attackers, [spec.label for spec in predictors]
    )
    tables.play.predictors = [spec.as_table() for spec in predictors]
    tables.play.attackers = [spec.as_table() for spec in attackers]
    with located("play.suite"):
        hits = tables.play.cutoffs if tables.negatives or tables.play.hits else None
        attackers = with_suite(tables.play.suite, attackers, hits)
    if tables.play.certify and any(spec.label == CERTIFICATE for spec in attackers):
        raise InputError(
            f"play.attackers: with certify = true, the label {CERTIFICATE!r} belongs to the "
            "attacks that the proofs find. Give your attacker another label."
        )

    network, query_notices = read_network(), list[str]()
    with _explained_by(network.notices if isinstance(network, Network) else ()):
        split = Split(tables, network, given, folders)
        names = split.names
        queried = _queried(tables.queries, names, folders.get("queries", Path()), query_notices)
        with located("rules.controlled"):
            listed = tables.rules.controlled
            controlled = None if listed is None else names.nodes(listed)
        with located("rules.protected"):
            protected = names.pairs(tables.rules.protected)
    notices = (*notices, *split.notices, *object_notices, *query_notices)
    names_nodes = len(protected) or queried is not None or controlled is not None
    is_cut_anew = isinstance(network, ScaleFree) and network.largest_component
    if is_cut_anew and (names_nodes or split.targets or split.negatives):
        raise InputError(
            "network.largest_component: each trial generates a network with another largest "
            "component, so the scenario cannot name nodes. Use random targets."
        )
    return Scenario(
        tables=tables,
        network=split.network,
        targets=split.targets[:2] if split.targets else None,
        queried=queried,
        controlled=controlled,
        protected=protected,
        predictors=predictors,
        attackers=attackers,
        notices=(*map(str, installed().broken), *notices),
        negatives=split.negatives,
        features_file=fspath(given.features)
        if isinstance(given.features, str | PathLike)
        else None,
    )


def _network(raw: Mapping[str, Any], folder: Path, given: object) -> Network | ScaleFree:
    if given is not None:
        return read_object(given)
    if raw.get("network") is None:
        raise InputError("the table [network] is missing.")
    table = validated(dict[str, NetworkTable], {"network": raw["network"]})["network"]
    with located("network.file" if table.file else "network"):
        return open_network(table, folder)


def _graph(network: Network | ScaleFree) -> Graph | ScaleFree:
    return network.graph if isinstance(network, Network) else network


@contextmanager
def _explained_by(notices: tuple[str, ...]) -> Iterator[None]:
    """A node is often missing because the network was not read as the user expected."""
    try:
        yield
    except InputError as error:
        if not notices or "has no node" not in str(error):
            raise
        raise InputError(f"{error} Notes on reading the network: {' '.join(notices)}") from error


def _queried(table: QueriesTable, names: Names, folder: Path, notices: list[str]) -> Ints | None:
    with located("queries.file" if table.file else "queries.watched"):
        if table.file:
            path = beside(folder, table.file)
            rows = read_rows(path, table.read_options(), names, notices)
            pairs = set()
            for row in rows:
                with located(f"{path}, line {row.line}"):
                    pairs.add(names.pair(row.first, row.second))
            return as_pairs(sorted(pairs))
        return names.nodes(table.watched) if table.watched else None
