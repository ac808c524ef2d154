"""The four ways in which the analyst chooses pairs to query."""

import numpy as np

from linkgame.board.candidates import Candidates
from linkgame.graph import Graph, Ints
from linkgame.memory import require_memory
from linkgame.scenario.resolved import Scenario

_BYTES_PER_QUERY = 160


def ask(scenario: Scenario, truth: Graph, targets: Ints, rng: np.random.Generator) -> Graph:
    """The queried pairs, as the edges of a graph. No target is among them."""
    table, given = scenario.tables.queries, scenario.queried
    if table.model == "edges":
        edges = without_any(truth, targets)
        held_out = len(edges.edges) - round((table.fraction or 0) * len(edges.edges))
        return edges.without(rng.choice(edges.edges, held_out, replace=False))
    if given is None:
        pairs = _random_pairs(truth, table.fraction or 0, rng)
    else:
        pairs = _pairs_touching(given, len(truth)) if table.model == "nodes" else given
    if truth.sides is not None:
        pairs = pairs[truth.sides[pairs[:, 0]] != truth.sides[pairs[:, 1]]]
    return without_any(truth.with_edges(pairs), targets)


def without_any(graph: Graph, pairs: Ints) -> Graph:
    return graph.without(pairs[graph.edge_numbers(pairs) >= 0])


def with_all(graph: Graph, pairs: Ints) -> Graph:
    missing = pairs[graph.edge_numbers(pairs) < 0]
    return graph.with_edges(np.concatenate([graph.edges, missing])) if len(missing) else graph


def _random_pairs(truth: Graph, chance: float, rng: np.random.Generator) -> Ints:
    every_pair = Candidates(truth.with_edges([]))
    _require_memory(len(every_pair) * chance, "Lower the fraction")
    count = rng.binomial(len(every_pair), chance)
    return every_pair.at(rng.choice(len(every_pair), count, replace=False, shuffle=False))


def _pairs_touching(watched: Ints, nodes: int) -> Ints:
    _require_memory(len(watched) * nodes, "Watch fewer nodes")
    pairs = np.column_stack([np.repeat(watched, nodes), np.tile(np.arange(nodes), len(watched))])
    different: Ints = pairs[pairs[:, 0] != pairs[:, 1]]
    return different


def _require_memory(queries: float, way_out: str) -> None:
    require_memory(
        queries * _BYTES_PER_QUERY,
        f"queries: listing {queries:,.0f} queried pairs",
        f'{way_out}, or use model = "edges".',
    )
