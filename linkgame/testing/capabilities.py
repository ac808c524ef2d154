"""Check each declared capability, and each answer of a deletion model, against `score`."""

from collections.abc import Iterator

import numpy as np

from linkgame.errors import PlayerError
from linkgame.graph import Bools, Floats, Graph, Ints
from linkgame.players.capabilities import Capabilities
from linkgame.players.deletions import DeletionModel
from linkgame.players.monotone import ratio_is_monotone
from linkgame.players.predictor import Predictor, capabilities, deletion_model
from linkgame.ranking.scores import score, shaped
from linkgame.testing.findings import Check
from linkgame.testing.graphs import every_pair
from linkgame.testing.scoring import before_and_after, fitted, ordinary_graphs, require_tied

_TOLERANCE = 1e-6
_PLANS, _PAIRS = 12, 10
_LEAST_CORRELATION = 0.5
_SINGLE_PRECISION, _STEP, _GRADIENT_ERROR = 1e-4, 0.01, 0.1


def _declared_formulas(predictor: Predictor) -> str | None:
    checked: set[str] = set()
    for model, graph in before_and_after(predictor):
        can, pairs = capabilities(model), every_pair(len(graph))
        for name, expected in _by_formula(can, graph, pairs):
            sentence = f"The pair {{}} gets {{}} from score, but {{}} from {name}."
            require_tied(score(model, graph, pairs), expected, pairs, sentence)
            checked.add(name)
        widest = np.array([[40, 40, 40]])
        if can.monotone and can.wcn_score and not ratio_is_monotone(can.wcn_score, widest, 40):
            raise PlayerError("It is declared monotone, but is not at some degrees up to 40.")
    return f"{' and '.join(sorted(checked))} agrees with score." if checked else None


def _by_formula(can: Capabilities, graph: Graph, pairs: Ints) -> Iterator[tuple[str, Floats]]:
    common, (u, v) = graph.common_neighbors(pairs), pairs.T
    joined = graph.components[u] == graph.components[v]
    if can.cnd_weight:
        yield "cnd_weight", common @ can.cnd_weight(graph.degrees)
    if can.wcn_score:
        yield "wcn_score", can.wcn_score(graph.degrees[u], graph.degrees[v], np.diff(common.indptr))
    if can.degree_score:
        yield "degree_score", can.degree_score(graph.degrees[u], graph.degrees[v])
    if can.katz_inverse:
        katz = can.katz_inverse(graph)
        yield "katz_inverse", np.array([katz.column(a)[b] for a, b in pairs])
    if can.commute_inverse:
        laplacian = can.commute_inverse(graph)
        resistances = np.array([-np.diff(laplacian.potentials(pair)[pair])[0] for pair in pairs])
        times = graph.volumes[u] * resistances
        yield "commute_inverse", np.divide(1, times, out=np.zeros(len(pairs)), where=joined)


def _deletion_model(predictor: Predictor) -> str | None:
    held = None
    for graph in ordinary_graphs(predictor):
        model = fitted(predictor, graph)
        if not (capabilities(model).deletion_model or capabilities(model).has_formula):
            continue
        rng, pairs = np.random.default_rng(0), every_pair(len(graph))
        pairs = rng.permutation(pairs[graph.edge_numbers(pairs) < 0])[:_PAIRS]
        edges = rng.permutation(graph.edges)[3:]
        plans = rng.random((_PLANS, len(edges))) < np.linspace(0, 0.7, _PLANS)[:, None]
        fast = deletion_model(model, graph, pairs, edges)
        slow = DeletionModel(model.score, graph, pairs, edges)
        _compare_models(fast, slow, plans, rng.uniform(1, 2, len(pairs)))
        held = "Every answer of its deletion model agrees with score."
    return held


def _compare_models(
    fast: DeletionModel, slow: DeletionModel, plans: Bools, weights: Floats
) -> None:
    expected = slow.scores(plans)
    scale = float(abs(expected).max())
    _require_close(fast.scores(plans), expected, scale, "scores")
    _require_close(fast.scores(plans & fast.affects()), expected, scale, "affects")
    for plan in plans[[0, 3]]:
        for restore in (False, True):
            changes = [model.changes(plan, weights, restore=restore) for model in (fast, slow)]
            _require_close(changes[0], changes[1], scale, f"changes(restore={restore})")

    estimates = shaped(fast.approximation().scores(plans), expected.shape, "approximation().scores")
    _require_close(
        estimates[0], expected[0], 100 * scale, "approximation().scores, with no deletion,"
    )
    if expected.std() and not np.corrcoef(estimates.flat, expected.flat)[0, 1] > _LEAST_CORRELATION:
        raise PlayerError("The scores of its model's approximation do not follow the true scores.")


def _edge_gradients(predictor: Predictor) -> str | None:
    graph = ordinary_graphs(predictor)[0]
    model, pairs, rng = fitted(predictor, graph), every_pair(len(graph)), np.random.default_rng(0)
    if not (edge_gradients := capabilities(model).edge_gradients):
        return None
    expected = score(model, graph, pairs)
    scores = edge_gradients(graph, np.ones(len(graph.edges)), pairs)[0]
    gaps = abs(shaped(scores, expected.shape, "edge_gradients") - expected)
    if not gaps.max() <= _SINGLE_PRECISION * abs(expected).max():
        raise PlayerError("With every weight at 1, edge_gradients does not give the scores.")

    weights, slopes = rng.uniform(0.3, 0.9, len(graph.edges)), rng.normal(size=len(pairs))
    backward = edge_gradients(graph, weights, pairs)[1]
    gradient = shaped(backward(slopes), weights.shape, "The second result of edge_gradients")
    steps = _STEP * np.eye(len(weights))
    above, below = (
        np.array([slopes @ edge_gradients(graph, moved, pairs)[0] for moved in side])
        for side in (weights + steps, weights - steps)
    )
    measured = (above - below) / (2 * _STEP)
    if not np.linalg.norm(gradient - measured) <= _GRADIENT_ERROR * np.linalg.norm(measured):
        raise PlayerError("Its gradient does not agree with small changes of the edge weights.")
    return "Its gradients agree with finite differences."


def _require_close(found: Floats, expected: Floats, scale: float, method: str) -> None:
    found = shaped(found, expected.shape, method)
    apart = ~np.isclose(found, expected, _TOLERANCE, _TOLERANCE * scale, equal_nan=True)
    if apart.any():
        raise PlayerError(
            f"Its deletion model's {method} leads to {found[apart][0]:.9g}, "
            f"where score gives {expected[apart][0]:.9g}."
        )


CHECKS: list[Check[Predictor]] = [
    Check(
        "capabilities",
        _declared_formulas,
        "Declare only a formula that gives exactly the same scores as the method score.",
    ),
    Check(
        "deletion model",
        _deletion_model,
        "Each method must answer as the base class DeletionModel does. Leave out one that cannot.",
    ),
    Check(
        "edge gradients",
        _edge_gradients,
        "Take one weight for each row of graph.edges, and use it in both directions.",
    ),
]
