"""The checks of what every predictor must do."""

from contextlib import suppress
from functools import partial
from itertools import combinations

import numpy as np

from linkgame.errors import PlayerError
from linkgame.graph import Floats, Graph, read_only
from linkgame.players.predictor import Predictor
from linkgame.ranking.scores import score, shaped
from linkgame.testing.findings import COPY_FIRST, INPUTS_LEFT_ALONE, Check
from linkgame.testing.graphs import contents, cut_off, every_pair
from linkgame.testing.scoring import (
    accepts,
    all_scores,
    before_and_after,
    fitted,
    ordinary_graphs,
    require_tied,
    tied,
)

_FITS = 8
"""For each node order. A correct predictor then fails by chance once in C(16, 8) / 2 = 6435."""


def _shape(predictor: Predictor) -> str:
    for graph in ordinary_graphs(predictor):
        model = fitted(predictor, graph)
        for count in (7, 1, 2):
            shaped(model.score(graph, every_pair(len(graph))[:count]), (count,), "score")
    return "It gives one number for each pair."


def _finite(predictor: Predictor) -> str:
    for graph in ordinary_graphs(predictor):
        all_scores(fitted(predictor, graph), graph)
    return "Its scores are finite."


def _inputs_left_alone(predictor: Predictor) -> str:
    for graph in ordinary_graphs(predictor):
        before, pairs = contents(graph), every_pair(len(graph))
        model = fitted(predictor, graph)
        model.score(graph, pairs)
        model.distance(graph, pairs)
        model.score_rows(graph, read_only(np.arange(len(graph))))
        if contents(graph) != before or (pairs != every_pair(len(graph))).any():
            raise PlayerError("It changed the graph or the pairs that it was given.")
    return "It changes neither the graph nor the pairs."


def _determinism(predictor: Predictor) -> str:
    for graph, twin in zip(ordinary_graphs(predictor), ordinary_graphs(predictor), strict=True):
        first, second = (all_scores(fitted(predictor, each), each) for each in (graph, twin))
        sentence = "With the same seed, the pair {} scores {} and then {}."
        require_tied(first, second, every_pair(len(graph)), sentence)
    return "The same seed gives the same scores."


def _no_memory(predictor: Predictor) -> str:
    graphs = ordinary_graphs(predictor)
    graph, pairs = graphs[0], every_pair(len(graphs[0]))
    model = fitted(predictor, graph)
    first, attacked = all_scores(model, graph), graph.without(graph.edges[::9])
    seasoned = all_scores(fitted(model, attacked), attacked)
    unused = fitted(fitted(predictor, graph), attacked)
    sentence = "After an attack the pair {} scores {}, or {} if the intact graph was scored first."
    require_tied(all_scores(unused, attacked), seasoned, pairs, sentence)
    all_scores(fitted(predictor, graphs[-1], seed=1), graphs[-1])
    sentence = "The pair {} scores {}, but {} once the predictor has been used on other graphs."
    require_tied(first, all_scores(model, graph), pairs, sentence)
    return "Its scores do not depend on the graphs that it saw before."


def _symmetric(predictor: Predictor) -> str:
    for model, graph in before_and_after(predictor):
        pairs = every_pair(len(graph))
        backwards = score(model, graph, pairs[:, ::-1].copy())
        sentence = "The pair {} scores {}, but {} the other way round."
        require_tied(all_scores(model, graph), backwards, pairs, sentence)
    return "(u, v) and (v, u) score the same."


def _batch_size(predictor: Predictor) -> str:
    for model, graph in before_and_after(predictor):
        pairs = every_pair(len(graph))
        some = np.random.default_rng(0).permutation(len(pairs))[:40]
        parts = [score(model, graph, batch) for batch in np.split(pairs[some], [1, 2, 3, 5, 12])]
        sentence = "The pair {} scores {} among all pairs, but {} in a smaller batch."
        require_tied(all_scores(model, graph)[some], np.concatenate(parts), pairs[some], sentence)
    return "A pair's score does not depend on the other pairs in the call."


def _node_order(predictor: Predictor) -> str:
    graphs = ordinary_graphs(predictor)
    # Between components, scores are often rounding noise that depends on the node order.
    with suppress(Exception):
        all_scores(fitted(predictor, cut := _in_two(graphs[0])), cut)
        graphs.append(cut)
    for graph in graphs:
        pairs, number = every_pair(len(graph)), np.random.default_rng(0).permutation(len(graph))
        renumbered = Graph(number[graph.edges], len(graph))
        moved = number[pairs]
        first = all_scores(fitted(predictor, graph), graph)
        second = score(fitted(predictor, renumbered), renumbered, moved)
        if tied(first, second).all():
            continue
        if tied(first, all_scores(fitted(predictor, graph, seed=1), graph)).all():
            sentence = "The pair {} scores {}, but {} once the nodes are numbered differently."
            require_tied(first, second, pairs, sentence)
        runs = [all_scores(fitted(predictor, graph, seed), graph) for seed in range(_FITS)]
        for seed in range(_FITS, 2 * _FITS):
            runs.append(score(fitted(predictor, renumbered, seed), renumbered, moved))
        if _halves_differ(np.array(runs)):
            raise PlayerError("Renumbering the nodes moves its scores more than a new seed does.")
        return "It draws at random, and renumbering the nodes moves its scores as a new seed does."
    return "Renumbering the nodes changes no score."


def _halves_differ(runs: Floats) -> bool:
    """A permutation test: no other way to halve the runs sets their means as far apart."""
    halves = np.array([(0, *rest) for rest in combinations(range(1, len(runs)), _FITS - 1)])
    signs = np.full((len(halves), len(runs)), -1.0)
    np.put_along_axis(signs, halves, 1, axis=1)
    gaps = np.linalg.norm(signs @ runs, axis=1)
    return bool(gaps[0] > gaps[1:].max())


def _in_pieces(predictor: Predictor, isolated: bool) -> str:
    for graph in ordinary_graphs(predictor):
        if isolated:
            split = [cut_off(cut_off(graph, [0]), [len(graph) - 1]), graph.without(graph.edges)]
        else:
            split = [_in_two(graph)]
        for attacked in split:
            try:
                all_scores(fitted(fitted(predictor, graph), attacked), attacked)
                if accepts(predictor, attacked):
                    all_scores(fitted(predictor, attacked), attacked)
            except Exception as error:
                error.add_note(f"This was on {len(graph)} nodes with {len(attacked.edges)} edges.")
                raise
    return f"It scores graphs {'with isolated nodes' if isolated else 'of several components'}."


def _in_two(graph: Graph) -> Graph:
    """Two or more components, none of them a lone node."""
    cuts = (cut_off(graph, edge) for edge in graph.edges.tolist())
    return next(cut for cut in cuts if cut.degrees.all())


CHECKS: list[Check[Predictor]] = [
    Check(
        "shape",
        _shape,
        "score(graph, pairs) must return len(pairs) real numbers, also for a single pair.",
        essential=True,
    ),
    Check(
        "finite scores",
        _finite,
        "score may be called for any two different nodes, adjacent or far apart.",
        essential=True,
    ),
    Check(
        "determinism",
        _determinism,
        "Draw at random only in fit, from the rng that it is given.",
        essential=True,
    ),
    Check(INPUTS_LEFT_ALONE, _inputs_left_alone, COPY_FIRST, essential=True),
    Check(
        "no memory",
        _no_memory,
        "Let fit return a new object and leave self as it is, and key any cache by the graph.",
    ),
    Check(
        "symmetric scores",
        _symmetric,
        "The graph is undirected: return the sum or the mean of the two directions.",
    ),
    Check(
        "batch size",
        _batch_size,
        "Do not scale, sort or rank within a call: the ranking compares scores across calls.",
    ),
    Check(
        "node order",
        _node_order,
        "Use the structure only: no node numbers in the score, and no ties broken by them.",
    ),
    Check(
        "isolated nodes",
        partial(_in_pieces, isolated=True),
        "An attack can take a node's last edge: give its pairs a finite score, such as 0.",
    ),
    Check(
        "disconnected graphs",
        partial(_in_pieces, isolated=False),
        "An attack can disconnect the graph: give such pairs a finite score, such as 0.",
    ),
]
