"""Floors and ceilings against every legal attack on small games.

LINKGAME_EXAMPLES sets the number of games that each test draws.
"""

import os
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from linkgame import CommonNeighborDegree, Graph, InputError, WeightedCommonNeighbor
from linkgame.api.play import DataKeywords, assemble
from linkgame.board.setup import set_up
from linkgame.certificates import degree_losses, katz, lifts, non_edges, paths, program, solver
from linkgame.certificates.prover import Prover
from oracles import LOCAL, dense, dense_scores

EXAMPLES = int(os.environ.get("LINKGAME_EXAMPLES", "20"))
MOST_ATTACKS = 600
examples = settings(
    max_examples=EXAMPLES,
    deadline=None,
    derandomize="LINKGAME_EXAMPLES" not in os.environ,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@dataclass(frozen=True)
class Stairs(CommonNeighborDegree):
    """Its weight is 0 at high degrees, so an attack can raise a score of 0."""

    name = "stairs"
    top: int = 4

    def weight(self, degree):
        return np.maximum(self.top - degree, 0) ** 3

    def dense(self, adjacency):
        return adjacency * self.weight(np.maximum(adjacency.sum(axis=1), 2)) @ adjacency


@dataclass(frozen=True)
class NearTies(Stairs):
    """Its scores differ by about as much as the referee's tolerance for a tie."""

    name = "near-ties"

    def weight(self, degree):
        return 1 + 0.37e-9 * np.maximum(2 * self.top - degree, 0)


@dataclass(frozen=True)
class Powers(WeightedCommonNeighbor):
    name = "powers"
    low: float = 1
    high: float = 1
    common: float = 0

    def denominator(self, a, b, c):
        assert ((c >= 1) & (c <= np.minimum(a, b))).all()
        return self._formula(a, b, c)

    def _formula(self, a, b, c):
        return np.minimum(a, b) ** self.low * np.maximum(a, b) ** self.high / c**self.common

    def dense(self, adjacency):
        degrees, c = np.maximum(adjacency.sum(axis=1), 1), adjacency @ adjacency
        return c / self._formula(degrees[:, None], degrees, np.maximum(c, 1))


powers = st.sampled_from([0, 0.5, 2])
FAMILIES = {
    "built-in": st.sampled_from(LOCAL),
    "third-party": st.one_of(
        st.builds(Stairs, st.integers(3, 7)),
        st.builds(NearTies, st.integers(2, 4)),
        st.builds(Powers, powers, powers, st.sampled_from([-1, 0, 2])),
    ),
    "katz": st.sampled_from(["katz", {"use": "katz", "beta": 1e-4}, {"use": "katz", "beta": 0.11}]),
}


@st.composite
def games(draw, with_negatives=False):
    n = draw(st.integers(4, 9))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    pairs = np.array(list(combinations(range(n), 2)))
    edges = pairs[rng.random(len(pairs)) < draw(st.sampled_from([0.5, 0.3, 0.7, 0.85]))]
    edges = np.vstack([edges, [(0, 1)]])
    few = pairs[pairs.max(axis=1) < draw(st.integers(3, n))]
    listed = rng.permutation(few)[: draw(st.integers(1, 5))].tolist()
    some = rng.permutation(n)[: draw(st.integers(1, n))].tolist()
    targets = [
        {"pairs": [(*pair, float(rng.choice([0.1, 1, 7]))) for pair in listed]},
        {"group": list(range(draw(st.integers(2, 4))))},
    ]
    queries = [
        {"model": "edges"},
        {"model": "edges", "fraction": 0.8},
        {"model": "pairs", "fraction": 0.7},
        {"model": "nodes", "watched": some},
    ]
    protected = edges[rng.random(len(edges)) < 0.4].tolist()
    rules = [{}, {"controlled": some}, {"protected": protected}]
    tables = {"targets": targets, "queries": queries, "rules": rules}
    tables = {name: draw(st.sampled_from(choices)) for name, choices in tables.items()}
    budget = draw(st.sampled_from([2, 1, 3, 4, 6, 0, 40]))
    negatives = None
    if with_negatives:
        # Listed negatives may repeat, and may be edges or targets.
        lists = pairs[rng.integers(len(pairs), size=(len(listed), 6))]
        negatives = draw(st.sampled_from(["endpoints", lists[0], lists]))
        tables["targets"] = targets[0]
    return Graph(edges, n).to_networkx(), tables, negatives, budget


def brute_force(board, fitted, budget):
    """The least AUC and each target's largest rank, and the largest budget that was affordable."""
    attacks, edges = [()], board.removable.tolist()
    for size in range(1, min(budget, len(edges)) + 1):
        more = list(combinations(edges, size))
        if len(attacks) + len(more) > MOST_ATTACKS:
            budget = size - 1
            break
        attacks += more
    scores = np.array([exact_scores(fitted, dense(board.observed, attack)) for attack in attacks])
    losses, sizes = [], []
    for target, (u, v) in enumerate(board.targets):
        own, others = scores[:, u, v, None], scores[(slice(None), *negatives_of(board, target))]
        tied = np.abs(others - own) <= 1e-9 * own
        losses.append(((others > own) & ~tied).sum(axis=1) + tied.sum(axis=1) / 2)
        sizes.append([others.shape[1]])
    losses = np.array(losses)
    auc = 1 - (losses / sizes)[board.links].mean(axis=0).max()
    return auc, 1 + losses.max(axis=1) - board.among_negatives / 2, budget


def negatives_of(board, target):
    if board.negatives is board.non_edges:
        return np.nonzero(np.triu(dense(board.truth) + dense(board.queried) == 0, 1))
    return board.negatives.of_targets(np.array([target])).all_pairs().T


def exact_scores(fitted, adjacency):
    if hasattr(fitted, "dense"):
        return fitted.dense(adjacency)
    if fitted.name != "katz":
        return dense_scores(fitted.name, adjacency)
    # A sum of positive terms keeps tiny scores accurate, and zeros exact.
    power, walks = fitted.beta * adjacency, np.eye(len(adjacency))
    for _ in range(10):
        walks, power = walks + power @ walks, power @ power
    return walks


def check(game, predictor):
    network, tables, negatives, budget = game
    keys = {"predictors": [predictor], "attackers": ["random-del"], "budgets": [budget]}
    try:
        scenario = assemble({}, None, network, tables, keys, data=DataKeywords(negatives=negatives))
        board = set_up(scenario, 0)
    except InputError as error:
        assume("negative" not in str(error) and "non-edge" not in str(error))
        raise
    assume(len(board.negatives))
    fitted = scenario.predictors[0].player.fit(board.observed, None)
    least_auc, largest_ranks, budget = brute_force(board, fitted, budget)
    prover = Prover(board, fitted)
    proof = prover.prove(budget)
    assert proof.auc_floor <= least_auc + 1e-12
    assert (proof.rank_ceilings >= largest_ranks).all()
    assert (prover.rank_ceilings(budget) >= largest_ranks).all()
    assert len(proof.attack) <= budget
    assert set(map(tuple, proof.attack.tolist())) <= set(map(tuple, board.removable.tolist()))
    if budget == 0 and not isinstance(fitted, NearTies) and fitted.name != "katz":
        assert proof.auc_floor == pytest.approx(least_auc, abs=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@examples
@given(game=games(), data=st.data())
def test_no_attack_breaks_a_certificate(family, game, data):
    check(game, data.draw(FAMILIES[family]))


@examples
@given(game=games(with_negatives=True), predictor=st.one_of(*FAMILIES.values()))
def test_no_attack_breaks_a_certificate_under_other_negatives(game, predictor):
    check(game, predictor)


SMALL_LIMITS = [
    (non_edges, "MOST_LISTED_WEDGES", 0),
    (lifts, "_MOST_THRESHOLDS", 2),
    (degree_losses, "_CLASS_RATIO", 3),
    (katz, "_MOST_SHARES", 0),
    (program, "_MOST_LISTED", 10),
    (solver, "_FEW_ENTRIES", 0),
    (paths, "_MOST_SUMS", 0),
    (paths.PathCosts, "most_entries", 0),
    (katz, "_FINE", katz._Detail(3, (0,), 4, 0)),
    (katz, "_COARSE", katz._Detail(3, (0.5,), 40, 0)),
]


@pytest.mark.parametrize("family", FAMILIES)
@examples
@given(game=games(), data=st.data())
def test_the_shortcuts_for_large_games_are_never_false_either(family, game, data):
    with pytest.MonkeyPatch.context() as patch:
        for limit in SMALL_LIMITS:
            if data.draw(st.booleans()):
                patch.setattr(*limit)
        check(game, data.draw(FAMILIES[family]))
