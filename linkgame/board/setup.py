"""Lay out the board of one trial."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkgame.board.candidates import Candidates
from linkgame.board.queries import ask, with_all, without_any
from linkgame.errors import InputError
from linkgame.graph import Bools, Floats, Graph, Ints, read_only
from linkgame.scenario.resolved import Scenario
from linkgame.seeding import stream

_DRAW_BATCH = 1000


@dataclass(frozen=True, eq=False)
class Board:
    """What the referee knows. Players see only a part of it."""

    seed: int
    trial: int
    truth: Graph
    queried: Graph
    observed: Graph
    targets: Ints
    weights: Floats
    links: Bools
    held_out: Ints
    """The unqueried true edges that are not targets."""
    removable: Ints
    top: int
    notices: tuple[str, ...]

    @cached_property
    def non_edges(self) -> Candidates:
        only_edges_queried = self.queried is self.observed
        return Candidates(
            self.truth if only_edges_queried else with_all(self.queried, self.truth.edges)
        )

    def rng(self, purpose: str) -> np.random.Generator:
        return stream(self.seed, self.trial, purpose)


def set_up(scenario: Scenario, trial: int) -> Board:
    tables, network = scenario.tables, scenario.network
    seed = tables.play.seed
    if not isinstance(network, Graph):
        network = network.draw(stream(seed, trial, "network"))
    targets, weights = scenario.targets or _draw_targets(scenario, network, trial)
    truth = network if tables.targets.group else with_all(network, targets)
    links = truth.edge_numbers(targets) >= 0

    queried = ask(scenario, truth, targets, stream(seed, trial, "queries"))
    unqueried = truth.edges[queried.edge_numbers(truth.edges) < 0]
    only_edges_queried = len(queried.edges) + len(unqueried) == len(truth.edges)
    observed = queried if only_edges_queried else truth.without(unqueried)
    held_out = without_any(Graph(unqueried, truth.labels), targets).edges
    return Board(
        seed=seed,
        trial=trial,
        truth=truth,
        queried=queried,
        observed=observed,
        targets=read_only(targets),
        weights=read_only(weights),
        links=read_only(links),
        held_out=held_out,
        removable=read_only(_removable(scenario, observed)),
        top=tables.play.top or int(links.sum()),
        notices=_notices(scenario, network, truth, targets),
    )


def _draw_targets(scenario: Scenario, network: Graph, trial: int) -> tuple[Ints, Floats]:
    table = scenario.tables.targets
    wanted, least = table.random or 0, table.min_common_neighbors or 0
    order = stream(scenario.tables.play.seed, trial, "targets").permutation(len(network.edges))
    if least:
        eligible = [order[:0]]
        for start in range(0, len(order), _DRAW_BATCH):
            batch = order[start : start + _DRAW_BATCH]
            common = network.common_neighbors(network.edges[batch]).sum(axis=1)
            eligible.append(batch[common >= least])
            if sum(map(len, eligible)) >= wanted:
                break
        order = np.concatenate(eligible)
    if len(order) < wanted:
        narrowed = f" with at least {least} common neighbours" if least else ""
        raise InputError(
            f"targets.random: {wanted} targets are asked for, "
            f"but the network has only {len(order)} edges{narrowed}."
        )
    return network.edges[np.sort(order[:wanted])], np.ones(wanted)


def _removable(scenario: Scenario, observed: Graph) -> Ints:
    edges = without_any(observed, scenario.protected).edges
    if scenario.controlled is not None:
        edges = edges[np.isin(edges, scenario.controlled).any(axis=1)]
    return edges


def _notices(scenario: Scenario, network: Graph, truth: Graph, targets: Ints) -> tuple[str, ...]:
    listed_queries = scenario.queried if scenario.tables.queries.file else None
    counts = {
        "Targets that the network does not list are taken as true links": (
            len(truth.edges) - len(network.edges)
        ),
        "Protected pairs that are not edges of the network protect nothing": (
            np.count_nonzero(truth.edge_numbers(scenario.protected) < 0)
        ),
        "Targets in the query file are left unqueried": (
            0
            if listed_queries is None
            else np.count_nonzero(Graph(listed_queries, truth.labels).edge_numbers(targets) >= 0)
        ),
    }
    return tuple(f"{text}: {count}." for text, count in counts.items() if count)
