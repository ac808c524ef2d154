"""Use a predictor as the referee does, and compare scores as the ranking does."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from linkgame.errors import InputError, PlayerError
from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.players.predictor import Predictor
from linkgame.ranking import scores
from linkgame.ranking.bins import TIE
from linkgame.testing.graphs import connected, cut_off, every_pair

_ROUNDING = 1e-5


def accepts(predictor: Predictor, graph: Graph) -> bool:
    with suppress(InputError):
        predictor.validate(graph)
        return True
    return False


def ordinary_graphs(predictor: Predictor) -> list[Graph]:
    """New connected graphs that suit the predictor's parameters."""
    graphs = [connected(14, 0.25, seed=1), connected(17, 0.06, seed=2)]
    suitable = [graph for graph in graphs if accepts(predictor, graph)]
    if not suitable:
        predictor.validate(graphs[-1])
    return suitable


def fitted(predictor: Predictor, graph: Graph, seed: int = 0) -> Predictor:
    return scores.fit(predictor, graph, np.random.default_rng(seed))


def all_scores(predictor: Predictor, graph: Graph) -> Floats:
    return scores.score(predictor, graph, every_pair(len(graph)))


def before_and_after(predictor: Predictor) -> list[tuple[Predictor, Graph]]:
    """Graphs before and after an attack, each with the predictor that would score it."""
    cases = []
    for graph in ordinary_graphs(predictor):
        model = fitted(predictor, graph)
        cases.append((model, graph))
        for attacked in (graph.without(graph.edges[::9]), cut_off(graph, [0, 1, 2, 3, 4])):
            # A failure on a disconnected graph is reported by the check for such graphs.
            with suppress(Exception):
                all_scores(refitted := fitted(model, attacked), attacked)
                cases.append((refitted, attacked))
    return cases


def tied(first: Floats, second: Floats) -> Bools:
    return np.isclose(first, second, rtol=TIE, atol=0)


def require_tied(first: Floats, second: Floats, pairs: Ints, sentence: str) -> None:
    """`sentence` has a place for the pair, and one for each of its two scores."""
    require_same(first, second, lambda at, a, b: sentence.format(tuple(pairs[at].tolist()), a, b))


def require_same(first: Floats, second: Floats, describe: Callable[[int, str, str], str]) -> None:
    if (apart := ~tied(first, second)).any():
        gaps = abs(first[apart] - second[apart])
        worst = int(np.flatnonzero(apart)[gaps.argmax()])
        error = PlayerError(describe(worst, f"{first[worst]:.12g}", f"{second[worst]:.12g}"))
        if gaps.max() < _ROUNDING * abs(first[np.isfinite(first)]).max(initial=0):
            error.add_note(
                f"That looks like rounding, but scores tie only within a relative {TIE:g}: "
                "compute in float64, and return exactly 0 where the formula gives 0."
            )
        raise error
