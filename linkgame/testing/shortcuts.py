"""The checks of what a predictor may offer besides `score`, all of which the ranking trusts."""

from collections.abc import Callable, Sequence
from itertools import product
from numbers import Real

import numpy as np

from linkgame.errors import PlayerError
from linkgame.graph import Floats, read_only
from linkgame.players.predictor import Predictor, capabilities
from linkgame.ranking.scores import finite, score, shaped
from linkgame.testing.findings import Check
from linkgame.testing.graphs import every_pair
from linkgame.testing.scoring import (
    all_scores,
    before_and_after,
    fitted,
    ordinary_graphs,
    require_same,
    require_tied,
)

_DEGREES = (1, 2, 3, 4, 7, 30, 200)


def _score_rows(predictor: Predictor) -> str | None:
    held = None
    for model, graph in before_and_after(predictor):
        nodes = np.arange(len(graph))
        for rows in map(read_only, (nodes, nodes[3:8], nodes[-1:])):
            score_rows = capabilities(model).score_rows
            if not score_rows or (block := score_rows(graph, rows)) is None:
                continue
            others = rows[:, None] != nodes
            found = finite(shaped(block, others.shape, "score_rows")[others], "score_rows")
            pairs = np.argwhere(others) + np.array([rows[0], 0])
            sentence = "The pair {} gets {} from score, but {} from score_rows."
            require_tied(score(model, graph, pairs), found, pairs, sentence)
            held = "score_rows agrees with score."
    return held


def _distance(predictor: Predictor) -> str | None:
    held = None
    for model, graph in before_and_after(predictor):
        pairs, distance = every_pair(len(graph)), capabilities(model).distance
        if not distance or (answer := distance(graph, pairs)) is None:
            continue
        distances = shaped(answer, (len(pairs),), "distance")
        if not (distances > 0).all():
            raise PlayerError(f"It gives a distance of {distances.min():g} between two nodes.")
        sentence = "The pair {} scores {}, but 1 / its distance is {}."
        require_tied(all_scores(model, graph), 1 / distances, pairs, sentence)
        across = np.not_equal(*graph.components[pairs].T)
        if np.isfinite(distances[across]).any():
            raise PlayerError("It gives a finite distance between nodes that no path joins.")
        held = "The score is 1 / distance."
    return held


def _formula(predictor: Predictor) -> str | None:
    model = fitted(predictor, ordinary_graphs(predictor)[0])
    can = capabilities(model)
    triples = [(a, b, c) for a, b, c in product(_DEGREES, repeat=3) if c <= min(a, b)]
    formulas: list[tuple[object, str, Sequence[tuple[int, ...]]]] = [
        (can.cnd_weight, "weight", [(degree,) for degree in _DEGREES[1:]]),
        (can.wcn_score, "denominator", triples),
        (can.degree_score, "combine", list(product((0, *_DEGREES), repeat=2))),
    ]
    for declared, name, cases in formulas:
        if declared and (formula := getattr(model, name, None)):
            return _try_formula(name, formula, cases)
    return None


def _try_formula(
    name: str, formula: Callable[..., Floats], cases: Sequence[tuple[int, ...]]
) -> str:
    def values(arguments: Sequence[tuple[int, ...]]) -> Floats:
        answer = np.asarray(formula(*np.array(arguments, dtype=float).T), dtype=float)
        return np.broadcast_to(answer, len(arguments))

    def call(case: tuple[int, ...]) -> str:
        return f"{name}({', '.join(map(str, case))})"

    together = values(cases)
    for case, value in zip(cases, together, strict=True):
        if not np.isfinite(value) or (name == "denominator" and value == 0):
            raise PlayerError(f"{call(case)} is {value:g}, which leaves no finite score.")
    require_same(
        together,
        np.concatenate([values([case]) for case in cases]),
        lambda at, a, b: f"{call(cases[at])} is {a} among other degrees, but {b} alone.",
    )
    if len(cases[0]) == 1:
        return f"{name} is finite, and treats each degree by itself."
    swapped = [(v, u, *rest) for u, v, *rest in cases]
    require_same(
        together,
        values(swapped),
        lambda at, a, b: f"{call(cases[at])} is {a}, but {call(swapped[at])} is {b}.",
    )
    return f"{name} is finite and symmetric, and treats each pair by itself."


def _costs(predictor: Predictor) -> str:
    graph = ordinary_graphs(predictor)[0]
    for model in (predictor, fitted(predictor, graph)):
        for method, least in (("affordable_pairs", 1), ("exact_ranking_bytes", 0)):
            answer = getattr(model, method)(graph)
            if not (isinstance(answer, Real) and float(answer) >= least):
                raise PlayerError(f"{method} returned {answer!r}, not a number from {least} up.")
    return "affordable_pairs and exact_ranking_bytes give counts."


CHECKS: list[Check[Predictor]] = [
    Check(
        "score_rows",
        _score_rows,
        "Item [i, v] of score_rows(graph, rows) must be the score of the pair (rows[i], v).",
    ),
    Check(
        "distance",
        _distance,
        "distance must be 1 / score, and infinite across a cut. If it is not, leave it out.",
    ),
    Check(
        "formula",
        _formula,
        "Work element-wise on the arrays, treat the two ends alike, and allow for any degree.",
    ),
    Check("costs", _costs, "Return a count, both before and after fit, or leave the method out."),
]
