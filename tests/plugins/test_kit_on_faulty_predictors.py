"""Each check fails a predictor that has its fault."""

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from linkgame import CommonNeighborDegree, EndpointDegrees, Predictor, WeightedCommonNeighbor
from linkgame.testing import check, predictors, run_checks, shortcuts


def common(graph, pairs):
    return graph.common_neighbors(pairs).sum(axis=1)


def player(base=Predictor, **members):
    """A sound predictor, but for these members."""
    sound = {"score": lambda _, graph, pairs: common(graph, pairs)} if base is Predictor else {}
    return type("Faulty", (base,), {"name": "faulty", **sound, **members})


def scoring(function, **members):
    return player(score=lambda _, graph, pairs: function(graph, pairs), **members)


def hops(graph, pairs):
    return shortest_path(graph.adjacency.toarray())[tuple(pairs.T)]


def halving_the_matrix(graph, pairs):
    graph.adjacency.data /= 2


def unlocking_the_degrees(graph, pairs):
    graph.degrees.base.setflags(write=True)
    graph.degrees.base[0] = 99
    return np.ones(len(pairs))


def infinite_across_a_cut_only(graph, pairs):
    lone = (graph.degrees[pairs] == 0).any(axis=1)
    return np.where(lone, 0, -hops(graph, pairs))


def noise_across_a_cut(graph, pairs):
    return 1 / hops(graph, pairs) + 1e-17 * pairs.sum(axis=1)


def nan_at_an_isolated_node(graph, pairs):
    with np.errstate(invalid="ignore"):
        return common(graph, pairs) / graph.degrees[pairs].prod(axis=1)


class LearnsInPlace(Predictor):
    name = "in-place"

    def fit(self, graph, rng):
        self.scale = len(graph.edges)
        return self

    def score(self, graph, pairs):
        return common(graph, pairs) / (1 + self.scale)


class CachesBySize(Predictor):
    name = "stale"

    def __init__(self):
        self.degrees = {}

    def fit(self, graph, rng):
        return self if self.degrees else CachesBySize()

    def score(self, graph, pairs):
        return self.degrees.setdefault(len(graph), graph.degrees)[pairs].sum(axis=1)


class Noisy(Predictor):
    """Draws a value for each node in fit, as an embedding does."""

    name = "noisy"

    def __init__(self, bias=0.0, noise=None):
        self.bias, self.noise = bias, noise

    def fit(self, graph, rng):
        return Noisy(self.bias, rng.normal(self.bias * np.arange(len(graph))))

    def score(self, graph, pairs):
        return common(graph, pairs) + self.noise[pairs].sum(axis=1)


def square(graph):
    return (graph.adjacency @ graph.adjacency).toarray()


FAULTS = [
    ("name", player(name=None), "no name"),
    ("construction", player(__init__=lambda _: 1 / 0), "ZeroDivisionError"),
    ("shape", scoring(lambda g, p: common(g, p)[:, None]), "shape (7, 1)"),
    ("shape", scoring(lambda g, p: common(g, p).squeeze()), "shape ()"),
    ("shape", player(fit=lambda *_: None), "fit must return a predictor"),
    ("shape", scoring(lambda g, p: g.nodes), "(test_kit_on_faulty_predictors.py, line"),
    ("finite scores", scoring(lambda g, p: np.where(common(g, p), 1, np.nan)), "NaN"),
    ("determinism", scoring(lambda g, p: np.random.default_rng().random(len(p))), "same seed"),
    ("inputs left alone", scoring(halving_the_matrix), "Copy"),
    ("inputs left alone", scoring(lambda g, p: p.sort(axis=0)), "Copy"),
    ("inputs left alone", scoring(unlocking_the_degrees), "changed the graph"),
    ("inputs left alone", player(score_rows=lambda _, g, rows: rows.fill(0)), "Copy"),
    ("no memory", LearnsInPlace, "used on other graphs"),
    ("no memory", CachesBySize, "intact graph was scored first"),
    ("symmetric scores", scoring(lambda g, p: g.degrees[p[:, 0]]), "other way round"),
    ("batch size", scoring(lambda g, p: common(g, p) / (1 + common(g, p).max())), "smaller batch"),
    ("node order", scoring(lambda g, p: p.sum(axis=1)), "numbered differently"),
    ("node order", scoring(lambda g, p: common(g, p) + 1e-17 * p.sum(axis=1)), "like rounding"),
    ("node order", scoring(noise_across_a_cut), "like rounding"),
    ("node order", Noisy(bias=0.3), "more than a new seed"),
    ("isolated nodes", scoring(nan_at_an_isolated_node), "last edge"),
    ("disconnected graphs", scoring(infinite_across_a_cut_only), "disconnect the graph"),
    ("score_rows", player(score_rows=lambda _, g, rows: 2 * square(g)[rows]), "from score_rows"),
    ("score_rows", player(score_rows=lambda _, g, rows: square(g)[: len(rows)]), "from score"),
    ("score_rows", player(score_rows=lambda _, g, rows: square(g)), "shape"),
    ("distance", player(distance=lambda _, g, p: hops(g, p)), "1 / its distance"),
    (
        "distance",
        scoring(lambda g, p: np.ones(len(p)), distance=lambda _, g, p: np.ones(len(p))),
        "no path joins",
    ),
    ("costs", player(affordable_pairs=lambda *_: None), "affordable_pairs returned None"),
]
FORMULAS = [
    (player(WeightedCommonNeighbor, denominator=lambda _, a, b, c: a + 2 * b), "but denominator("),
    (player(WeightedCommonNeighbor, denominator=lambda _, a, b, c: a + b - 201), "no finite"),
    (player(CommonNeighborDegree, weight=lambda _, d: d / d.max(initial=1)), "alone"),
    (player(EndpointDegrees, combine=lambda _, a, b: a), "but combine("),
]


def failures(predictor):
    return {found.check: found.message for found in run_checks(predictor) if not found.passed}


@pytest.mark.parametrize(("name", "predictor", "words"), FAULTS)
def test_a_fault_fails_its_check_and_no_other(name, predictor, words):
    failed = failures(predictor)
    assert words in failed[name]
    assert list(failed) == [name]


@pytest.mark.parametrize(("predictor", "words"), FORMULAS)
def test_a_formula_that_the_fast_ranking_cannot_use_fails(predictor, words):
    assert words in failures(predictor)["formula"]


def test_every_check_has_a_faulty_predictor():
    checks = {each.name for each in [*predictors.CHECKS, *shortcuts.CHECKS]}
    assert checks <= {"formula", *(name for name, *_ in FAULTS)}


@pytest.mark.parametrize("predictor", [player(), Noisy(), player(score_rows=lambda *_: None)])
def test_a_predictor_without_the_fault_passes(predictor):
    check(predictor)
