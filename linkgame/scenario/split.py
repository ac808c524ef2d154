"""The data of a game: a network with its features, the targets, and the negatives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from linkgame.errors import InputError
from linkgame.files import Network
from linkgame.graph import Graph, Ints
from linkgame.scenario.added_nodes import with_nodes_of
from linkgame.scenario.features import with_features
from linkgame.scenario.messages import located
from linkgame.scenario.named_pairs import NamedPairs
from linkgame.scenario.names import Names
from linkgame.scenario.negatives import NegativeLists, check_lists, list_negatives, number_negatives
from linkgame.scenario.networks import ScaleFree, beside
from linkgame.scenario.tables import Tables
from linkgame.scenario.targets import Targets, group_targets, list_targets, number_targets


@dataclass(frozen=True, eq=False)
class Given:
    """Python objects that stand in for the files of a scenario."""

    network: object = None
    features: object = None
    """It may also be a path, from the working folder."""
    negatives: object = None
    two_mode: bool | None = None


class Split:
    """Reads the parts in order, since targets and negatives can add nodes to the network."""

    def __init__(
        self,
        tables: Tables,
        network: Network | ScaleFree,
        given: Given,
        folders: Mapping[str, Path],
    ) -> None:
        self._tables, self._network, self._notices = tables, network, list[str]()
        self.targets: Targets | None = None
        self.negatives: NegativeLists | None = None
        table, negatives = tables.targets, None
        target_key = f"targets.{table.one_of('group', 'pairs', 'file', 'random')}"
        negatives_key = (
            "negatives.file" if tables.negatives and tables.negatives.file else "negatives"
        )

        with located(target_key):
            folder = folders.get("targets", Path())
            if listed := list_targets(table, self.names, folder, self._notices):
                self._admit(listed.pairs, table.unknown, "targets")
                kept = listed.pairs.numbers(self.names).min(axis=1) >= 0
        if tables.negatives:
            with located(negatives_key):
                folder = folders.get("negatives", Path())
                if negatives := list_negatives(
                    tables.negatives, given.negatives, self.names, folder, self._notices
                ):
                    check_lists(negatives, listed)
                    self._admit(negatives, self._unknown_negatives(), "negatives")
        with located("features" if given.features is not None else "network.features"):
            self._add_features(given.features, folders.get("network", Path()))

        if not (given.two_mode or (tables.network and tables.network.two_mode)):
            with located(target_key):
                if listed:
                    self._ignore_sides_if_joined(listed.pairs.numbers(self.names)[kept])
                elif table.group:
                    self._ignore_sides_if_joined(self.names.nodes(table.group)[None])
        sides = self.network.sides if isinstance(self.network, Graph) else None
        with located(target_key):
            if listed:
                self.targets = number_targets(listed, kept, self.names, sides, self._notices)
            elif table.group:
                self.targets = group_targets(self.names.nodes(table.group), sides)
        if negatives:
            with located(negatives_key):
                self.negatives = number_negatives(
                    negatives, self.targets, self.names, sides, self._notices
                )

    @property
    def network(self) -> Graph | ScaleFree:
        return self._network.graph if isinstance(self._network, Network) else self._network

    @property
    def names(self) -> Names:
        if isinstance(self._network, ScaleFree):
            return Names(self._network.labels)
        return Names(self._network.graph.labels, needs_prefixes=self._network.shape_is_guessed)

    @property
    def notices(self) -> tuple[str, ...]:
        of_network = self._network.notices if isinstance(self._network, Network) else ()
        return (*of_network, *self._notices)

    def _unknown_negatives(self) -> str | None:
        """Skipping a target must not shorten the lists of the others, so their nodes are added."""
        assert self._tables.negatives
        is_cut = isinstance(self._network, Network) and self._network.whole is not None
        of_targets = self._tables.targets.unknown
        return self._tables.negatives.unknown or (
            "add" if of_targets == "skip" and not is_cut else of_targets
        )

    def _admit(self, pairs: NamedPairs, unknown: str | None, table: str) -> None:
        """Apply the key `unknown` to the nodes of these pairs."""
        if unknown == "add":
            if not isinstance(self._network, Network):
                raise InputError('a generated network cannot take unknown = "add".')
            self._network = with_nodes_of(self._network, pairs, table)
        elif (
            unknown != "skip" and (lacking := np.any(pairs.numbers(self.names) < 0, axis=-1)).any()
        ):
            advice = (
                f" {lacking.sum():,} of the {lacking.size:,} {table} have such a node. If it has "
                f'no edge yet, set unknown = "add" or "skip" under [{table}] (--unknown add).'
            )
            pairs.require_nodes(self.names, advice if pairs.file or lacking.size > 10 else "")

    def _ignore_sides_if_joined(self, targets: Ints) -> None:
        """A target or a group within one side shows that the user expects links there."""
        network = self._network
        if not isinstance(network, Network) or (sides := network.sides) is None:
            return
        if (sides[targets] == sides[targets[:, :1]]).all(axis=1).any():
            graph = network.graph
            graph = Graph(graph.edges, graph.labels, features=graph.features, rows=graph.rows)
            self._network = replace(network, graph=graph)
            self._notices.append(
                "The network has two sides, but a target lies within one side. So the sides are "
                "ignored and all pairs are ranked, which makes the AUC higher. If that target is "
                "a mistake, remove it."
            )

    def _add_features(self, features: object, folder: Path) -> None:
        if isinstance(features, str | PathLike):
            features = beside(Path(), str(features))
        elif features is None and self._tables.network and self._tables.network.features:
            features = beside(folder, self._tables.network.features)
        if features is None:
            return
        if not isinstance(self._network, Network):
            raise InputError("a generated network cannot have features.")
        more_nodes = self._tables.targets.unknown in ("add", "skip")
        self._network = with_features(self._network, features, more_nodes=more_nodes)
