"""evade aims at the ranking that is judged, and at each metric of it."""

import networkx as nx
import numpy as np
import pytest

from games import play
from linkgame import InputError
from linkgame_builtin.evasion import batches, own_rivals
from split_games import KINDS, every_attack, expected_ranks, negatives_of, split_game

GOALS = [{"use": "evade", "goal": goal, "label": goal} for goal in ("auc", "mrr", "hits@2")]


@pytest.mark.parametrize("predictor", ["ra", "jaccard", "pa", {"use": "katz", "beta": 0.05}, "ra3"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_goal_reaches_the_optimum_of_a_small_game(kind, predictor):
    game = split_game(7, kind, two_mode=predictor == "ra3", nodes=9, links=3, density=0.45)
    auc, mrr, hits = play(**game, predictors=[predictor], attackers=GOALS, budgets=2, hits=2).rounds
    ranks = np.array([expected_ranks(game, auc.predictor, a) for a in every_attack(game, 2)])
    sizes = [len(pairs) for pairs in negatives_of(game)]
    assert auc.after.auc == pytest.approx(1 - ((ranks - 1) / sizes).mean(axis=1).max())
    assert mrr.after.mrr == pytest.approx((1 / ranks).mean(axis=1).min())
    assert hits.after.hits["2"] == (ranks <= 2).mean(axis=1).min()


def test_in_batches_it_spends_nothing_on_links_whose_own_negatives_cannot_pass(monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_LINKS", 2)
    monkeypatch.setattr(own_rivals, "_FOLLOWED", 4)
    # Every link is the diagonal of a square, so it scores 2. The ends of a path score 1.
    squares = nx.disjoint_union_all([*[nx.cycle_graph(4)] * 6, nx.path_graph(3)])
    targets = [(start, start + 2) for start in range(0, 24, 4)]
    lists = np.array([[(24, 26) if link % 2 else (0, 26)] * 5 for link in range(6)])
    game = {"network": squares, "targets": targets, "negatives": lists, "predictors": ["cn"]}
    (played,) = play(**game, attackers=GOALS[2:], budgets=3, hits=2).rounds
    assert (played.before.hits["2"], played.after.hits["2"]) == (1, 0.5)


@pytest.mark.parametrize("keys", [{}, {"ranking": "sampled", "sample": 200}])
def test_the_suite_aims_at_mrr_and_hits_where_they_are_asked_for(keys):
    results = play(negatives="endpoints", hits=[1, 3], suite="standard-1", attackers=None, **keys)
    assert not results.failed
    assert {"evade-mrr", "evade-hits@1", "evade-hits@3"} < {r.attacker for r in results.rounds}
    assert "evade-precision" in {skipped.attacker for skipped in results.skipped}


@pytest.mark.parametrize("goal", ["hits", "hits@0", "hits@K", 3])
def test_a_goal_without_a_cutoff_is_refused(goal):
    with pytest.raises(InputError, match="goal"):
        play(attackers=[{"use": "evade", "goal": goal}])
