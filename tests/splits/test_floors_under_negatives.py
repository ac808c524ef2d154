"""Floors and ceilings against every legal attack, with each kind of negatives."""

import os

import numpy as np
import pytest

from games import play
from split_games import KINDS, every_attack, expected_ranks, negatives_of, split_game

SEEDS = range(int(os.environ.get("LINKGAME_EXAMPLES", "20")) // 20)
PREDICTORS = ["cn", "ra", "jaccard", "lhn", {"use": "katz", "beta": 0.05}]


@pytest.mark.parametrize("two_mode", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_no_attack_breaks_a_certificate(seed, kind, two_mode):
    game = split_game(seed, kind, two_mode, nodes=8, links=3, density=0.5)
    sizes = np.array([len(pairs) for pairs in negatives_of(game)])
    if not sizes.all():
        pytest.skip("A link has no negative.")
    keys = {"predictors": PREDICTORS, "attackers": ["random-del"], "budgets": [0, 1, 2]}
    results = play(**game, **keys, certify=True)
    assert not results.uncertified
    assert len(results.certificates) == 3 * len(PREDICTORS)
    for proof in results.certificates:
        attacks = every_attack(game, proof.budget)
        ranks = np.array([expected_ranks(game, proof.predictor, attack) for attack in attacks])
        least_auc = 1 - ((ranks - 1) / sizes).mean(axis=1).max()
        assert proof.auc_floor <= least_auc + 1e-12
        if proof.budget == 0 and proof.predictor != "katz":
            assert proof.auc_floor == pytest.approx(least_auc)
        ceilings = {frozenset(map(int, t.pair)): t.rank_ceiling for t in proof.targets}
        assert (ranks <= [ceilings[frozenset(pair)] for pair in game["targets"]]).all()
